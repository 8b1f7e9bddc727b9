"""The rules that the database enforces, on SQLite and on Postgres."""

import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from service_support import need_postgres
from sqlalchemy import func, select, text

from benchmarks.service_rig import ROOT, postgres_database, wait_for
from tandem_app.problems import Problem
from tandem_app.schemas import JobStatus
from tandem_app.settings import Settings, SetupError
from tandem_app.storage import database as database_module
from tandem_app.storage import jobs, leases, tables
from tandem_app.storage.database import UNAVAILABLE, Database
from tandem_app.storage.instances import NewInstance
from tandem_app.storage.migrate import migrate

EXPIRED_S = -1
MIGRATE_ON_CUE = """
import sys
from tandem_app.settings import Settings
from tandem_app.storage.database import Database
from tandem_app.storage.migrate import migrate
database = Database(Settings(database_url=sys.argv[1]))
print(flush=True)
sys.stdin.read()
migrate(database)
"""


def submit(database, tenant="a", max_open_jobs=100, **more):
    new = jobs.NewJob(tenant, "solve", NewInstance.pack(b"{}", None, 0), b"{}", 1, **more)
    return jobs.submit_job(database, new, max_open_jobs).id


def count(database, table):
    with database.read() as connection:
        return connection.scalar(select(func.count()).select_from(table))


def test_the_migrations_build_the_declared_schema(database):
    with database.read() as connection:
        assert compare_metadata(MigrationContext.configure(connection), tables.metadata) == []


def test_several_processes_migrate_at_once(database_url):
    command = [sys.executable, "-c", MIGRATE_ON_CUE, database_url]
    processes = [subprocess.Popen(command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE) for _ in range(4)]
    for process in processes:
        process.stdout.readline()
    for process in processes:
        process.stdin.close()
    assert [process.wait(60) for process in processes] == [0] * 4
    with closing(Database(Settings(database_url=database_url))) as database:
        assert jobs.get_job(database, "a", submit(database)).status == "queued"


def test_a_database_from_a_newer_version_is_left_alone(database):
    with database.write() as connection:
        connection.execute(text("INSERT INTO alembic_version VALUES ('future')"))
    with pytest.raises(SetupError, match="newer version"):
        migrate(database)


def test_concurrent_workers_claim_each_job_once(database):
    ids = [submit(database) for _ in range(30)]
    with ThreadPoolExecutor(6) as pool:
        claims = list(pool.map(lambda _: leases.claim_job(database, 60), range(36)))
    assert sorted(claim.id for claim in claims if claim) == ids


def test_the_open_job_limit_is_exact_under_concurrency_and_a_refusal_leaves_nothing(database):
    def try_submit(_):
        with suppress(Problem):
            submit(database, max_open_jobs=5)

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(try_submit, range(24)))
    assert count(database, tables.jobs) == count(database, tables.instances) == 5
    submit(database, "another tenant", max_open_jobs=5)


def test_a_backlog_does_not_starve_other_tenants(database):
    for tenant in "aaaaabbc":
        submit(database, tenant)
    order = ""
    while claim := leases.claim_job(database, 60):
        order += claim.tenant
        leases.finish_job(database, claim, JobStatus.SUCCEEDED)
        time.sleep(0.002)  # SQLite's clock counts milliseconds
    assert (sorted(order[:3]), sorted(order[3:5]), order[5:]) == (["a", "b", "c"], ["a", "b"], "aaa")


def test_a_free_worker_goes_to_the_tenant_with_fewer_jobs_running(database):
    for tenant in "aa":
        submit(database, tenant)
    assert leases.claim_job(database, 60).tenant == "a"
    for _ in range(2):
        submit(database, "b")
        claim = leases.claim_job(database, 60)
        assert claim.tenant == "b"
        leases.finish_job(database, claim, JobStatus.SUCCEEDED)


def test_a_superseded_attempt_can_write_nothing(database):
    job_id = submit(database, callback_url="http://localhost/")
    stale = leases.claim_job(database, EXPIRED_S)
    leases.renew_lease(database, stale, EXPIRED_S, leases.Result(b"saved", "{}"))
    assert leases.recover_expired(database, max_attempts=3) == 1
    current = leases.claim_job(database, 60)
    assert (current.attempt, current.result) == (2, b"saved")

    late = leases.Result(b"late", "{}")
    assert leases.renew_lease(database, stale, 60, late) is leases.Standing.LOST
    assert leases.finish_job(database, stale, JobStatus.SUCCEEDED, late) is None
    assert leases.give_back(database, stale, late, None, 3) is None
    assert leases.finish_job(database, current, JobStatus.SUCCEEDED) is JobStatus.SUCCEEDED
    assert leases.finish_job(database, current, JobStatus.FAILED, late) is None
    assert jobs.read_result(database, "a", job_id, "solve") == b"saved"
    assert count(database, tables.deliveries) == 1


def test_a_cancelled_job_whose_worker_is_lost_does_not_run_again(database):
    job_id = submit(database)
    leases.claim_job(database, EXPIRED_S)
    jobs.cancel_job(database, "a", job_id)
    assert leases.recover_expired(database, max_attempts=3) == 0
    assert jobs.get_job(database, "a", job_id).status == "cancelled"


def test_an_instance_sent_with_a_job_goes_with_it(database):
    deleted, expired, _ = (submit(database) for _ in range(3))
    jobs.delete_job(database, "a", deleted)
    jobs.cancel_job(database, "a", expired)
    assert jobs.expire_jobs(database, retention_s=3600) == 0
    assert jobs.expire_jobs(database, retention_s=EXPIRED_S) == 1
    assert count(database, tables.jobs) == count(database, tables.instances) == 1


def test_a_worker_frozen_inside_a_transaction_loses_its_lock(monkeypatch):
    need_postgres()
    monkeypatch.setattr(database_module, "FROZEN_TRANSACTION_MS", 1000)
    with postgres_database() as url, closing(Database(Settings(database_url=url))) as database:
        migrate(database)
        submit(database)
        leases.claim_job(database, EXPIRED_S)

        def freeze():
            with database.write() as frozen:
                frozen.execute(tables.jobs.update().values(lease_ends_at=1e12))
                wait_for(lambda: leases.recover_expired(database, max_attempts=3), "the job to be taken back")

        with pytest.raises(UNAVAILABLE):
            freeze()
        assert leases.claim_job(database, 60).attempt == 2
