"""Work on a request has a deadline and a memory bound, ends when its client leaves, and keeps to its tenant's share."""

import asyncio
import http.client
import json
import os
import threading
import time
from contextlib import AsyncExitStack, closing
from functools import partial
from urllib.parse import urlsplit

import psutil
import pytest
from service_support import IN_ORDER_S, line, paths, problem, scripted_rig

from benchmarks.service_requests import grid_city, many_graphs, tour
from benchmarks.service_rig import Client, is_gone, wait_for
from tandem.model import parse_instance
from tandem_app.api import helpers
from tandem_app.api.backlog import Backlog
from tandem_app.api.table_sizes import table_bytes
from tandem_app.api.turns import Turns
from tandem_app.problems import Problem
from tandem_app.settings import MIB, Settings

PLAN_STEPS = 20_000
JOB_BYTES = 1024 * MIB
STAYING = threading.Event()


@pytest.fixture(autouse=True)
def keep_slow_helpers(monkeypatch):
    """A helper's first call imports this file, and a slow call would have it replaced."""
    monkeypatch.setattr(helpers, "QUICK_S", 3600)


def own_pid(*_):
    return os.getpid()


def sleep_for_ever(*_):
    time.sleep(3600)


def hold_memory(*_):
    held = b"x" * (300 * MIB)
    time.sleep(3600)
    return held


def die(*_):
    os._exit(1)


def wait_for_an_engine(seconds, _, note_waiting):
    note_waiting(3600)
    time.sleep(seconds)
    return "answered"


@pytest.mark.parametrize("forks", [True, False], ids=["forked", "spawned"])
def test_a_helper_past_its_time_is_killed_though_waits_for_engines_do_not_count(tmp_path, monkeypatch, forks):
    monkeypatch.setattr(helpers, "FORKS", forks and helpers.FORKS)
    with closing(helpers.Helpers(Settings(data_dir=tmp_path, database_url=None))) as pool:
        first = psutil.Process(pool.run(own_pid, STAYING))
        assert pool.run(own_pid, STAYING) == first.pid != os.getpid()
        monkeypatch.setattr(pool, "_settings", pool._settings.model_copy(update={"max_request_s": 1}))
        assert pool.run(partial(wait_for_an_engine, 1.2), STAYING) == "answered"
        with pytest.raises(Problem, match=r"limit is 1 \(TANDEM_MAX_REQUEST_S\)") as refusal:
            pool.run(sleep_for_ever, STAYING)
        assert (refusal.value.status, pool.stopped["time"]) == (422, 1)
        wait_for(lambda: is_gone(first), "the helper to end")


def test_a_helper_that_grows_too_large_or_dies_costs_only_its_own_request(tmp_path):
    settings = Settings(data_dir=tmp_path, database_url=None, max_request_memory_bytes=280 * MIB)
    with closing(helpers.Helpers(settings)) as pool:
        first = psutil.Process(pool.run(own_pid, STAYING))
        with pytest.raises(Problem, match="TANDEM_MAX_REQUEST_MEMORY_BYTES") as refusal:
            pool.run(hold_memory, STAYING)
        assert (refusal.value.status, refusal.value.limit) == (422, 280 * MIB)
        wait_for(lambda: is_gone(first), "the helper to end")
        with pytest.raises(Problem, match="died") as refusal:
            pool.run(die, STAYING)
        assert refusal.value.status == 503
        idle = psutil.Process(pool.run(own_pid, STAYING))
        idle.kill()
        wait_for(lambda: is_gone(idle), "the idle helper to end")
        assert pool.run(own_pid, STAYING) != idle.pid


def test_turns_keep_a_share_for_each_tenant_and_a_place_for_small_requests():
    async def refusal(tenant, large=False):
        with pytest.raises(Problem, match="TANDEM_MAX_WAIT_S") as refused:
            async with turns.turn(tenant, large=large):
                pass
        return refused.value.status

    async def scenario():
        async with AsyncExitStack() as held:
            for _ in range(2):
                await held.enter_async_context(turns.turn("a", large=True))
            assert await refusal("a", large=True) == 429
            await held.enter_async_context(turns.turn("a"))
            assert await refusal("a") == 429
            for tenant in "bbbc":
                await held.enter_async_context(turns.turn(tenant))
            assert await refusal("c") == 503  # the last places are kept for tenants that have none
            await held.enter_async_context(turns.turn("d"))
            assert await refusal("e") == 503
        assert (turns.taken, turns.waiting) == (0, 0)

    turns = Turns(Settings(max_wait_s=0.01), places=8, per_tenant=3)
    asyncio.run(scenario())


def test_tenants_take_turns_however_many_requests_one_has_queued():
    async def request(tenant):
        async with turns.turn(tenant):
            served.append(tenant)
            await asyncio.sleep(0)

    async def scenario():
        await asyncio.gather(*map(request, "aaaaabb"))

    turns, served = Turns(Settings(), places=1, per_tenant=1), []
    asyncio.run(scenario())
    assert "".join(served) == "aababaa"


