"""What every baseline must get right: awkward instances, its budget, and refusing what it cannot honour."""

import time
from random import Random

import pytest

import tandem
from tandem.generate import lan, survey
from tandem.methods import METHODS
from tandem.model import InvalidInput, UnsupportedFeature
from tandem.model.parameters import Parameters
from tests.baselines.running import HEURISTICS, LAN, LP, SURVEY, driven, flights, left_out, solved, warnings
from tests.builders import four_customers, instance, place, window

every_method = pytest.mark.parametrize("method", LAN + SURVEY)
lans_methods = pytest.mark.parametrize("method", LAN)


def tabled(road, air=None, **fields):
    """Customers a, b, … and travel by rows of seconds, the depot's first."""
    names = ["depot", *"abcdef"[: len(road) - 1]]
    grids = {"road": road, "air": air or road}
    profiles = {name: {"source": "matrix", "places": names, "duration_s": grid} for name, grid in grids.items()}
    return instance([{"id": name} for name in names[1:]], depots=[{"id": "depot"}], profiles=profiles, **fields)


def sample(method):
    if method in SURVEY:
        return survey(length_km=1.5, width_km=1)
    return lan(customers=4, points_per_leg=1) if method in LP else lan(customers=25)


EVEN = [[0, 50, 50], [50, 0, 50], [50, 50, 0]]


@every_method
@pytest.mark.parametrize("road", [[[0, 9, 9], [9, 0, 9], [None] * 3], [[0, 9, None], [9, 0, None], [9, 9, 0]]])
def test_a_customer_without_a_road_is_flown_to_or_else_unreachable(method, road):
    assert list(left_out(solved(tabled(road, EVEN), method))) == (["b"] if method == "savings" else [])
    assert left_out(solved(tabled(road), method)) == {"b": ["unreachable"]}


@every_method
def test_a_cell_that_is_null_one_way_is_driven_or_flown_the_other_way(method):
    one_way = [[0, None, 9], [9, 0, None], [None, 9, 0]]
    day = tabled(one_way, drone={"max_customers": 2} if method in SURVEY else None)
    assert solved(day, method).unassigned == []


@lans_methods
def test_a_tight_window_behind_a_short_cut_is_met(method):
    day = tabled([[0, 100, 10_000], [100, 0, 100], [100, 100, 0]], [[0, 1, 1], [1, 0, 1], [1, 1, 0]])
    day["customers"][1] |= {"served_by": "truck", "time_windows": [window(0, 250)]}
    assert driven(solved(day, method)) == ["a", "b"]


@every_method
def test_fractional_cells_give_the_checkers_objective(method):
    found = solved(tabled([[0, 12.7, 0.4], [12.7, 0, 0.4], [0.4, 12.7, 0]]), method)
    assert found.unassigned == []
    assert 0 < found.summary.objective < 27


@lans_methods
def test_an_infeasible_day_gives_a_valid_part_of_it_and_a_warning(method):
    rng = Random(0)
    stops = [
        place(f"c{n}", rng.uniform(0, 2000), rng.uniform(0, 2000), service_s=200, time_windows=[window(0, 600)])
        for n in range(16)
    ]
    found = solved(instance(stops), method, max_iterations=0 if method in LP else 2000)
    assert (found.summary.outcome, warnings(found)) == ("partial", ["starting_plan"])
    assert found.summary.served_by_truck >= 2


@lans_methods
def test_a_window_that_cannot_be_met_costs_only_its_own_stop(method):
    day = four_customers({"shift": window(0, 5000)})
    day["customers"][0]["time_windows"] = [window(0, 1)]
    day["customers"][1]["time_windows"] = [window(6000, 7000)]
    found = solved(day, method)
    assert list(left_out(found)) == ["a", "b"]
    assert ["unknown"] not in left_out(found).values()
    assert method == "lp_rounding" or warnings(found) == []


@every_method
def test_a_parcel_too_heavy_for_all_costs_only_its_own_stop(method):
    day = four_customers({"capacity": 10}, {"capacity": 2})
    day["customers"][2]["demand"] = 11
    assert left_out(solved(day, method)) == {"c": ["too_heavy"]}


@every_method
def test_no_customer_one_customer_and_no_drone(method):
    assert solved(instance([]), method).routes == []
    assert solved(instance([place("c", 100, 0)]), method).unassigned == []
    found = solved(four_customers(drones=0), method)
    assert (len(found.unassigned), "nothing_flies" in warnings(found)) == (
        (4, True) if method in SURVEY else (0, False)
    )


@pytest.mark.parametrize("method", SURVEY)
def test_a_survey_without_a_stop_is_empty(method):
    found = solved(four_customers(rules={"launch_at": ["site"]}), method)
    assert (found.routes, warnings(found)) == ([], ["nothing_flies"])


