"""Once accepted, a job ends, once: real workers on real Postgres and Redis, with one thing going wrong in each test."""

import signal
from concurrent.futures import ThreadPoolExecutor

import pytest
import redis
from service_support import IN_ORDER_S, line, need_postgres, need_redis, open_gate, problem, runs, scripted_rig

from benchmarks.service_rig import Client, is_gone, wait_for
from tandem_app.dispatch.broker import QUEUE, WAKE_TASK, make_celery
from tandem_app.settings import Settings

SHORT_LEASE_S = 2
NO_POLLING_S = 3600
LONG_S = 600


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    need_postgres()
    need_redis()
    with scripted_rig(tmp_path_factory.mktemp("faults"), max_attempts=2, hang_grace_s=1) as rig:
        rig.use_postgres()
        rig.start_redis()
        rig.front_end = rig.serve()
        rig.api = rig.front_end.client
        yield rig


@pytest.fixture
def hire(shared):
    """Starts workers that last for one test, and checks afterwards that every job was counted as ended once."""
    hired = []

    def start(count, **settings):
        hired.extend(shared.workers(count, **settings))
        return hired[-count:]

    yield start
    for worker in hired:
        worker.kill()
    jobs = shared.api.get("/v1/jobs?limit=500").json()["items"]
    counted = sum(value for name, value in shared.api.metrics().items() if name.startswith("tandem_jobs_ended_total"))
    for job in jobs:
        shared.api.post(f"/v1/jobs/{job['id']}/cancel")
    assert counted == len(jobs)


def holder_and_other(workers, job_id):
    return sorted(workers, key=lambda worker: worker.logged("Job started, attempt 1", job_id=job_id) is None)


def test_a_killed_worker_is_replaced_and_its_saved_plan_is_kept_unless_beaten(shared, hire):
    api, workers = shared.api, hire(2, lease_s=SHORT_LEASE_S)
    job_id = api.submit(line(), method="worse_later", time_limit_s=LONG_S)
    api.wait_for_plan(job_id)
    holder, other = holder_and_other(workers, job_id)
    (solver,) = holder.descendants()
    holder.popen.kill()

    job = api.ended(job_id)
    assert (job["status"], job["attempts"]) == ("succeeded", 2)
    assert api.plan(job_id)["summary"]["objective"] == IN_ORDER_S
    assert other.logged("attempt 2, with a saved plan", job_id=job_id)
    assert is_gone(solver)


def test_a_killed_workers_successor_starts_from_the_saved_plan(shared, hire):
    api, workers = shared.api, hire(2, lease_s=SHORT_LEASE_S)
    job_id = api.submit(line(), method="resuming", time_limit_s=LONG_S)
    api.wait_for_plan(job_id)
    holder_and_other(workers, job_id)[0].popen.kill()

    job = api.ended(job_id)
    assert (job["status"], job["attempts"], job["summary"]["objective"]) == ("succeeded", 2, IN_ORDER_S)


def test_a_worker_paused_past_its_lease_cannot_overwrite_its_successor(shared, hire):
    api, workers, instance = shared.api, hire(2, lease_s=SHORT_LEASE_S), line()
    job_id = api.submit(instance, method="better_later", time_limit_s=LONG_S)
    api.wait_for_plan(job_id)
    holder, other = holder_and_other(workers, job_id)
    holder.signal_group(signal.SIGSTOP)
    job = api.ended(job_id)
    assert (job["status"], job["attempts"], job["summary"]["objective"]) == ("succeeded", 2, IN_ORDER_S)

    open_gate(shared, instance["name"])
    holder.signal_group(signal.SIGCONT)
    holder.wait_for_log("Job dropped", job_id=job_id)
    assert api.job(job_id) == job

    other.kill()
    assert api.ended(api.submit(line(), method="in_order"))["status"] == "succeeded"


def test_sigterm_hands_the_job_over_without_using_up_its_attempts(shared, hire):
    api, instance = shared.api, line()
    workers = hire(3, lease_s=LONG_S)
    job_id = api.submit(instance, method="gated", time_limit_s=LONG_S)
    for attempt in (1, 2):
        wait_for(lambda n=attempt: runs(shared).count(instance["name"]) == n, "the attempt")
        (holder,) = [w for w in workers if w.logged(f"Job started, attempt {attempt}", job_id=job_id)]
        (solver,) = holder.descendants()
        holder.signal_group(signal.SIGTERM)
        assert holder.popen.wait(60) == 0
        assert is_gone(solver)
    open_gate(shared, instance["name"])
    job = api.ended(job_id)
    assert (job["status"], job["attempts"]) == ("succeeded", 3)
    assert [worker.terminate() for worker in workers] == [0, 0, 0]


def test_a_job_submitted_while_redis_is_down_runs(shared, hire):
    (worker,) = hire(1)
    shared.redis.kill()
    try:
        assert shared.api.ended(shared.api.submit(line(), method="in_order"))["status"] == "succeeded"
        shared.front_end.wait_for_log("The broker is unavailable")
        assert worker.terminate() == 0
    finally:
        shared.start_redis()


