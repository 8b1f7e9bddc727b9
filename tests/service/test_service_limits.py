"""Each limit: what is at it passes, and what is past it gets a problem that gives the limit."""

import gzip
import json
import urllib.error
import urllib.request

import pytest
from service_support import line, paths, problem, scripted_rig, with_matrix

from benchmarks.service_rig import wait_for
from tandem_app.api import rate_limit
from tandem_app.problems import Problem

BODY_BYTES = 300_000
LIMITS = {"max_nesting": 8, "max_places": 12, "max_matrix_cells": 100, "max_time_limit_s": 8, "max_threads": 2}


@pytest.fixture(scope="module")
def limited(tmp_path_factory):
    with scripted_rig(tmp_path_factory.mktemp("limits"), max_body_bytes=BODY_BYTES, max_open_jobs=2, **LIMITS) as rig:
        yield rig.serve().client


def padded(size):
    return json.dumps(line()).encode().ljust(size)


@pytest.mark.parametrize("how", ["plain", "chunked", "gzip"])
def test_the_body_limit_is_exact_as_sent_and_as_unpacked(limited, how):
    def post(size):
        content = {"plain": padded(size), "chunked": iter([padded(size)]), "gzip": gzip.compress(padded(size))}[how]
        return limited.post(
            "/v1/instances", content=content, headers={"Content-Encoding": "gzip"} if how == "gzip" else {}
        )

    assert post(BODY_BYTES).status_code == 201
    assert problem(post(BODY_BYTES + 1), 413, "body_too_large")["limit"] == BODY_BYTES


def test_a_client_that_closes_after_one_request_still_reads_the_413(limited):
    request = urllib.request.Request(str(limited.base_url.join("/v1/instances")), padded(100 * BODY_BYTES))
    with pytest.raises(urllib.error.HTTPError) as refusal:
        urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request)
    assert json.load(refusal.value)["limit"] == BODY_BYTES


@pytest.mark.parametrize(
    ("at", "past", "path", "limit"),
    [
        ({"instance": line(customers=11)}, {"instance": line(customers=12)}, "instance", 12),
        ({"instance": with_matrix(10)}, {"instance": with_matrix(11)}, "instance.profiles", 100),
        ({"time_limit_s": 8}, {"time_limit_s": 8.5}, "options.time_limit_s", 8),
        ({"threads": 2}, {"threads": 10**30}, "options.threads", 2),
    ],
    ids=["places", "cells", "time", "threads"],
)
def test_a_job_at_a_limit_runs_and_one_past_it_is_refused(limited, at, past, path, limit):
    def post(given):
        options = {name: value for name, value in given.items() if name != "instance"}
        body = {"instance": given.get("instance", line()), "options": {"method": "in_order", **options}}
        return limited.post("/v1/jobs", json=body)

    job = limited.ended(post(at).json()["id"])
    assert (job["status"], job["time_limit_s"]) == ("succeeded", 8)
    body = problem(post(past), 422, "limit_exceeded")
    assert (paths(body), body["limit"]) == ({path}, limit)


def test_nesting_is_limited(limited):
    problem(limited.post("/v1/jobs", content="[" * 8 + "]" * 8), 422, "invalid_input")
    assert problem(limited.post("/v1/jobs", content="[" * 9 + "]" * 9), 422, "limit_exceeded")["limit"] == 8


def test_open_jobs_are_limited_until_one_ends(limited):
    ids = [limited.submit(line(), method="gated") for _ in range(2)]
    reply = limited.post("/v1/jobs", json={"instance": line()})
    assert problem(reply, 429, "too_many_open_jobs")["limit"] == 2
    assert "retry-after" in reply.headers
    limited.delete(f"/v1/jobs/{ids.pop()}")
    for job_id in [*ids, limited.submit(line(), method="gated")]:
        limited.delete(f"/v1/jobs/{job_id}")


def test_the_default_limits_take_five_thousand_customers(api):
    assert api.post("/v1/validations", json={"instance": line(customers=5000)}).json()["valid"]


def test_the_rate_is_limited_but_probes_are_not(rig):
    client = rig.serve(max_requests_per_s=0.001).client
    assert client.get("/v1/jobs").status_code == 200
    assert problem(client.get("/v1/jobs"), 429, "rate_limited")["limit"] == 0.001
    assert client.get("/readyz").status_code == 200


def test_each_tenant_has_a_bucket_that_refills(monkeypatch):
    clock = [0.0]
    monkeypatch.setattr(rate_limit.time, "monotonic", lambda: clock[0])
    limiter = rate_limit.RateLimiter(per_s=2)
    for tenant in "aab":
        limiter.admit(tenant)
    with pytest.raises(Problem, match="limit is 2"):
        limiter.admit("a")
    clock[0] += 0.5
    limiter.admit("a")
    with pytest.raises(Problem):
        limiter.admit("a")


def test_ended_jobs_expire_and_open_ones_do_not(rig):
    client = rig.serve(retention_days=0.3 / 86_400).client
    ended = client.submit(line(), method="in_order")
    running = client.submit(line(), method="gated", time_limit_s=600)
    client.wait_for_plan(running)
    wait_for(lambda: client.get(f"/v1/jobs/{ended}").status_code == 404, "the job to expire")
    assert client.job(running, wait_s=0.6)["status"] == "running"
