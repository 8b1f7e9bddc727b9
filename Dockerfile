FROM python:3.11-slim

# The search is compiled for a generic processor, so that the copy made below is valid wherever the image runs.
ENV NUMBA_CPU_NAME=generic \
    TANDEM_CACHE_DIR=/var/cache/tandem \
    TANDEM_DATA_DIR=/var/lib/tandem \
    TANDEM_LOG_FORMAT=json

RUN useradd --uid 10001 --no-create-home tandem \
    && install -d -o tandem "$TANDEM_CACHE_DIR" "$TANDEM_DATA_DIR"

COPY pyproject.toml requirements.txt README.md /src/
COPY tandem /src/tandem
COPY app /src/app
COPY worker /src/worker
COPY migrations /src/migrations
RUN pip install --no-cache-dir --constraint /src/requirements.txt /src

USER 10001
WORKDIR /var/lib/tandem
RUN python -c "import tandem; tandem.warm_up()"

EXPOSE 8000
ENTRYPOINT ["tandem"]
CMD ["serve", "--host", "0.0.0.0"]
