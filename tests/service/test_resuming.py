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
    assignment = Assignment("job", None, "a", "solve", instance, request, saved, time.monotonic() + 60, max_threads=1)
    run_solve(assignment, lambda _: None, lambda: False)
    assert starts == [expected]
