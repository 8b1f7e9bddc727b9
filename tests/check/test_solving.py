"""What `tandem.solve` does around a method, shown with methods that return given drafts."""

import subprocess
import sys
import time

import pytest

import tandem
from tandem.methods import METHODS, Method, check_supported
from tandem.model import Feature, Notice, Plan, parse_instance, parse_options, parse_plan
from tandem.task import Result
from tests.builders import four_customer_plan, four_customers, plan, route

GOOD = parse_plan(four_customer_plan())
SHORT = parse_plan(plan(route("start depot, serve a, end depot")))
BROKEN = parse_plan(plan(route("start depot, serve a, serve a, end depot")))
GIVEN = {"method": "given"}


@pytest.fixture
def method(monkeypatch):
    """Registers a function as the method `given`."""

    def register(run, features=frozenset(Feature)):
        monkeypatch.setattr(sys.modules[__name__], "run", run, raising=False)
        monkeypatch.setitem(METHODS, "given", Method("given", "For tests.", features, f"{__name__}:run"))

    return register


def test_the_draft_is_timed_and_summed(method):
    method(lambda task: Result(GOOD, iterations=7, lower_bound=900, warnings=[Notice(code="note", message="Mind.")]))
    result = tandem.solve(four_customers(profiles={}), GIVEN | {"seed": 3})
    summary = result.summary
    assert summary.objective == pytest.approx(14_000 * 1.3 / 8)
    assert (summary.outcome, summary.lower_bound) == ("feasible", 900)
    assert (summary.method, summary.seed, summary.iterations) == ("given", 3, 7)
    assert [warning.code for warning in result.warnings] == ["estimated_road_times", "note"]
    assert GOOD.routes[0].steps[0].end_s is None


@pytest.mark.parametrize(("draft", "outcome", "left_out"), [(GOOD, "optimal", []), (SHORT, "partial", ["b", "c", "d"])])
def test_only_a_complete_plan_is_optimal(method, draft, outcome, left_out):
    method(lambda task: Result(draft, proven=True))
    result = tandem.solve(four_customers(), GIVEN)
    assert (result.summary.outcome, [entry.customer for entry in result.unassigned]) == (outcome, left_out)
    assert tandem.evaluate(four_customers(), result).feasible


def test_a_broken_plan_never_leaves(method):
    method(lambda task: Result(BROKEN))
    with pytest.raises(tandem.SolverError, match=r"customer_repeated at routes\[0\].steps\[2\]"):
        tandem.solve(four_customers(), GIVEN)


def test_a_replanning_never_delivers_a_parcel_that_is_not_aboard(method):
    method(lambda task: Result(parse_plan(plan(route("start depot, serve a, serve b, end depot")))))
    under_way = {"initial_plan": SHORT, "locked_until_s": 100}
    with pytest.raises(tandem.SolverError, match=r"parcel_not_aboard at routes\[0\].steps\[2\]"):
        tandem.solve(four_customers(), GIVEN, **under_way)
    water = tandem.solve(four_customers(rules={"goods": "interchangeable"}), GIVEN, **under_way)
    assert [entry.customer for entry in water.unassigned] == ["c", "d"]


def test_reports_are_checked_and_a_broken_one_is_dropped(method, caplog):
    def run(task):
        for draft in (SHORT, BROKEN, GOOD) if task.wants_reports else ():
            task.report(Result(draft))
        return Result(GOOD)

    method(run)
    seen = []
    tandem.solve(four_customers(), GIVEN, on_best=seen.append)
    assert [(best.summary.objective, best.summary.outcome) for best in seen] == [(600, "partial"), (1400, "feasible")]
    assert "customer_repeated" in caplog.text


def test_a_method_that_miscounts_is_logged(method, caplog):
    method(lambda task: Result(GOOD, objective=1399))
    assert tandem.solve(four_customers(), GIVEN).summary.objective == 1400
    assert "1399" in caplog.text


def test_the_task_stops_on_request_or_at_the_deadline(method, monkeypatch):
    tasks, requests = [], []
    method(lambda task: tasks.append(task) or Result(GOOD))
    tandem.solve(four_customers(), GIVEN | {"time_limit_s": 1000, "threads": 3}, should_stop=lambda: bool(requests))
    task = tasks[0]
    assert (task.threads, task.wants_reports, task.should_stop()) == (3, False, False)
    with monkeypatch.context() as patch:
        patch.setattr(time, "monotonic", lambda: task.deadline)
        assert task.should_stop()
    requests.append("stop")
    assert task.should_stop()


def test_unsupported_features_are_all_named(method):
    method(None, frozenset({Feature.DRONES, Feature.MAKESPAN_OBJECTIVE}))
    with pytest.raises(tandem.UnsupportedFeature) as caught:
        check_supported(parse_instance(four_customers({"range_m": 5})), parse_options(GIVEN), Plan(), 0)
    assert caught.value.code == "unsupported_feature"
    assert [fault.path for fault in caught.value.faults] == ["trucks[0].range_m", "initial_plan", "locked_until_s"]
    assert caught.value.faults[0].message == "method 'given' does not support the feature 'truck_range'"


def test_an_unknown_method():
    with pytest.raises(tandem.InvalidInput, match=r"options\.method: .* did you mean 'search'") as caught:
        tandem.solve(four_customers(), {"method": "serach"})
    assert caught.value.code == "invalid_input"


def test_faults_of_instance_and_options_come_together():
    with pytest.raises(tandem.InvalidInput) as caught:
        tandem.solve(four_customers(horizon_s=-1), {"threads": 0})
    assert [fault.path for fault in caught.value.faults] == ["horizon_s", "options.threads"]


def test_importing_tandem_loads_no_solver():
    code = "import sys, tandem; print({'numba', 'ortools', 'scipy', 'shapely'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "set()\n"
