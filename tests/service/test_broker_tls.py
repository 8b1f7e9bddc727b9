"""A `rediss://` broker must prove who it is. The Redis here is the test's own, with a certificate for localhost."""

import os

import pytest
import trustme
from kombu.exceptions import OperationalError
from service_support import need_redis

from benchmarks.service_rig import Process, free_port, wait_for
from tandem_app.dispatch.broker import WAKE_TASK, make_celery
from tandem_app.settings import Settings


@pytest.fixture(scope="module")
def redis(tmp_path_factory):
    """Its port, and the file of the authority that signed its certificate."""
    need_redis()
    folder, port, authority = tmp_path_factory.mktemp("tls"), free_port(), trustme.CA()
    authority.cert_pem.write_to_path(folder / "authority.pem")
    authority.issue_cert("localhost").private_key_and_cert_chain_pem.write_to_path(folder / "redis.pem")
    command = f"redis-server --bind 127.0.0.1 --port 0 --tls-port {port} --tls-auth-clients no"
    files = "--tls-cert-file redis.pem --tls-key-file redis.pem"
    server = Process([*command.split(), *files.split(), "--save", ""], dict(os.environ), folder)
    wait_for(lambda: "Ready to accept" in server.log_file.read_text(), "Redis")
    yield port, folder / "authority.pem"
    server.kill()


def publish(url):
    celery = make_celery(Settings(database_url="sqlite:///unused", broker_url=url))
    celery.conf.broker_transport_options.update(max_retries=0)
    with celery.connection_for_write() as connection:  # Celery's pool would reuse an earlier URL's options
        celery.send_task(WAKE_TASK, connection=connection)


def test_an_unknown_authority_is_refused_until_it_is_trusted(redis, monkeypatch):
    port, authority = redis
    with pytest.raises(OperationalError, match="CERTIFICATE_VERIFY_FAILED"):
        publish(f"rediss://localhost:{port}/0")
    publish(f"rediss://localhost:{port}/0?ssl_ca_certs={authority}")
    publish(f"rediss://localhost:{port}/0?ssl_cert_reqs=none")
    monkeypatch.setenv("SSL_CERT_FILE", str(authority))
    publish(f"rediss://localhost:{port}/0")


@pytest.mark.parametrize("query", ["", "?ssl_ca_certs={}"])
def test_a_certificate_for_another_name_is_refused(redis, monkeypatch, query):
    port, authority = redis
    monkeypatch.setenv("SSL_CERT_FILE", str(authority))
    with pytest.raises(OperationalError, match="mismatch"):
        publish(f"rediss://127.0.0.1:{port}/0{query.format(authority)}")
