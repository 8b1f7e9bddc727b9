"""The survey methods: both proposals, modifications A to C, and the timetable."""

import pytest

from tandem.baselines.survey import run as survey_run
from tests.baselines.running import SURVEY, flights, left_out, solved, warnings
from tests.builders import instance, place, zone

COST = {"cost": 1}


def road(waypoints, stops_km=(0,), drones=2, site=None, objective=COST, **drone):
    """Stops along the x axis, and waypoints as {name: (x km, y km)} or with a third entry of fields."""
    sites = [place(f"s{km}", 1000 * km, 0, **(site or {})) for km in stops_km]
    return instance(
        [
            place(name, 1000 * x, 1000 * y, served_by="drone", **dict(*more))
            for name, (x, y, *more) in waypoints.items()
        ],
        {"corridor": [site["id"] for site in sites]},
        {"max_customers": 9, "cost_per_km": 1, **drone},
        drones,
        sites=sites,
        rules={"launch_at": ["site"]},
        objective=objective,
    )


def visits(plan):
    return sorted("".join(sorted(flight[1:-1])) for flight in flights(plan))


TWO_ARMS = {"a": (0, 4), "b": (3, 4)}
"""Together they make a flight of 12 km; apart, flights of 8 and 10 km."""


def test_each_waypoint_is_flown_from_its_own_stop_and_back():
    found = solved(road({"a": (0, 1), "b": (9, 1)}, (0, 5, 9)), "routing_mdvrp")
    assert (flights(found), found.summary.objective) == ([["s0", "a", "s0"], ["s9", "b", "s9"]], 4)


def test_with_pseudo_depots_a_flight_ends_further_on_and_never_goes_back():
    day = road({"a": (0, 1), "b": (2, 1), "c": (4, 1)}, (0, 4))
    found = solved(day, "routing_pseudo_depots")
    assert (flights(found), found.summary.objective) == ([["s0", "a", "b", "c", "s4"]], 6)
    assert solved(day, "routing_mdvrp").summary.objective > 7


def test_a_flight_ends_further_on_only_if_the_truck_gets_there_within_the_endurance():
    day = road({"a": (0, 1), "b": (2, 1), "c": (4, 1)}, (0, 4), endurance_s=399)  # The drive takes 400 s.
    assert all(flight[0] == flight[-1] for flight in flights(solved(day, "routing_pseudo_depots")))


def test_no_more_flights_go_on_than_there_are_drones():
    day = road({"a": (1, 2), "b": (3, 2), "c": (1, -2), "d": (3, -2)}, (0, 4), drones=1, max_customers=2, range_m=9000)
    found = solved(day, "routing_pseudo_depots")
    assert (sum(flight[0] != flight[-1] for flight in flights(found)), found.unassigned) == (1, [])


@pytest.mark.parametrize("method", SURVEY)
def test_modification_a_limits_each_flight_and_a_flight_may_use_all_of_it(method):
    one_launch = {"max_launches": 1}
    assert visits(solved(road(TWO_ARMS, range_m=12_000, site=one_launch), method)) == ["ab"]
    assert visits(solved(road(TWO_ARMS, range_m=11_999), method)) == ["a", "b"]
    assert len(solved(road(TWO_ARMS, range_m=11_999, site=one_launch), method).unassigned) == 1


@pytest.mark.parametrize("method", SURVEY)
def test_modification_b_leaves_out_what_costs_more_than_its_penalty(method):
    day = road({"a": (0, 4, {"skip_penalty": 8.5}), "b": (0, -4, {"skip_penalty": 7.5})})
    found = solved(day, method)
    assert (visits(found), found.summary.objective) == (["a"], 15.5)


@pytest.mark.parametrize("method", ["routing_mdvrp", "routing_pseudo_depots"])
def test_modification_c_trades_total_distance_for_the_longest_flight(method):
    # Flying apart adds 6 km, and takes 2,000 m off the longest flight.
    assert visits(solved(road(TWO_ARMS, objective={"cost": 1, "longest_sortie": 0.002}), method)) == ["ab"]
    assert visits(solved(road(TWO_ARMS, objective={"cost": 1, "longest_sortie": 0.004}), method)) == ["a", "b"]


def test_two_step_finds_the_least_longest_flight_and_then_the_fewest_drones():
    near = {"a": (1, 0), "b": (-1, 0), "c": (0, -1)}
    found = solved(road({"x": (0, 5), **near}, drones=4, objective={"makespan": 1}), "two_step", max_iterations=200)
    assert (found.summary.longest_sortie_m, found.summary.drones_used, visits(found)) == (10_000, 2, ["abc", "x"])


@pytest.mark.parametrize("method", SURVEY)
def test_drones_fly_again_from_a_stop_that_has_no_launch_limit(method):
    found = solved(road({name: (n, 1) for n, name in enumerate("abcde")}, max_customers=1), method)
    assert (found.summary.sorties, found.summary.drones_used) == (5, 2)


def test_a_launch_waits_if_another_drone_would_hover_past_its_endurance():
    def actions(endurance_s):
        day = road({"a": (0, 1), "b": (0, -1)}, max_customers=1, launch_s=120, endurance_s=endurance_s)
        return [step.action for step in solved(day, "routing_mdvrp").routes[0].steps[1:-1]]

    assert actions(120) == ["launch", "launch", "recover", "recover"]
    assert actions(119) == ["launch", "recover", "launch", "recover"]


def test_a_drone_with_a_fixed_cost_stays_aboard_if_another_can_do_its_flights():
    found = solved(road(TWO_ARMS, max_customers=1, fixed_cost=5), "routing_mdvrp")
    assert (found.summary.drones_used, found.summary.objective) == (1, 23)


@pytest.mark.parametrize("method", SURVEY)
def test_flights_go_round_zones_and_leave_out_what_is_inside(method):
    wall = zone("wall", (-500, 1000), (500, 1000), (500, 2000), (-500, 2000))
    found = solved(road({"a": (0, 3), "b": (0, 1.5)}) | {"airspace": {"no_fly_zones": [wall]}}, method)
    assert (len(found.sorties[0].steps[1].via), list(left_out(found))) == (2, ["b"])


def test_a_stop_that_the_truck_cannot_reach_is_passed_over():
    day = road({"a": (4, 1)}, (0, 4))
    day["profiles"]["road"] = {"source": "matrix", "places": ["depot", "s0"], "duration_s": [[0, 5], [5, 0]]}
    assert flights(solved(day, "routing_mdvrp")) == [["s0", "a", "s0"]]


@pytest.mark.parametrize("method", SURVEY)
def test_a_model_too_large_gives_the_starting_plan_with_a_warning(monkeypatch, method):
    monkeypatch.setattr(survey_run, "MAX_NODES", 2)
    found = solved(road(TWO_ARMS), method)
    assert (warnings(found), found.unassigned) == (["starting_plan"], [])


def test_an_error_in_a_callback_is_not_swallowed_by_the_solver():
    calls = iter(range(10**6))

    def should_stop():
        if next(calls) == 25:
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        solved(road(TWO_ARMS), "routing_mdvrp", should_stop, max_iterations=None)
