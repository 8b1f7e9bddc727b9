"""Planning for delays: the simulation, with another seed, finds the confidence kept."""

import numpy as np
import pytest

import tandem
from tandem import generate
from tandem.model import Plan, parse_instance
from tandem.risk.assessment import tolerated_risk
from tandem.search import driver
from tandem.search.encode import uncertainty as margins
from tandem.search.encode.encoding import Encoding
from tandem.search.encode.loading import Loader
from tandem.search.kernels import data
from tandem.search.runtime.chain import Chain
from tandem.task import Result
from tandem.travel import Travel
from tests.builders import instance, place, route, sortie, window
from tests.builders import plan as plan_of
from tests.search.searching import actions, solved

DELAYS = {"driving_cv": 0.3, "day_cv": 0.1, "service_cv": 0.4, "flying_cv": 0.05}
DAYS = 4000


@pytest.fixture(scope="module")
def city():
    day = generate.city(customers=50, seed=3).model_dump(mode="json", exclude_none=True)
    day["drone_types"][0]["endurance_s"] = 900
    return day


def risk_of(day, plan):
    return tandem.simulate(day, plan, DAYS, seed=99, uncertainty=DELAYS)


def dropped_on_loading(encoding, plan):
    loader, chain = Loader(encoding, plan, None), Chain(encoding, np.random.SeedSequence(0))
    assert loader.load([chain])
    return [encoding.travel.places[c].id for c in np.flatnonzero(chain["nodes"]["kind"] == data.UNASSIGNED)]


def assert_confident(day, plan):
    found = risk_of(day, plan)
    assert plan.unassigned == []
    assert found.worst_sortie <= tolerated_risk(0.99, DAYS)
    assert found.worst_window <= tolerated_risk(0.95, DAYS)


def test_a_plan_keeps_the_confidence_that_one_without_margins_misses(city):
    plan = solved(city | {"uncertainty": DELAYS}, 2000)

    assert risk_of(city, solved(city, 2000)).worst_sortie > 0.1
    assert len(plan.sorties) > 10
    assert_confident(city, plan)


def test_the_simulation_raises_margins_that_are_too_small(city, monkeypatch):
    exact = margins._score
    monkeypatch.setattr(margins, "_score", lambda risk: 0.7 * exact(risk))
    plan = solved(city | {"uncertainty": DELAYS}, 3000)
    monkeypatch.setattr("tandem.search.caution._SHARES", (1.0,))

    assert plan.summary.risk.worst_sortie < solved(city | {"uncertainty": DELAYS}, 3000).summary.risk.worst_sortie


def test_a_window_whose_margin_is_raised_costs_its_route_no_other_customer():
    customers = [place(f"c{i}", 100 * i, 0, time_windows=[window(0, 9000)]) for i in range(1, 6)]
    day = parse_instance(instance(customers, drones=0) | {"uncertainty": DELAYS})
    encoding = Encoding(Travel(day))
    encoding.places["window_caution_s"][encoding.travel.index["c3"]] = 9000

    assert dropped_on_loading(encoding, solved(day, 100)) == ["c3"]


def test_holding_a_launch_back_behind_another_drone_is_no_margin():
    """A late van skips the hold, and then waits for the first drone for as long as if it had not held the second."""
    customers = [place("a", 9000, 0, service_s=300), place("far", 9000, 4000), place("near", 9000, 1000)]
    day = instance(customers, drone={"endurance_s": 500}, drones=2)
    van = route("start depot, launch a s1, launch a s2, recover a s1, serve a, recover a s2, end depot")
    van["steps"][2]["start_s"] = 1150
    held = tandem.evaluate(day, plan_of(van, sortie("s1", "serve far"), sortie("s2", "serve near", drone=1)))
    late = day | {"uncertainty": {"driving_cv": 0.3}}

    assert (held.violations, tandem.simulate(late, held.plan).worst_sortie > 0.3) == ([], True)
    assert dropped_on_loading(Encoding(Travel(parse_instance(day))), held.plan) == []
    assert dropped_on_loading(Encoding(Travel(parse_instance(late))), held.plan) == ["near"]


def test_a_round_that_is_cut_off_before_it_has_served_everyone_does_not_count(city, monkeypatch):
    risky, rounds = solved(city, 2000), iter([True, False])
    monkeypatch.setattr(driver._Run, "result", lambda _: Result(risky if next(rounds) else Plan()))
    plan = solved(city | {"uncertainty": DELAYS})

    assert (list(rounds), plan.unassigned) == ([], [])
    assert "sortie_confidence_missed" in [notice.code for notice in plan.warnings]


def test_a_cheaper_initial_plan_that_is_too_risky_is_not_returned(city):
    options = {"method": "search", "max_iterations": 1000, "threads": 1, "time_limit_s": 600}

    assert_confident(city, tandem.solve(city | {"uncertainty": DELAYS}, options, initial_plan=solved(city, 2000)))


def test_a_window_that_is_only_just_met_goes_first():
    customers = [place("on the way", 1000, 0, service_s=300), place("due", 2000, 0, time_windows=[window(0, 510)])]
    day = instance(customers, {"open_end": True}, drones=0)

    assert actions(solved(day))[0] == ("serve", "on the way")
    assert actions(solved(day | {"uncertainty": DELAYS}))[0] == ("serve", "due")


def test_a_van_comes_early_and_waits_for_a_narrow_window():
    day = instance([place("a", 9000, 0, time_windows=[window(5000, 5010)])], {"cost_per_hour": 36}, drones=0)
    day |= {"objective": {"cost": 1}, "uncertainty": DELAYS}
    plan = solved(day)

    assert_confident(day, plan)
    assert 300 < plan.summary.truck_waiting_s < 800
