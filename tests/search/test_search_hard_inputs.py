"""Inputs that break routing services, and the right result for each."""

import pytest

import tandem
from tests.builders import SPEEDS, four_customers, instance, place, window
from tests.search.searching import actions, flown, left_out, solved


def on_matrix(customers, grid, **fields):
    places = ["depot", *(customer["id"] for customer in customers)]
    road = {"source": "matrix", "places": places, "duration_s": grid}
    return instance(customers, profiles={**SPEEDS, "road": road}, **fields)


@pytest.mark.parametrize(("drones", "sorties", "missing"), [(1, [["island"]], {}), (0, [], {"island": "unreachable"})])
def test_a_place_with_no_road_is_flown_to_or_left_out(drones, sorties, missing):
    customers = [place("a", 1000, 0, served_by="truck"), place("island", 0, 1000)]
    plan = solved(on_matrix(customers, [[0, 100, None], [100, 0, None], None], drones=drones))

    assert (flown(plan), left_out(plan)) == (sorties, missing)


def test_a_one_way_ring_is_found_although_no_stop_can_be_served_alone():
    grid = [[0 if i == j else 10 if j == (i + 1) % 5 else None for j in range(5)] for i in range(5)]
    plan = solved(on_matrix([place(name, 0, 0) for name in "abcd"], grid, drones=0), 20_000)

    assert [at for _, at in actions(plan)] == list("abcd")


def test_a_stop_is_kept_on_the_truck_when_it_is_the_quick_way_to_the_next():
    customers = [place("b", 100, 0), place("c", 200, 0, served_by="truck", time_windows=[window(0, 200)])]
    plan = solved(on_matrix(customers, [[0, 100, 10_000], [100, 0, 100], [100, 100, 0]]))

    assert actions(plan) == [("serve", "b"), ("serve", "c")]


def test_fractions_of_a_second_are_kept():
    customers = [place("a", 0, 0), place("b", 0, 0)]
    plan = solved(on_matrix(customers, [[0, 12.7, 20], [20, 0, 0.4], [0.4, 20, 0]], drones=0))

    assert plan.summary.objective == pytest.approx(13.5)


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"time_windows": [window(0, 1)]}, "window_closed"),
        ({"demand": 99}, "too_heavy"),
        ({"time_windows": [window(6000, 7000)]}, "past_shift"),
    ],
)
def test_one_impossible_stop_changes_nothing_for_the_others(fields, reason):
    day = four_customers({"capacity": 10, "shift": window(0, 5000)})
    alone = solved(day)
    day["customers"].append(place("odd", 1000, 1000, **fields))
    plan = solved(day)

    assert left_out(plan) == {"odd": reason}
    assert plan.summary.objective == pytest.approx(alone.summary.objective)


def test_as_many_as_possible_are_served_when_not_all_can_be():
    near = [place(f"near{i}", 1000, 0, time_windows=[window(100, 100)]) for i in range(3)]
    plan = solved(instance([place("lone", -500, 0, time_windows=[window(50, 50)]), *near], drones=0))

    assert left_out(plan) == {"lone": "unknown"}


def test_the_one_valid_assignment_of_two_narrow_windows_is_found():
    depots = [place("depot", 0, 0), place("yard", 3000, 0)]
    trucks = [{"id": "one", "start": "depot"}, {"id": "two", "start": "yard"}]
    customers = [
        place("a", 1000, 0, time_windows=[window(200, 200)]),
        place("b", -2500, 0, time_windows=[window(250, 250)]),
    ]
    plan = solved(instance(customers, depots=depots, trucks=trucks))

    assert [actions(plan, route) for route in (0, 1)] == [[("serve", "b")], [("serve", "a")]]


@pytest.mark.parametrize("count", [0, 1, 20])
def test_customers_who_all_live_at_the_depot_take_no_time(count):
    plan = solved(instance([place(f"c{i}", 0, 0) for i in range(count)]))

    assert (plan.summary.objective, plan.unassigned) == (0, [])


def test_a_wind_faster_than_the_drone_leaves_the_work_to_the_truck():
    plan = solved(four_customers(airspace={"wind": {"speed_mps": 300, "from_deg": 135}}))

    assert (plan.sorties, plan.summary.objective) == ([], pytest.approx(1800))


def test_a_returned_plan_evaluates_to_the_same_objective():
    day = four_customers(drone={"endurance_s": 500, "launch_s": 20}, drones=2)
    plan = solved(day)
    evaluation = tandem.evaluate(day, plan.model_dump(mode="json"))

    assert evaluation.feasible
    assert evaluation.plan.summary.objective == pytest.approx(plan.summary.objective)
