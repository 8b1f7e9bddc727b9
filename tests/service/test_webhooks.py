"""Signed webhooks and their guard. Every request here goes to a receiver that the test starts on loopback."""

import json
import ssl
from datetime import UTC, datetime, timedelta

import pytest
import trustme
from service_support import line, paths, problem
from standardwebhooks import Webhook, WebhookVerificationError

from benchmarks.service_rig import Receiver, wait_for
from tandem_app.storage.webhook_secrets import MAX_RETIRED, rotate_secret, signing_secrets
from tandem_app.webhooks.guard import ForbiddenTarget, check_url, is_public


def settle(client, job_id):
    client.ended(job_id)
    wait_for(lambda: client.metrics()["tandem_webhooks_pending"] == 0, "the outbox to empty")


def test_a_webhook_is_signed_and_retried_under_one_id(api):
    verifier = Webhook(api.get("/v1/webhook-secret").json()["secret"])
    with Receiver(500, 404, 204) as receiver:
        job_id = api.submit(line(), receiver.url + "?depot=7", method="in_order")
        settle(api, job_id)
    assert [call.path for call in receiver.calls] == ["/hook?depot=7"] * 3
    assert len({call.headers["webhook-id"] for call in receiver.calls}) == 1
    for call in receiver.calls:
        event = verifier.verify(call.body, call.headers)
        assert (event["type"], event["data"]) == ("job.succeeded", api.job(job_id))
    with pytest.raises(WebhookVerificationError):
        verifier.verify(call.body + b" ", call.headers)


def rotate(client, **body):
    return client.post("/v1/webhook-secret/rotate", json=body)


def accepted_by(client, secrets):
    """For each secret, whether a receiver that holds it would take a webhook sent now."""

    def verifies(secret, call):
        try:
            return bool(Webhook(secret).verify(call.body, call.headers))
        except WebhookVerificationError:
            return False

    with Receiver() as receiver:
        settle(client, client.submit(line(), receiver.url, method="in_order"))
    return [verifies(secret, receiver.calls[0]) for secret in secrets]


def test_earlier_secrets_sign_until_their_overlap_ends(api):
    secrets = [api.get("/v1/webhook-secret").json()["secret"]]
    for _ in range(2):  # as a caller does whose first reply was lost
        reply = rotate(api)
        secrets.append(reply.json()["secret"])
    overlap = datetime.fromisoformat(reply.json()["previous_expires_at"]) - datetime.now(UTC)
    assert (round(overlap / timedelta(hours=1)), reply.headers["cache-control"]) == (24, "no-store")
    assert accepted_by(api, secrets) == [True, True, True]

    last = rotate(api, overlap_s=0).json()
    assert last == {"secret": api.get("/v1/webhook-secret").json()["secret"], "previous_expires_at": None}
    assert accepted_by(api, [*secrets, last["secret"]]) == [False, False, False, True]


def test_a_refused_rotation_changes_nothing(api):
    for _ in range(MAX_RETIRED):
        secret = rotate(api).json()["secret"]
    assert problem(rotate(api), 422, "limit_exceeded")["limit"] == MAX_RETIRED
    for body in ({"overlap_s": -1}, {"overlap_s": 31 * 86_400}, {"overlap_s": "1"}, {"overlap": 0}):
        assert paths(problem(rotate(api, **body), 422, "invalid_input")) == set(body)
    assert api.get("/v1/webhook-secret").json() == {"secret": secret}
    assert rotate(api, overlap_s=0).status_code == 200


def test_an_overlap_runs_out_and_belongs_to_one_tenant(database):
    def signing(tenant):
        with database.read() as connection:
            return signing_secrets(connection, tenant)

    rotate_secret(database, "b", 3600)
    latest = rotate_secret(database, "a", 0.1).secret
    wait_for(lambda: signing("a") == (latest,), "the overlap to end")
    assert len(signing("b")) == 2


def test_a_cancelled_job_is_announced_and_410_ends_the_retries(api):
    with Receiver(410) as receiver:
        job_id = api.submit(line(), receiver.url, method="gated", time_limit_s=600)
        api.post(f"/v1/jobs/{job_id}/cancel")
        settle(api, job_id)
    assert [json.loads(call.body)["type"] for call in receiver.calls] == ["job.cancelled"]