def test_the_bytes_that_a_tenant_has_pending_are_limited():
    backlog = Backlog(Settings(max_pending_bytes=10, max_body_bytes=5))
    with backlog.body("a", 10), backlog.body("b", 10), pytest.raises(Problem, match="TANDEM_MAX_PENDING_BYTES"):
        backlog.body("a", 1)
    with backlog.body("a", 10):
        pass


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    """A front end, a client of each of two tenants, and the first one's key."""
    limits = {"max_helpers_per_tenant": 1, "max_pending_requests": 2, "max_plan_steps": PLAN_STEPS}
    limits["max_job_memory_bytes"] = JOB_BYTES
    with scripted_rig(tmp_path_factory.mktemp("budgets"), **limits) as rig:
        keys = [rig.run("keys", "create", "--tenant", tenant).stdout.strip() for tenant in "ab"]
        front_end = rig.serve()
        with Client(front_end.url, keys[0]) as loud, Client(front_end.url, keys[1]) as quiet:
            yield front_end, loud, quiet


def test_a_tenant_at_its_share_holds_up_nobody_and_its_work_ends_when_it_leaves(service):
    front_end, loud, quiet = service
    city = grid_city(150, 5000)
    body = json.dumps({"instance": city, "plan": tour(city)}).encode()  # takes a minute or so
    connections = [http.client.HTTPConnection(urlsplit(front_end.url).netloc) for _ in range(2)]
    for connection in connections:
        connection.request("POST", "/v1/evaluations", body, {"Authorization": loud.headers["authorization"]})
    wait_for(lambda: quiet.metrics()["tandem_requests_waiting"] == 1, "the second request to wait")
    assert problem(loud.post("/v1/validations", json={"instance": line()}), 429, "rate_limited")["limit"] == 2
    assert quiet.ended(quiet.submit(line(), method="in_order"))["status"] == "succeeded"
    assert quiet.get("/readyz").status_code == 200
    assert quiet.metrics()["tandem_requests_at_work"] == 1

    family = front_end.descendants()
    connections.pop().close()
    connections.pop().close()
    wait_for(lambda: quiet.metrics()["tandem_requests_at_work"] == 0, "the work to stop")
    assert quiet.metrics()['tandem_requests_stopped_total{reason="client_left"}'] >= 1
    wait_for(lambda: any(map(is_gone, family)), "the helper to end")
    assert loud.post("/v1/validations", json={"instance": line()}).json()["valid"]


@pytest.mark.parametrize(("path", "field"), [("/v1/evaluations", "plan"), ("/v1/jobs", "initial_plan")])
def test_a_plan_with_too_many_steps_is_refused(service, path, field):
    reply = service[1].post(path, json={"instance": line(), field: tour(line(), PLAN_STEPS + 1)})
    body = problem(reply, 422, "limit_exceeded")
    assert (paths(body), body["limit"], "TANDEM_MAX_PLAN_STEPS" in body["detail"]) == ({field}, PLAN_STEPS, True)


def test_a_job_whose_tables_cannot_fit_is_refused_when_posted(service):
    body = problem(service[1].post("/v1/jobs", json={"instance": many_graphs(20, 5000)}), 422, "limit_exceeded")
    assert (paths(body), "TANDEM_MAX_TABLE_BYTES" in body["detail"]) == ({"instance.profiles"}, True)


def test_tables_are_counted_only_where_a_solve_makes_them():
    graphs = many_graphs(3, 9)
    assert table_bytes(parse_instance(graphs)) == 3 * 16 * 10**2
    graphs["customers"].reverse()  # the graphs now end at the first customer
    assert table_bytes(parse_instance(graphs)) == 3 * 16 * 2**2
    assert table_bytes(parse_instance(line())) == 0


def warm_solver(front_end, client):
    assert client.ended(client.submit(line(), method="in_order"))["status"] == "succeeded"
    (solver,) = [each for each in front_end.descendants() if "tandem_worker.solver" in " ".join(each.cmdline())]
    return solver


def test_a_job_that_takes_too_much_memory_fails_at_once_and_keeps_its_plan(service):
    front_end, client, _ = service
    solver = warm_solver(front_end, client)
    job = client.ended(client.submit(line(), method="greedy", time_limit_s=600))
    assert (job["status"], job["attempts"], job["error"]["code"]) == ("failed", 1, "limit_exceeded")
    assert f"{JOB_BYTES} (TANDEM_MAX_JOB_MEMORY_BYTES)" in job["error"]["message"]
    assert client.plan(job["id"])["summary"]["objective"] == IN_ORDER_S
    assert is_gone(solver)


def test_a_job_is_not_charged_for_memory_that_the_one_before_left_behind(service):
    front_end, client, _ = service
    solver = warm_solver(front_end, client)
    assert warm_solver(front_end, client) == solver
    assert client.ended(client.submit(line(), method="leaking"))["status"] == "succeeded"
    assert warm_solver(front_end, client) != solver


def test_a_large_job_with_no_plan_at_its_time_limit_is_ended(service):
    front_end, client, _ = service
    solver = warm_solver(front_end, client)
    job = client.ended(client.submit(grid_city(120, 4), method="stuck", time_limit_s=0.1))
    assert (job["status"], job["error"]["code"], job["summary"]) == ("failed", "time_limit_too_short", None)
    assert paths(job["error"]) == {"options.time_limit_s"}
    assert is_gone(solver)


def test_an_empty_plan_is_no_answer_if_time_ran_out_unless_nobody_can_be_served(service):
    client = service[1]
    job = client.ended(client.submit(line(), method="too_late", time_limit_s=0.05))
    assert (job["status"], job["error"]["code"], job["summary"]) == ("failed", "time_limit_too_short", None)
    hopeless = {**line(), "horizon_s": 1}
    job = client.ended(client.submit(hopeless, method="too_late", time_limit_s=0.05))
    assert (job["status"], job["summary"]["outcome"]) == ("succeeded", "partial")
