"""Logs on standard error: one JSON object a line, or plain text on a terminal."""

import json
import logging
import sys
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime

from tandem_app.settings import Settings

log = logging.getLogger(__name__)

WAITING_NOTE_S = 10
_QUIET_LIBRARIES = ("alembic", "celery", "httpx", "httpcore", "kombu", "numba", "uvicorn")
_fields: ContextVar[Mapping[str, object] | None] = ContextVar("log_fields", default=None)


@contextmanager
def log_fields(**fields: object) -> Iterator[None]:
    """Add fields, such as `job_id`, to each line logged inside the block."""
    token = _fields.set({**_current_fields(), **{name: value for name, value in fields.items() if value is not None}})
    try:
        yield
    finally:
        _fields.reset(token)


@contextmanager
def saying_if_slow(doing: str) -> Iterator[None]:
    """While the block lasts, log every few seconds what it is `doing`, so that no slow start is a silent one."""
    done, started = threading.Event(), time.monotonic()

    def tell() -> None:
        while not done.wait(WAITING_NOTE_S):
            log.info("Still %s, after %.0f s", doing, time.monotonic() - started)

    threading.Thread(target=tell, daemon=True).start()
    try:
        yield
    finally:
        done.set()


def _current_fields() -> Mapping[str, object]:
    return _fields.get() or {}


class _JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": record.getMessage(),
            **_current_fields(),
        }
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        return json.dumps(line, default=str)


class _TextFormatter(logging.Formatter):
    def formatMessage(self, record: logging.LogRecord) -> str:
        level = "" if record.levelno <= logging.INFO else f"{record.levelname.lower()}: "
        job_id = _current_fields().get("job_id")
        job = f" ({job_id})" if job_id and str(job_id) not in record.message else ""
        return f"{self.formatTime(record, '%H:%M:%S')} {level}{record.message}{job}"


def configure_logging(settings: Settings) -> None:
    """Send the log lines of this process, its libraries' warnings included, to standard error."""
    as_text = settings.log_format == "text" or (settings.log_format == "auto" and sys.stderr.isatty())
    handler = logging.StreamHandler()
    handler.setFormatter(_TextFormatter() if as_text else _JsonFormatter())
    logging.basicConfig(level=settings.log_level.upper(), handlers=[handler], force=True)
    logging.captureWarnings(True)
    for library in _QUIET_LIBRARIES:
        logging.getLogger(library).setLevel(logging.WARNING)
