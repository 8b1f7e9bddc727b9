"""Lan's heuristics do what the thesis describes."""

import os
import subprocess
import sys
import threading
from itertools import permutations
from pathlib import Path

import pytest

import tandem
from tandem.baselines.lan import compiled, engine
from tandem.generate import lan
from tests.baselines.running import HEURISTICS, driven, flights, solved, warnings
from tests.builders import four_customers, instance, place, plan, route, window

ANNEALERS = ["sa01", "sa02", "sa03"]
EN_ROUTE = {"launch_at": ["depot", "customer", "en_route"], "en_route": {"points_per_leg": 1}}


def makespan(*arguments, **options):
    return solved(*arguments, **options).summary.makespan_s


def spike(height_m, handling_s=0, **fields):
    """A road from `depot` to `yard`, 4 km east, with one customer off to the side of it."""
    depots = [place("depot", 0, 0), place("yard", 4000, 0)]
    drone = {"launch_s": handling_s, "recover_s": handling_s}
    return instance([place("c", 2000, height_m)], {"end": "yard"}, drone, depots=depots, **fields)


def test_savings_finds_the_shortest_tour_of_four_customers_and_flies_nothing():
    day = four_customers()
    tours = (plan(route(f"start depot, serve {', serve '.join(o)}, end depot")) for o in permutations("abcd"))
    found = solved(day, "savings", parameters={"two_opt_moves": 0})
    assert found.summary.makespan_s == min(tandem.evaluate(day, tour).plan.summary.makespan_s for tour in tours)
    assert found.sorties == []


def test_two_opt_moves_turn_the_savings_tour_to_meet_a_window():
    day = four_customers()
    day["customers"][1]["time_windows"] = [window(0, 500)]
    found, unmoved = solved(day, "savings"), solved(day, "savings", parameters={"two_opt_moves": 0})
    assert (driven(found)[0], warnings(found)) == ("b", [])
    assert (driven(unmoved)[0], warnings(unmoved), unmoved.unassigned) == ("b", ["starting_plan"], [])


@pytest.mark.parametrize("method", ["sa01", "sa03"])
def test_a_customer_is_flown_to_only_if_that_saves_more_than_the_handling(method):
    # The detour takes the truck 100 s.
    assert flights(solved(spike(1500, handling_s=49), method)) == [["depot", "c", "yard"]]
    assert flights(solved(spike(1500, handling_s=51), method)) == []


def test_sa01_flies_to_every_other_customer_and_sa03_shares_a_group_among_its_drones():
    depots = [place("depot", 0, 0), place("yard", 4000, 0)]
    zigzag = [place("a", 1000, 900), place("b", 2000, -900), place("c", 3000, 900)]
    alone = solved(instance(zigzag, {"end": "yard"}, depots=depots), "sa01", max_iterations=0)
    together = solved(instance(zigzag, {"end": "yard"}, drones=3, depots=depots), "sa03", max_iterations=0)
    assert (alone.summary.served_by_drone, len(driven(alone))) == (2, 1)
    assert (together.summary.drones_used, together.summary.makespan_s) == (3, 400)


def test_shrinking_brings_a_flight_within_its_endurance():
    day = spike(500, rules=EN_ROUTE | {"en_route": {"points_per_leg": 3}})
    day["drone_types"][0]["endurance_s"] = 250  # The whole leg takes the truck 400 s.
    for seed in range(5):
        found = solved(day, "sa03", seed=seed, max_iterations=0)
        assert (found.summary.makespan_s, warnings(found)) == (400, [])
        assert None in flights(found)[0]


def test_expanding_keeps_the_truck_from_waiting():
    road = [place(f"t{km}", 1000 * km, 0, served_by="truck") for km in range(1, 6)]
    depots = [place("depot", 0, 0), place("yard", 6000, 0)]
    found = solved(instance([*road, place("far", 2500, 3000)], {"end": "yard"}, depots=depots), "sa01")
    assert (found.summary.served_by_drone, found.summary.truck_waiting_s, found.summary.makespan_s) == (1, 0, 600)


def test_a_drone_that_is_recovered_is_launched_again_before_the_next_is_recovered():
    found = solved(lan(customers=40, side_miles=8, drones=3, points_per_leg=0), "sa03", max_iterations=None)
    drone_of = {sortie.id: sortie.drone for sortie in found.sorties}
    steps = [(step.place, step.action, drone_of.get(step.sortie)) for step in found.routes[0].steps]
    again = [
        n for n, (at, action, drone) in enumerate(steps) if action == "recover" and (at, "launch", drone) in steps[n:]
    ]
    assert len(again) > 3
    assert all(steps[n + 1] == (steps[n][0], "launch", steps[n][2]) for n in again)


