"""The method `exact` as a caller sees it."""

import subprocess
import sys
from itertools import count

import pytest

import tandem
from tandem import generate
from tandem.exact import proof
from tandem.exact.solver import minimise
from tandem.methods import check_supported
from tandem.model import Options, Plan, parse_instance
from tandem.task import Result
from tests.builders import four_customers, instance, place, zone
from tests.exact.brute_force import score_of
from tests.exact.proving import AMPLE_S, task_for
from tests.exact.tiny_systems import SYSTEMS, tiny

EXACT = {"method": "exact", "max_iterations": 2000, "threads": 1, "time_limit_s": AMPLE_S}
EN_ROUTE = {"launch_at": ["depot", "en_route"]}


def with_hubs(**fields):
    hubs = [{"id": f"hub{n}", "site": f"p{n}", "drones": {"type": "quad", "count": 1}} for n in range(2)]
    return four_customers(sites=[place(f"p{n}", n, 0) for n in range(2)], microhubs=hubs, **fields)


def row(size):
    return [place(f"c{number}", number, 0) for number in range(size)]


def test_a_proven_plan_is_its_own_bound():
    summary = tandem.solve(generate.satellites(customers=6, sites=2), EXACT).summary
    assert (summary.outcome, summary.lower_bound, summary.gap) == ("optimal", summary.objective, 0)


def test_it_improves_on_a_poor_start_and_reports_on_the_way():
    reported = []
    result = proof.prove(task_for(four_customers(), on_report=reported.append), Result(Plan()))
    assert reported[-1].plan == result.plan
    assert all(tandem.evaluate(four_customers(), earlier.plan).plan.summary.outcome for earlier in reported)


def test_it_is_repeatable_with_max_iterations():
    first, second = (tandem.solve(four_customers(), EXACT | {"max_iterations": 0, "threads": 2}) for _ in range(2))
    assert (first.routes, first.sorties) == (second.routes, second.sorties)


def test_an_instance_without_customers_is_proven():
    assert tandem.solve(instance([]), EXACT).summary.outcome == "optimal"


def test_when_stopped_it_keeps_the_plan_and_gives_the_bound_and_the_gap(monkeypatch):
    solved = []

    def minimise_once(*arguments):
        solved.append(minimise(*arguments))
        return solved[-1]

    monkeypatch.setattr(proof, "minimise", minimise_once)
    plan = tandem.solve(four_customers(drone={"range_m": 8000}), EXACT, should_stop=lambda: bool(solved))
    summary = plan.summary
    assert summary.outcome == "feasible"
    assert 0 < summary.lower_bound < summary.objective
    assert summary.gap == pytest.approx(1 - summary.lower_bound / summary.objective)
    assert [warning.code for warning in plan.warnings] == ["not_proven"]


@pytest.mark.parametrize("polls", [0, 20, 200])
def test_it_can_be_cancelled_while_building_and_while_solving(polls):
    asked = count()
    task = task_for(generate.lan(customers=12, points_per_leg=1), stop_requested=lambda: next(asked) >= polls)
    assert not proof.prove(task, Result(Plan())).proven


@pytest.mark.parametrize(
    ("data", "path", "words"),
    [
        (instance(row(80), drones=0), "customers", "more than 80 places"),
        (instance(row(20), rules=EN_ROUTE), "customers", "legs to choose from"),
        (instance(row(1), sites=[place(f"d{n}", n, 1, uses=["dock"]) for n in range(5)]), "sites", "4 dock sites"),
        (with_hubs(trucks=[{"id": name, "start": "depot"} for name in "ab"]), "microhubs", "several trucks"),
        (with_hubs(rules={"microhub_return": "any"}), "rules.microhub_return", "max_sorties 1"),
        (
            four_customers(rules=EN_ROUTE, airspace={"no_fly_zones": [zone("z", (1, 1), (2, 1), (2, 2))]}),
            "rules.launch_at",
            "no-fly zones",
        ),
        (
            instance(row(9), drone={"max_customers": 2, "battery": {"energy_j": 1, "power": [{"payload_kg": 0}]}}),
            "drone_types[0].battery",
            "more than 8 customers",
        ),
    ],
)
def test_what_no_model_covers_is_refused_at_once(data, path, words):
    with pytest.raises(tandem.UnsupportedFeature) as refusal:
        check_supported(parse_instance(data), Options(method="exact"))
    [fault] = refusal.value.faults
    assert fault.path == path
    assert words in fault.message
    assert "'exact'" in fault.message


def test_refusing_does_not_load_or_tools():
    code = "import sys, tandem, tandem.exact.support; sys.exit('ortools' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_the_search_is_never_under_a_proven_bound_and_nearly_always_on_it():
    cases = [tiny(system, 3, seed) for system in SYSTEMS for seed in range(100, 108)]
    equal = 0
    for case in cases:
        found = score_of(case, tandem.solve(case, EXACT | {"method": "search", "max_iterations": 5000}))
        # The proof starts from a far shorter search, so that the plan under test cannot be what it falls back on.
        plan = tandem.solve(case, EXACT | {"max_iterations": 0})
        assert plan.summary.gap == 0
        best = score_of(case, plan)
        equal += found == pytest.approx(best, rel=1e-6)
        assert found >= (best.missed, best.objective * (1 - 1e-6))
    assert equal >= 0.9 * len(cases)
