"""A job's life over HTTP, in both modes."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from service_support import IN_ORDER_S, SHUFFLED_S, line, open_gate, paths, problem, runs, with_matrix

from benchmarks.service_rig import Client, wait_for
from tandem_app.api.spec import EXAMPLE_INSTANCE


def test_a_job_is_accepted_solved_and_its_plan_evaluates_to_the_same_objective(api):
    instance = line()
    reply = api.post("/v1/jobs", json={"instance": instance, "options": {"method": "in_order"}})
    assert reply.status_code == 202
    assert reply.json()["status"] == "queued"

    job = api.get(reply.headers["location"], params={"wait_s": 60}).json()
    plan = api.plan(job["id"])
    assert (job["status"], job["attempts"], job["error"]) == ("succeeded", 1, None)
    assert job["summary"] == plan["summary"]
    assert plan["summary"]["objective"] == IN_ORDER_S
    assert api.get(f"/v1/jobs/{job['id']}/instance").json() == instance

    evaluation = api.post("/v1/evaluations", json={"instance": instance, "plan": plan}).json()
    assert evaluation["feasible"]
    assert evaluation["plan"]["summary"]["objective"] == IN_ORDER_S


def test_a_job_keeps_its_label_and_metadata(api):
    shown = {"label": "Tuesday, north", "metadata": {"order": "é-17"}}
    body = {"instance": line(), "options": {"method": "in_order"}}
    job = api.post("/v1/jobs", json=body | shown).json()
    assert shown.items() <= job.items()
    assert shown.items() <= api.ended(job["id"]).items()
    refusal = api.post("/v1/jobs", json=body | {"metadata": {"order": 17}}).json()
    assert [error["path"] for error in refusal["errors"]] == ["metadata.order"]


def test_the_best_plan_so_far_is_readable_and_cancelling_keeps_it(api):
    job_id = api.submit(line(), method="gated", time_limit_s=600)
    assert api.wait_for_plan(job_id)["summary"]["objective"] == SHUFFLED_S
    assert api.job(job_id, wait_s=0.1)["status"] == "running"

    assert api.post(f"/v1/jobs/{job_id}/cancel").json()["cancel_requested"]
    assert api.ended(job_id)["status"] == "cancelled"
    assert api.plan(job_id)["summary"]["objective"] == SHUFFLED_S


def test_a_job_cancelled_in_the_queue_never_runs_and_has_no_plan(api, deployment):
    blocker, waiting = line(), line()
    running = api.submit(blocker, method="silent", time_limit_s=600)
    queued = api.submit(waiting, method="in_order")
    wait_for(lambda: blocker["name"] in runs(deployment), "the first job")
    problem(api.get(f"/v1/jobs/{running}/plan"), 409, "no_plan_yet")
    metrics = api.metrics()
    assert (metrics["tandem_queue_depth"], metrics["tandem_jobs_running"]) == (1, 1)
    assert metrics["tandem_queue_age_seconds"] > 0

    assert api.post(f"/v1/jobs/{queued}/cancel").json()["status"] == "cancelled"
    open_gate(deployment, blocker["name"])
    assert api.ended(running)["status"] == "succeeded"
    assert api.post(f"/v1/jobs/{running}/cancel").json()["status"] == "succeeded"
    problem(api.get(f"/v1/jobs/{queued}/plan"), 409, "no_plan_yet")
    assert waiting["name"] not in runs(deployment)


def test_the_time_limit_ends_a_job(api):
    assert api.ended(api.submit(line(), method="gated", time_limit_s=0.2))["status"] == "succeeded"


def test_deleting_a_running_job_frees_the_worker_and_releases_its_pollers(api):
    job_id = api.submit(line(), method="gated", time_limit_s=600)
    api.wait_for_plan(job_id)
    with ThreadPoolExecutor() as pool:
        poll = pool.submit(api.get, f"/v1/jobs/{job_id}?wait_s=100")
        assert api.delete(f"/v1/jobs/{job_id}").status_code == 204
        problem(poll.result(), 404, "not_found")
    problem(api.delete(f"/v1/jobs/{job_id}"), 404, "not_found")
    assert api.ended(api.submit(line(), method="in_order"))["status"] == "succeeded"


def test_jobs_are_listed_newest_first_by_page_and_status(api):
    ids = [api.submit(line(), method="in_order") for _ in range(3)]
    api.ended(ids[-1])
    first = api.get("/v1/jobs", params={"limit": 2}).json()
    second = api.get("/v1/jobs", params={"limit": 1, "cursor": first["next_cursor"]}).json()
    assert [job["id"] for job in first["items"] + second["items"]] == ids[::-1]
    assert api.get("/v1/jobs?status=queued").json() == {"items": [], "next_cursor": None}


def test_a_job_keeps_its_stored_instance_after_that_is_deleted(api):
    instance = line()
    instance_id = api.post("/v1/instances", json=instance).json()["id"]
    body, key = {"instance_id": instance_id, "options": {"method": "in_order"}}, {"Idempotency-Key": instance_id}
    job_id = api.post("/v1/jobs", json=body, headers=key).json()["id"]
    assert api.delete(f"/v1/instances/{instance_id}").status_code == 204

    assert api.ended(job_id)["status"] == "succeeded"
    assert api.get(f"/v1/jobs/{job_id}/instance").json() == instance
    assert api.post("/v1/jobs", json=body, headers=key).json()["id"] == job_id
    problem(api.post("/v1/jobs", json=body), 404, "not_found")


def test_a_heavy_instance_goes_the_same_way_through_a_helper_process(api):
    instance = with_matrix(200)
    instance_id = api.post("/v1/instances", json=instance).json()["id"]
    job_id = api.post("/v1/jobs", json={"instance_id": instance_id, "options": {"method": "in_order"}}).json()["id"]
    assert api.ended(job_id)["summary"]["objective"] == 2 * 199 * 100
    assert api.post("/v1/evaluations", json={"instance_id": instance_id, "plan": api.plan(job_id)}).json()["feasible"]

    instance["profiles"]["road"]["duration_s"][7][9] = -1
    body = problem(api.post("/v1/jobs", json={"instance": instance}), 422, "invalid_input")
    assert paths(body) == {"instance.profiles.road.duration_s[7][9]"}


def test_every_fault_of_a_request_is_reported_at_once(api):
    instance = line()
    instance["customers"][1]["time_window"] = []
    instance["trucks"][0]["start"] = "nowhere"
    request = {"instance": instance, "options": {"seed": -1}, "callback_url": "nonsense", "locked_until_s": -1, "op": 1}
    body = problem(api.post("/v1/jobs", json=request), 422, "invalid_input")
    assert paths(body) == {
        "instance.customers[1].time_window",
        "instance.trucks[0].start",
        "options.seed",
        "callback_url",
        "locked_until_s",
        "op",
    }
    assert "did you mean 'time_windows'" in json.dumps(body)


@pytest.mark.parametrize(
    ("request_body", "path"),
    [
        ({}, "instance"),
        ({"instance": line(), "instance_id": "x"}, "instance"),
        ({"instance_id": 7}, "instance_id"),
        ({"instance_id": "a\0b"}, "instance_id"),
        ({"instance": []}, "instance"),
        ({"instance": line(), "options": {"method": "serach"}}, "options.method"),
        ({"instance": line(), "locked_until_s": 5}, "locked_until_s"),
        ({"instance": line(), "initial_plan": {"routes": 1}}, "initial_plan.routes"),
        ([], ""),
    ],
)
def test_a_faulty_request_names_its_field(api, request_body, path):
    assert paths(problem(api.post("/v1/jobs", json=request_body), 422, "invalid_input")) == {path}


def test_what_a_method_cannot_honour_is_refused_by_name(api):
    request = {
        "instance": EXAMPLE_INSTANCE,
        "options": {"method": "no_drones"},
        "initial_plan": {},
        "locked_until_s": 1,
    }
    body = problem(api.post("/v1/jobs", json=request), 422, "unsupported_feature")
    assert {"initial_plan", "locked_until_s", "instance.trucks[0].drones"} <= paths(body)
    assert all("no_drones" in error["message"] for error in body["errors"])


def test_concurrent_retries_with_one_idempotency_key_make_one_job(api, deployment):
    instance = line()
    body, key = {"instance": instance, "options": {"method": "in_order"}}, {"Idempotency-Key": instance["name"]}
    with ThreadPoolExecutor(12) as pool:
        replies = list(pool.map(lambda _: api.post("/v1/jobs", json=body, headers=key), range(24)))
    assert {reply.status_code for reply in replies} == {202}
    (job_id,) = {reply.json()["id"] for reply in replies}
    api.ended(job_id)
    assert runs(deployment).count(instance["name"]) == 1

    respelled = json.dumps(dict(reversed(body.items())), indent=1)
    quoted = {"Idempotency-Key": f'"{instance["name"]}"'}
    assert api.post("/v1/jobs", content=respelled, headers=quoted).json()["id"] == job_id
    problem(api.post("/v1/jobs", json={"instance": line()}, headers=key), 422, "idempotency_key_reused")


def test_events_follow_a_job_to_its_end(api, deployment):
    instance = line()
    job_id = api.submit(instance, method="gated", time_limit_s=600)
    events = []
    with api.stream("GET", f"/v1/jobs/{job_id}/events") as stream:
        assert stream.headers["content-type"].startswith("text/event-stream")
        for text in stream.iter_lines():
            field, _, value = text.partition(": ")
            if field == "event":
                name = value
            elif field == "data" and (summary := (job := json.loads(value))["summary"]):
                events.append((name, job["status"], summary["objective"]))
                open_gate(deployment, instance["name"])
    assert events[0] == ("progress", "running", SHUFFLED_S)
    assert events[-1] == ("end", "succeeded", IN_ORDER_S)
    assert api.get(f"/v1/jobs/{job_id}/events").text.startswith("event: end\n")


def test_many_waiting_polls_hold_up_nothing(api, deployment):
    """More polls than the front end has threads or connections. Had they held one each, the job could not end."""
    instance = line()
    job_id = api.submit(instance, method="gated", time_limit_s=600)
    with Client(deployment.front_end.url) as pollers, ThreadPoolExecutor(80) as pool:
        polls = [pool.submit(pollers.job, job_id, 100) for _ in range(80)]
        api.wait_for_plan(job_id)
        api.job(job_id, wait_s=0.3)
        assert not any(poll.done() for poll in polls)
        api.post(f"/v1/jobs/{job_id}/cancel")
        assert {poll.result()["status"] for poll in polls} == {"cancelled"}


def test_logs_tie_the_request_to_the_job_and_metrics_count_it(api, deployment):
    before, instance = api.metrics(), line()
    body = {"instance": instance, "options": {"method": "in_order"}}
    job_id = api.post("/v1/jobs", json=body, headers={"X-Request-ID": instance["name"]}).json()["id"]
    api.ended(job_id)
    deployment.front_end.wait_for_log("POST /v1/jobs", job_id=job_id, request_id=instance["name"], status=202)
    deployment.worker.wait_for_log("Job succeeded", job_id=job_id, request_id=instance["name"])

    api.delete(f"/v1/jobs/{job_id}")
    after = api.metrics()
    for name in ('tandem_jobs_ended_total{status="succeeded"}', "tandem_solve_seconds_count"):
        assert after[name] == before[name] + 1
    assert after['tandem_http_request_seconds_count{operation="create_job",status="202"}'] >= 1
    assert after["tandem_solve_seconds_sum"] > before["tandem_solve_seconds_sum"]
