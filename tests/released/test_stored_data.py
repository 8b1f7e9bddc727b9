"""Databases that the released version wrote open whole, and the work that it left open is finished."""

import gzip
import json
import re
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace

import psycopg
import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import text
from standardwebhooks import Webhook

from benchmarks.service_rig import Client, Receiver, Rig, wait_for
from tandem_app.settings import Settings
from tandem_app.storage import tables
from tandem_app.storage.database import Database
from tests.service.service_support import need_postgres

CENTURY_DAYS = 36_500


def unpacked(name):
    return gzip.decompress(Path(__file__).with_name(f"{name}.gz").read_bytes())


def restore(rig, kind):
    if kind == "sqlite":
        (rig.folder / "tandem.db").write_bytes(unpacked("sqlite.db"))
        rig.settings["database_url"] = f"sqlite:///{rig.folder}/tandem.db"
        return
    need_postgres()
    rig.use_postgres()
    without_psql_commands = re.sub(rb"(?m)^\\.*$", b"", unpacked("postgres.sql"))
    with psycopg.connect(rig.settings["database_url"]) as connection:
        connection.execute(without_psql_commands)


@pytest.fixture(scope="module", params=["sqlite", "postgres"])
def upgraded(request, tmp_path_factory):
    """Today's service on a released database, with what `record.py` noted about that database."""
    noted = json.loads(unpacked(f"{request.param}.json"))
    with Rig(tmp_path_factory.mktemp(request.param)) as rig, Receiver() as receiver:
        restore(rig, request.param)
        database = rig.enter_context(closing(Database(Settings(database_url=rig.settings["database_url"]))))
        with database.write() as connection:  # the recorded receiver is gone, and the clock may be anywhere
            connection.execute(text("UPDATE deliveries SET url = :url, due_at = 0"), {"url": receiver.url})
            connection.execute(text("UPDATE jobs SET lease_ends_at = 0 WHERE status = 'running'"))
        url = rig.serve(retention_days=CENTURY_DAYS, webhook_hosts=f"127.0.0.1:{receiver.server_port}").url
        yield SimpleNamespace(**noted, url=url, client=Client(url, noted["key"]), receiver=receiver, database=database)


def as_released(present, released):
    """`present` without the fields that were added since."""
    if isinstance(present, dict) and isinstance(released, dict):
        return {name: as_released(value, released[name]) for name, value in present.items() if name in released}
    if isinstance(present, list) and isinstance(released, list) and len(present) == len(released):
        return list(map(as_released, present, released))
    return present


def test_the_schema_is_migrated_to_the_declared_one(upgraded):
    with upgraded.database.read() as connection:
        assert compare_metadata(MigrationContext.configure(connection), tables.metadata) == []


def test_everything_stored_reads_as_it_did(upgraded):
    for path, released in upgraded.replies.items():
        assert as_released(upgraded.client.get(path).json(), released) == released, path


def test_stored_plans_still_fit_their_instances(upgraded):
    plans = {path: plan for path, plan in upgraded.replies.items() if path.endswith("/plan")}
    assert len(plans) == 7
    for path, plan in plans.items():
        body = {"instance": upgraded.replies[path.replace("/plan", "/instance")], "plan": plan}
        evaluation = upgraded.client.post("/v1/evaluations", json=body).raise_for_status().json()
        assert evaluation["violations"] == [], path
        assert evaluation["plan"]["summary"]["objective"] == pytest.approx(plan["summary"]["objective"]), path


def test_the_service_stays_closed_to_a_revoked_key_and_to_none(upgraded):
    assert [Client(upgraded.url, key).get("/v1/jobs").status_code for key in (upgraded.revoked, None)] == [401, 401]


def test_an_idempotency_key_still_finds_its_job(upgraded):
    earlier = upgraded.repeatable
    reply = upgraded.client.post("/v1/jobs", json=earlier["body"], headers={"Idempotency-Key": earlier["key"]})
    assert reply.json()["id"] == earlier["job"]


def test_open_jobs_are_finished(upgraded):
    jobs = map(upgraded.client.ended, (upgraded.running, upgraded.queued))
    assert [(job["status"], job["attempts"]) for job in jobs] == [("succeeded", 2), ("succeeded", 1)]


def test_an_undelivered_webhook_arrives_under_the_same_secret(upgraded):
    (call,) = wait_for(lambda: upgraded.receiver.calls, "the webhook")
    event = Webhook(upgraded.replies["/v1/webhook-secret"]["secret"]).verify(call.body, call.headers)
    assert event["data"]["id"] == upgraded.announced


def test_no_metric_is_gone(upgraded):
    assert set(upgraded.metrics) - set(upgraded.client.metrics()) == set()
