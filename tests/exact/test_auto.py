"""How `auto` shares its time between the search and the proof."""

import sys
import time
from dataclasses import replace

import pytest

import tandem
from tandem import auto, generate, search
from tandem.exact import proof
from tandem.methods import METHODS
from tandem.model import Feature, Options, Plan
from tandem.task import Result
from tests.builders import four_customers
from tests.exact.proving import AMPLE_S, task_for


@pytest.fixture
def stages(monkeypatch):
    """Stands in for the search and the proof, which end at once, and keeps the task that each is given."""
    given = {}

    def stage(name):
        def run(task, *_):
            given[name] = task
            return Result(Plan())

        return run

    monkeypatch.setattr(search, "run", stage("search"))
    monkeypatch.setattr(proof, "prove", stage("proof"))
    return given


def timed_task(data, seconds, **fields):
    return replace(task_for(data, **fields), options=Options(time_limit_s=seconds), deadline=time.monotonic() + seconds)


def test_it_ends_with_a_proof_on_a_small_instance():
    summary = tandem.solve(four_customers(), {"time_limit_s": AMPLE_S, "threads": 1}).summary
    assert (summary.method, summary.outcome, summary.gap) == ("auto", "optimal", 0)


def test_with_max_iterations_it_is_the_search():
    plans = [tandem.solve(four_customers(), {"method": name, "max_iterations": 50}) for name in ("auto", "search")]
    assert plans[0].routes == plans[1].routes
    assert plans[0].summary.lower_bound is None


@pytest.mark.parametrize(("customers", "seconds"), [(4, 0.5), (4, 3), (4, 6), (20, 10), (500, 100)])
def test_the_search_has_the_whole_of_a_short_limit_and_of_a_large_instance(stages, customers, seconds):
    task = timed_task(generate.lan(customers=customers, points_per_leg=0), seconds)
    auto.run(task)
    assert (stages["search"].deadline, stages["search"].options) == (task.deadline, task.options)


def test_a_long_limit_is_shared(stages):
    task = timed_task(four_customers(), 100)
    auto.run(task)
    assert stages["search"].options.time_limit_s == 30
    assert stages["search"].deadline < stages["proof"].deadline == task.deadline


def test_or_tools_is_not_imported_when_that_could_make_the_plan_late(stages, monkeypatch):
    monkeypatch.delitem(sys.modules, "tandem.exact.proof")
    auto.run(timed_task(four_customers(), 2))
    assert "tandem.exact.proof" not in sys.modules


def test_a_feature_that_exact_does_not_list_gets_no_proof_and_no_bound(monkeypatch, stages):
    exact = METHODS["exact"]
    monkeypatch.setitem(METHODS, "exact", replace(exact, features=exact.features - {Feature.MAX_STOPS}))
    task = timed_task(four_customers({"max_stops": 2}), 100)
    result = auto.run(task)
    assert (list(stages), stages["search"].deadline) == (["search"], task.deadline)
    assert (result.proven, result.lower_bound) == (False, None)

    auto.run(timed_task(four_customers(), 100))
    assert "proof" in stages


@pytest.mark.parametrize("fields", [{"stop_requested": lambda: True}, {"locked_until_s": 10.0}])
def test_a_cancelled_or_locked_job_gets_no_proof(stages, fields):
    auto.run(timed_task(four_customers(), 100, **fields))
    assert list(stages) == ["search"]