@every_method
@pytest.mark.parametrize("points", [[(0, 0), (500, 0), (500, 0)], [(0, 0)] * 3])
def test_customers_on_the_depot_and_at_one_address(method, points):
    rules = {"launch_at": ["depot", "customer", "en_route"], "en_route": {"points_per_leg": 1}} if method in LAN else {}
    day = instance([place(f"c{n}", *point) for n, point in enumerate(points)], rules=rules)
    assert solved(day, method).unassigned == []


def test_hundreds_of_customers_at_two_addresses_make_a_tour():
    day = instance([place(f"c{n}", 1000, 1000 * (n % 2)) for n in range(450)])
    assert solved(day, "savings", max_iterations=0).summary.makespan_s == pytest.approx(200 + 100 * 2**0.5)


@pytest.mark.parametrize("method", ["sa02", "sa03", *SURVEY])
def test_far_more_drones_than_customers(method):
    assert solved(four_customers(drones=100), method).unassigned == []


@lans_methods
def test_a_late_shift_gives_the_same_day_later(method):
    start_s = 9e7
    early, late = (solved(four_customers({"shift": {"start_s": s}}), method, max_iterations=900) for s in (0, start_s))
    assert late.summary.makespan_s == pytest.approx(early.summary.makespan_s + start_s, abs=1e-3)


@every_method
def test_a_returned_plan_is_valid_input_with_the_same_objective(method):
    day = four_customers()
    found = tandem.solve(day, {"method": method, "max_iterations": 5, "time_limit_s": 120})
    evaluation = tandem.evaluate(day, found.model_dump(mode="json"))
    assert (evaluation.feasible, evaluation.plan.summary.objective) == (True, found.summary.objective)


@every_method
def test_a_seed_and_an_iteration_limit_repeat_the_plan(method):
    limit = 12 if method in LP + SURVEY else 500
    first, second = (solved(sample(method), method, seed=7, max_iterations=limit) for _ in range(2))
    assert first == second
    assert 0 < first.summary.iterations <= limit


@pytest.mark.parametrize("method", HEURISTICS[1:])
def test_another_seed_gives_another_plan(method):
    assert flights(solved(sample(method), method, seed=1)) != flights(solved(sample(method), method, seed=2))


ENDLESS = {"savings": {"two_opt_moves": 10**6}, "naive": {"trials": 10**6}} | {
    method: {"level_moves": 10**6} for method in ("sa01", "sa02", "sa03")
}


@every_method
@pytest.mark.parametrize("stop", ["cancel", "time_limit"])
def test_a_run_that_would_take_long_can_be_stopped_and_keeps_a_plan(method, stop):
    day = survey() if method in SURVEY else lan(customers=9, points_per_leg=1) if method in LP else lan(customers=200)
    until_s = time.monotonic() + 0.2
    budget = {"time_limit_s": 0.2} if stop == "time_limit" else {"time_limit_s": 86_400}
    should_stop = (lambda: time.monotonic() > until_s) if stop == "cancel" else None
    found = solved(day, method, should_stop, max_iterations=None, parameters=ENDLESS.get(method), **budget)
    assert found.unassigned == []


@every_method
def test_a_first_plan_is_reported_at_once(method):
    reports = []
    solved(sample(method), method, lambda: bool(reports), reports.append, max_iterations=None)
    assert reports[0].unassigned == []


@every_method
def test_what_a_method_cannot_honour_is_refused_by_name(method):
    day = four_customers({"reload_s": 60}, drones=2)
    day["customers"][1] |= {"time_windows": [window(0, 900)], "skip_penalty": 5}
    with pytest.raises(UnsupportedFeature) as refusal:
        tandem.solve(day, {"method": method})
    expected = {"trucks[0].reload_s", "customers[1].time_windows" if method in SURVEY else "customers[1].skip_penalty"}
    expected |= {"trucks[0].drones.count"} if method in ("naive", "sa01", *LP) else set()
    assert {fault.path for fault in refusal.value.faults} == expected
    assert all(repr(method) in fault.message for fault in refusal.value.faults)


@pytest.mark.parametrize("method", ["auto", "search", "savings", "granular", "two_step"])
def test_a_parameter_that_the_method_does_not_use_is_refused(method):
    with pytest.raises(UnsupportedFeature, match=f"options.parameters.cooling_ratio: method '{method}' does not use"):
        tandem.solve(four_customers(), {"method": method, "parameters": {"cooling_ratio": 0.9}})


def test_bad_parameters_are_named():
    with pytest.raises(InvalidInput) as refusal:
        tandem.solve(four_customers(), {"method": "sa01", "parameters": {"cooling_ratio": 1, "level_move": 5}})
    faults = dict(refusal.value.faults)
    assert set(faults) == {"options.parameters.cooling_ratio", "options.parameters.level_move"}
    assert "level_moves" in faults["options.parameters.level_move"]
    with pytest.raises(UnsupportedFeature, match="gravity_power: the centre of gravity needs a location"):
        tandem.solve(tabled(EVEN), {"method": "sa01", "parameters": {"gravity_power": 4}})


def test_every_parameter_belongs_to_some_method():
    assert {name for method in METHODS.values() for name in method.parameters} == set(Parameters.model_fields)