def test_a_host_that_is_not_allowed_is_refused_at_submission(api):
    with Receiver() as receiver:
        body = {"instance": line(), "callback_url": receiver.url.replace("127.0.0.1", "localhost")}
        assert paths(problem(api.post("/v1/jobs", json=body), 422, "invalid_input")) == {"callback_url"}


def test_retries_survive_a_restart(rig):
    rig.settings |= {"webhook_hosts": "localhost", "webhook_retry_s": 1}
    with Receiver(503) as receiver:
        first = rig.serve()
        job_id = first.client.submit(line(), receiver.url.replace("127.0.0.1", "localhost"), method="in_order")
        first.wait_for_log("Webhook failed")
        first.kill()
        refused, receiver.statuses = len(receiver.calls), [200]
        settle(rig.serve().client, job_id)
    assert len(receiver.calls) == refused + 1
    assert {call.headers["host"] for call in receiver.calls} == {f"localhost:{receiver.server_port}"}
    assert len({(call.headers["webhook-id"], call.body) for call in receiver.calls}) == 1


def test_https_checks_the_certificate_against_the_name_in_the_url(rig, monkeypatch):
    authority, tls = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("localhost").configure_cert(tls)
    authority.cert_pem.write_to_path(rig.folder / "authority.pem")
    monkeypatch.setenv("SSL_CERT_FILE", str(rig.folder / "authority.pem"))
    front_end = rig.serve(webhook_hosts="localhost,127.0.0.1", webhook_attempts=1)
    with Receiver(tls=tls) as receiver:
        for url in (receiver.url, receiver.url.replace("127.0.0.1", "localhost")):
            settle(front_end.client, front_end.client.submit(line(), url, method="in_order"))
    assert [call.headers["host"] for call in receiver.calls] == [f"localhost:{receiver.server_port}"]
    front_end.wait_for_log("CERTIFICATE_VERIFY_FAILED")


def test_neither_a_redirect_nor_a_wildcard_name_reaches_an_internal_host(rig):
    with Receiver() as internal, Receiver(307, location=internal.url) as allowed:
        hosts = f"127.0.0.1:{allowed.server_port},*"
        front_end = rig.serve(webhook_hosts=hosts, webhook_attempts=2, webhook_retry_s=0.05)
        client = front_end.client
        problem(client.post("/v1/jobs", json={"instance": line(), "callback_url": internal.url}), 422, "invalid_input")
        settle(client, client.submit(line(), allowed.url, method="in_order"))
        settle(client, client.submit(line(), internal.url.replace("127.0.0.1", "localhost"), method="in_order"))
    assert (len(allowed.calls), internal.calls) == (2, [])
    front_end.wait_for_log("given up after 2 tries")
    front_end.wait_for_log("resolves to an internal address")


@pytest.mark.parametrize(
    ("url", "allowed", "passes"),
    [
        ("http://localhost/x", [], False),
        ("http://LOCALHOST:9/x", ["localhost"], True),
        ("https://localhost/x", ["localhost:443"], True),
        ("http://localhost/x", ["localhost:443"], False),
        ("http://[::1]:9/", ["[::1]"], True),
        ("http://[::1]:9/", ["*"], False),
        ("http://a.localhost/", ["*.localhost"], True),
        ("http://alocalhost/", ["*.localhost"], False),
        ("http://localhost@127.0.0.1/", ["localhost", "127.0.0.1"], False),
        ("ftp://localhost/", ["localhost"], False),
        ("http://localhost:99999/", ["localhost"], False),
        ("http://localhost/\0", ["localhost"], False),
    ],
)
def test_urls_are_held_against_the_list_as_text(url, allowed, passes):
    if passes:
        assert check_url(url, allowed) == url
    else:
        with pytest.raises(ForbiddenTarget):
            check_url(url, allowed)


def test_addresses_are_classified_without_the_network():
    wrapped_loopback = ["::ffff:127.0.0.1", "64:ff9b::7f00:1", "2002:7f00:1::"]
    internal = [
        "127.0.0.1",
        "::1",
        "0.0.0.0",
        "10.0.0.1",
        "100.64.0.1",
        "169.254.0.1",
        "224.0.0.1",
        "fd00::1",
        "fec0::1",
    ]
    assert not any(map(is_public, wrapped_loopback + internal))
    assert all(map(is_public, ["11.0.0.1", "2600::1", "::ffff:11.0.0.1"]))
