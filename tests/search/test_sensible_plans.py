"""The fleet is chosen on purpose, and plans of equal value come in the contract's order."""

import json
import math
from itertools import groupby, permutations
from pathlib import Path

import pytest

import tandem
from tandem import generate
from tests.builders import instance, place, plan, route, window
from tests.search.searching import actions, flown, solved

CASES = sorted(Path(__file__).with_name("cases").glob("*.json"))
COST = {"cost": 1}


def ring(count, radius=2000, **fields):
    angles = [2 * math.pi * i / count for i in range(count)]
    return [place(f"c{i}", radius * math.cos(a), radius * math.sin(a), **fields) for i, a in enumerate(angles)]


@pytest.mark.parametrize("file", CASES, ids=lambda file: file.stem)
def test_a_day_that_once_got_a_poor_plan(file):
    case = json.loads(file.read_text())
    day = case["instance"]
    result = solved(day, 200_000, threads=2)
    where = {customer["id"]: str(customer["location"]) for customer in day["customers"]}
    served = [[where[step.place] for step in each.steps if step.action == "serve"] for each in result.routes]
    figures = result.summary.model_dump() | {"visits": sum(len(list(groupby(places))) for places in served)}

    assert result.summary.outcome == "feasible"
    assert {name: figures[name] for name, limit in case["at_most"].items() if figures[name] > limit + 1e-6} == {}


@pytest.mark.parametrize("order", list(permutations(["vans", "lorry", "bikes"])))
def test_the_best_fleet_is_chosen_in_whatever_order_it_is_listed(order):
    kinds = {"vans": (4, 6, 30), "lorry": (1, 24, 100), "bikes": (12, 2, 12)}
    trucks = [
        {"id": f"{name}{i}", "start": "depot", "capacity": kinds[name][1], "fixed_cost": kinds[name][2]}
        for name in order
        for i in range(kinds[name][0])
    ]
    result = solved(instance(ring(24, demand=1), trucks=trucks, objective=COST), 10_000)

    assert ([each.truck for each in result.routes], result.summary.cost) == (["lorry0"], 100)


def test_a_route_goes_to_the_truck_of_a_better_depot_and_shift():
    depots = [place("depot", 0, 0), place("yard", 9000, 0)]
    trucks = [
        {"id": "far", "start": "depot", "cost_per_km": 1},
        {"id": "near", "start": "yard", "cost_per_km": 1, "fixed_cost": 15, "shift": window(600, 9000)},
    ]
    customers = [place(f"c{i}", 9000, 100 * i) for i in range(30)]
    day = instance(customers, depots=depots, trucks=trucks, objective=COST)
    stops = ", ".join(f"serve c{i}" for i in range(30))
    options = {"method": "search", "max_iterations": 3000, "threads": 1}
    result = tandem.solve(day, options, initial_plan=plan(route(f"start depot, {stops}, end depot", "far")))

    assert ([each.truck for each in result.routes], result.summary.cost) == (["near"], pytest.approx(15 + 5.8))


def test_of_two_plans_with_one_makespan_the_one_with_fewer_trucks_wins():
    customers = [*ring(6), place("late", 0, 3000, time_windows=[window(9000, 9500)])]
    trucks = [{"id": f"van{i}", "start": "depot"} for i in range(4)]

    assert len(solved(instance(customers, trucks=trucks), 20_000).routes) == 1


def test_no_drone_is_launched_for_a_customer_at_the_trucks_own_stop():
    customers = [place("a", 3000, 0), place("next-door", 3000, 0), place("b", 3000, 4000, served_by="truck")]
    result = solved(instance(customers, {"cost_per_km": 1}, {"cost_per_km": 2}, objective=COST))

    assert (result.sorties, result.summary.cost) == ([], pytest.approx(12))


def test_an_initial_plan_that_wanders_does_not_win_a_tie():
    corners = [place("a", 3000, 0), place("b", 3000, 4000), place("c", 0, 4000, time_windows=[window(9000, 9500)])]
    wandering = plan(route("start depot, serve b, serve a, serve c, end depot"))
    options = {"method": "search", "max_iterations": 2000, "threads": 1}
    result = tandem.solve(instance(corners, drones=0), options, initial_plan=wandering)

    assert actions(result) == [("serve", "a"), ("serve", "b"), ("serve", "c")]


def test_a_truck_puts_off_its_start_only_as_far_as_its_first_window_allows():
    customers = [
        place("a", 1000, 0, time_windows=[window(0, 700)]),
        place("b", 2000, 0, time_windows=[window(2000, 2100)]),
    ]
    result = solved(instance(customers, drones=0))

    assert (result.routes[0].steps[0].start_s, result.summary.truck_waiting_s) == pytest.approx((600, 1200))


@pytest.mark.parametrize(("may_hold", "seconds"), [(True, 700), (False, None)])
def test_a_drone_that_cannot_hover_for_long_is_held_at_its_customer(may_hold, seconds):
    battery = {"energy_j": 110_000, "power": [{"payload_kg": 0, "cruise_w": 400, "hover_w": 400}]}
    depots = [place("depot", 0, 0), place("yard", 4000, -3000)]
    customers = [place("a", 2000, 1500, served_by="drone"), place("b", 4000, 0, served_by="truck")]
    drone = {"battery": battery, "may_hold": may_hold}
    result = solved(instance(customers, {"end": "yard"}, drone, depots=depots, rules={"recover": "later_stop"}))

    if may_hold:
        assert (result.summary.makespan_s, result.sorties[0].steps[1].start_s) == pytest.approx((seconds, 275))
    else:
        assert flown(result) == []


@pytest.mark.parametrize("handling_s", [0, 10])
def test_a_depots_drones_share_their_round_trips_evenly(handling_s):
    """Round trips of 300, 300, 200, 200 and 200 s fit two drones in 600 s in one way only."""
    customers = [place(f"c{i}", x, 0, served_by="drone") for i, x in enumerate([3000, -3000, 2000, -2000, 2000])]
    result = solved(instance(customers, {"max_stops": 0}, {"launch_s": handling_s}, drones=2), 20_000)

    assert result.summary.makespan_s == pytest.approx(600 + 3 * handling_s)
    assert (len(result.routes), {sortie.drone for sortie in result.sorties}) == (1, {0, 1})


def test_a_plan_for_a_depots_drones_can_be_built_on():
    day = instance(ring(9, served_by="drone"), {"max_stops": 0}, drones=3)
    first = solved(day)
    again = tandem.solve(day, {"method": "search", "max_iterations": 0}, initial_plan=first)

    assert (again.summary.makespan_s, again.warnings) == (pytest.approx(600), [])


@pytest.mark.parametrize("threads", [1, 2])
def test_a_short_run_finds_that_drones_spare_vans(threads):
    """The first plan is mostly driven, and takes three vans. Two can carry the load, and one cannot."""
    day = generate.city(customers=290, seed=6)
    result = solved(day, 4000 * threads, threads=threads)

    assert sum(customer.demand for customer in day.customers) > day.trucks[0].capacity
    assert (len(result.routes), result.unassigned) == (2, [])