def test_redis_restarting_empty_loses_no_job_and_carries_calls_again(shared, hire):
    api, broker = shared.api, redis.Redis.from_url(shared.settings["broker_url"])
    lost = [api.submit(line(), method="in_order") for _ in range(3)]
    wait_for(lambda: broker.llen(QUEUE), "a wake-up call")
    shared.redis.kill()
    shared.start_redis()
    hire(1, sweep_interval_s=NO_POLLING_S)
    assert [api.ended(job_id)["status"] for job_id in lost] == ["succeeded"] * 3

    shared.redis.kill()
    shared.start_redis()
    assert api.ended(api.submit(line(), method="in_order"))["status"] == "succeeded"


def test_a_message_delivered_again_and_again_runs_the_job_once(shared, hire):
    api, instance = shared.api, line()
    broker = redis.Redis.from_url(shared.settings["broker_url"])
    make_celery(Settings(**shared.settings)).send_task(WAKE_TASK)
    message = broker.lindex(QUEUE, 0)
    hire(2, sweep_interval_s=NO_POLLING_S)

    job_id = api.submit(instance, method="gated", time_limit_s=LONG_S)
    broker.lpush(QUEUE, *[message] * 5)
    api.wait_for_plan(job_id)
    wait_for(lambda: broker.llen(QUEUE) == 0, "the copies to be taken")
    open_gate(shared, instance["name"])
    job = api.ended(job_id)
    broker.lpush(QUEUE, message)
    wait_for(lambda: broker.llen(QUEUE) == 0, "the last copy to be taken")
    assert api.job(job_id) == job
    assert (job["status"], job["attempts"], runs(shared).count(instance["name"])) == ("succeeded", 1, 1)


def test_a_job_that_finishes_while_the_database_is_away_is_recorded_afterwards(shared, hire):
    api, instance, (worker,) = shared.api, line(), hire(1, lease_s=LONG_S)
    job_id = api.submit(instance, method="gated", time_limit_s=LONG_S)
    api.wait_for_plan(job_id)
    with shared.database_outage():
        worker.wait_for_log("the job goes on", job_id=job_id)
        open_gate(shared, instance["name"])
        for reply in (
            api.get(f"/v1/jobs/{job_id}"),
            api.post("/v1/jobs", json={"instance": line()}),
            api.get("/readyz"),
        ):
            problem(reply, 503, "unavailable")
        assert api.get("/healthz").status_code == 200
        assert api.metrics()["tandem_database_up"] == 0
    job = api.ended(job_id)
    assert (job["status"], job["attempts"], job["summary"]["objective"]) == ("succeeded", 1, IN_ORDER_S)

    with shared.database_outage():
        pass
    assert api.ended(api.submit(line(), method="in_order"))["status"] == "succeeded"


def test_solvers_that_hang_or_crash_fail_their_own_job_and_no_other(shared, hire):
    api = shared.api
    hire(2)
    ids = {name: api.submit(line(), method=name, time_limit_s=0.5) for name in ("hang", "crash", "boom", "crash_once")}
    healthy = api.submit(line(), method="in_order")
    jobs = {name: api.ended(job_id) for name, job_id in ids.items()}

    assert {name: (job["status"], job["attempts"], (job["error"] or {}).get("code")) for name, job in jobs.items()} == {
        "hang": ("failed", 2, "solver_hung"),
        "crash": ("failed", 2, "solver_crashed"),
        "boom": ("failed", 2, "solver_error"),
        "crash_once": ("succeeded", 2, None),
    }
    assert "signal 9" in jobs["crash"]["error"]["message"]
    assert jobs["boom"]["error"]["message"] == "ZeroDivisionError: scripted"
    assert api.plan(ids["hang"])["summary"]["objective"] == IN_ORDER_S
    assert api.ended(healthy)["status"] == "succeeded"


def test_a_hung_solver_keeps_its_lease_and_can_be_cancelled(shared, hire):
    api = shared.api
    hire(1, lease_s=SHORT_LEASE_S)
    job_id = api.submit(line(), method="hang", time_limit_s=LONG_S)
    api.wait_for_plan(job_id)
    api.post(f"/v1/jobs/{job_id}/cancel")
    job = api.ended(job_id)
    assert (job["status"], job["attempts"]) == ("cancelled", 1)
    assert api.ended(api.submit(line(), method="in_order"))["status"] == "succeeded"
    assert not shared.front_end.logged("The lease ran out", job_id=job_id)


def test_one_idempotency_key_holds_across_front_ends_and_a_deploy_releases_pollers(shared, hire):
    second = shared.serve()
    body, key = {"instance": line(), "options": {"method": "in_order"}}, {"Idempotency-Key": "across"}
    with ThreadPoolExecutor(16) as pool:
        replies = pool.map(lambda api: api.post("/v1/jobs", json=body, headers=key), [shared.api, second.client] * 8)
        (job_id,) = {reply.json()["id"] for reply in replies}

    with Client(second.url).stream("GET", f"/v1/jobs/{job_id}/events") as stream:
        second.popen.terminate()
        assert stream.read().startswith(b"event: progress")
    assert second.popen.wait(60) == 0
    hire(1)
    assert shared.api.ended(job_id)["status"] == "succeeded"