def test_the_annealers_beat_the_truck_alone_and_the_naive_heuristic():
    days = [lan(customers=30, side_miles=8, seed=seed) for seed in range(3)]
    total = {method: sum(makespan(day, method, max_iterations=None) for day in days) for method in HEURISTICS}
    assert max(total["sa01"], total["sa03"]) < min(total["savings"], total["naive"], total["sa02"])


def test_the_schedule_follows_its_parameters():
    schedule = {"initial_temperature_s": 80, "cooling_ratio": 0.5, "end_temperature_s": 15, "level_moves": 7}
    assert solved(four_customers(), "sa01", parameters=schedule).summary.iterations == 3 * 7
    assert solved(four_customers(), "naive", parameters={"trials": 12}).summary.iterations == 12


def test_a_low_window_penalty_lets_the_tour_run_late():
    day = four_customers()
    day["customers"][1]["time_windows"] = [window(0, 500)]
    day["trucks"][0]["drones"]["count"] = 0
    assert warnings(solved(day, "sa01", parameters={"window_penalty": 0.01})) == ["cheapest_infeasible"]
    assert warnings(solved(day, "sa01", parameters={"window_penalty": 100})) == []


def test_a_low_flight_penalty_makes_an_overlong_flight_the_cheapest():
    day = lan(customers=12, side_miles=8)
    assert warnings(solved(day, "naive", parameters={"flight_penalty": 1e-3})) == ["cheapest_infeasible"]
    assert warnings(solved(day, "naive", parameters={"flight_penalty": 1e6})) == []


@pytest.mark.parametrize("method", ["naive", *ANNEALERS])
def test_the_centre_of_gravity_sends_the_drone_to_outlying_customers(method):
    day = lan(customers=20, side_miles=5)
    away_m = {c.id: abs(complex(*c.location.point) - complex(*day.depots[0].location.point)) for c in day.customers}

    def mean_m(power):
        options = {"max_iterations": 3, "parameters": {"gravity_power": power, "two_opt_moves": 50}}
        flown = [flight[1] for seed in range(8) for flight in flights(solved(day, method, seed=seed, **options))]
        return sum(away_m[customer] for customer in flown) / len(flown)

    assert mean_m(4) > mean_m(0)


def test_a_customer_whom_only_a_held_drone_can_serve_gets_a_timed_launch():
    day = instance([place("c", 3000, 0, time_windows=[window(1000, 1000)])], drone={"endurance_s": 300}, horizon_s=1200)
    found = solved(day, "sa01")
    assert (flights(found), found.routes[0].steps[1].start_s) == ([["depot", "c", "depot"]], 850)


@pytest.mark.parametrize("geographic", [False, True])
def test_legs_worked_out_from_coordinates_are_those_of_the_table(monkeypatch, geographic):
    day = lan(customers=15, drones=2).model_dump()
    for stop in (*day["depots"], *day["customers"]) if geographic else ():
        stop["location"] = {"lat": 60 + stop["location"]["y"] / 1e5, "lon": 10 + stop["location"]["x"] / 1e5}
        day["profiles"]["road"]["source"] = "straight"
    monkeypatch.setattr(engine, "_MAX_TABLED_PLACES", 0)
    assert solved(day, "sa03").summary.sorties > 0


@pytest.mark.parametrize("method", HEURISTICS)
def test_python_and_machine_code_give_the_same_plan(monkeypatch, method):
    day = lan(customers=9, side_miles=8, drones=1 if method in ("naive", "sa01") else 2)
    parameters = {"two_opt_moves": 20} | ({"initial_temperature_s": 100} if method in ANNEALERS else {})
    native = solved(day, method, max_iterations=200, parameters=parameters)
    monkeypatch.setattr(compiled, "_loaded", threading.Event())
    monkeypatch.setattr(compiled, "prepare", lambda: None)
    monkeypatch.setattr(compiled, "PROGRAM", None)
    assert solved(day, method, max_iterations=200, parameters=parameters) == native


COLD_START = """
import subprocess, threading, tandem
from tandem.baselines.lan import compiled
from tandem.generate import lan

asked = threading.Event()
subprocess.run = lambda *_, **__: (asked.set(), threading.Event().wait())  # a compiler that never ends
plan = tandem.solve(lan(customers=8), {"method": "sa03", "time_limit_s": 0.2})
print(asked.wait(60), compiled.is_loaded(), plan.summary.outcome, plan.warnings[-1].code)
"""


def test_a_run_never_waits_for_the_compiler(tmp_path):
    environment = {**os.environ, "TANDEM_CACHE_DIR": str(tmp_path), "PYTHONPATH": str(Path(__file__).parents[2])}
    done = subprocess.run([sys.executable, "-c", COLD_START], env=environment, capture_output=True, text=True)
    assert done.stdout.split() == ["True", "False", "feasible", "not_compiled"], done.stderr
