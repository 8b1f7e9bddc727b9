"""Where a later attempt at a job starts from."""

import json
import time

import pytest
from service_support import line

import tandem
from tandem.methods import METHODS, Method
from tandem.model import Feature
from tandem_worker.messages import Assignment
from tandem_worker.solve_job import run_solve

INSTANCE = line()
STEPS = [("start", "depot"), *(("serve", f"c{i}") for i in range(1, 5)), ("end", "depot")]
SAVED = tandem.evaluate(
    INSTANCE, {"routes": [{"truck": "van", "steps": [{"action": action, "place": place} for action, place in STEPS]}]}
).plan
GIVEN = {"initial_plan": {"routes": []}, "locked_until_s": 5}


@pytest.mark.parametrize(
    ("options", "given", "expected"),
    [
        ({"method": "resumes"}, {}, {"initial_plan": SAVED}),
        ({"method": "resumes"}, GIVEN, {"initial_plan": SAVED, "locked_until_s": 5}),
        ({"method": "resumes", "max_iterations": 9}, GIVEN, GIVEN),
        ({"method": "restarts"}, {}, {}),
    ],
    ids=["saved plan", "under the caller's lock", "repeatable", "method cannot"],
)
def test_the_saved_plan_is_the_initial_plan_where_the_method_takes_one(monkeypatch, options, given, expected):
    for name, features in (("resumes", frozenset(Feature)), ("restarts", frozenset(Feature) - {Feature.INITIAL_PLAN})):
        monkeypatch.setitem(METHODS, name, Method(name, "", features, ""))
    starts = []
    monkeypatch.setattr(tandem, "solve", lambda *_, **start: starts.append(start) or SAVED)
    instance, request = json.dumps(INSTANCE).encode(), json.dumps({"options": options, **given}).encode()
    saved = SAVED.model_dump_json().encode()
    assignment = Assignment("job", None, "a", "solve", instance, request, saved, time.monotonic() + 60, 1, 1)
    run_solve(assignment, lambda _: None, lambda: False)
    assert starts == [expected]


def test_a_resumed_job_keeps_the_lock_and_the_warnings_about_the_callers_plan():
    cancelled = INSTANCE | {"customers": INSTANCE["customers"][:-1]}
    given = {"initial_plan": SAVED.model_dump(mode="json"), "locked_until_s": 1}
    saved = tandem.solve(cancelled, {"max_iterations": 0}, **given)
    instance, request = json.dumps(cancelled).encode(), json.dumps({"options": {}, **given}).encode()
    document, reports = saved.model_dump_json().encode(), []
    assignment = Assignment("job", None, "a", "solve", instance, request, document, time.monotonic() + 60, 1, 1)

    run_solve(assignment, reports.append, lambda: True)

    resumed = tandem.Plan.model_validate_json(reports[-1].document)
    assert resumed.routes[0].steps[:2] == SAVED.routes[0].steps[:2]
    assert resumed.warnings == saved.warnings
    assert "initial_plan_repaired" in {warning.code for warning in resumed.warnings}


def test_a_small_job_whose_time_is_up_before_it_begins_still_gets_a_whole_plan():
    instance, request = json.dumps(line(customers=30)).encode(), json.dumps({"options": {"method": "search"}}).encode()
    assignment = Assignment("job", None, "a", "solve", instance, request, None, time.monotonic() - 1, 1, 60)
    reports = []
    run_solve(assignment, reports.append, lambda: False)

    assert json.loads(reports[-1].document)["unassigned"] == []
