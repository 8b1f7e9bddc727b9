"""The reasons given for a customer left out: the cause where one is proven, and never a false one."""

import pytest

import tandem
from tandem.check.reasons import explain
from tandem.model import parse_instance
from tandem.travel import Travel
from tests.builders import SPEEDS, instance, place, window, zone

BATTERY = {"energy_j": 19_999, "power": [{"payload_kg": 0, "cruise_w": 100}]}
ZONE = {"no_fly_zones": [zone("z", (1000, -500), (3000, -500), (2000, 500))]}
DRONE_ONLY = {"served_by": "drone"}


def reasons(customer=None, others=(), **settings):
    """The codes for customer `x`, which is 200 s from the depot by truck and 100 s by drone."""
    data = instance([place("x", 2000, 0, **(customer or {})), *others], **settings)
    return [reason.code for reason in tandem.evaluate(data, {}).plan.unassigned[0].reasons]


def matrix(grid):
    return SPEEDS | {"road": {"source": "matrix", "places": ["depot", "x", "y"], "duration_s": grid}}


@pytest.mark.parametrize(
    ("customer", "settings", "codes"),
    [
        ({"demand": 9}, {"truck": {"capacity": 8}}, ["too_heavy"]),
        ({"time_windows": [window(0, 99)]}, {}, ["window_closed"]),
        ({"time_windows": [window(0, 150)], "demand": 2}, {"drone": {"capacity": 1}}, ["window_closed", "too_heavy"]),
        ({"time_windows": [window(900, 999)]}, {"truck": {"shift": window(0, 950)}}, ["past_shift"]),
        ({}, {"horizon_s": 199}, ["past_horizon"]),
        ({}, {"truck": {"range_m": 3999}, "drones": 0}, ["out_of_range"]),
        (DRONE_ONLY, {"drone": {"range_m": 3999}}, ["out_of_range"]),
        (DRONE_ONLY, {"drone": {"endurance_s": 199}}, ["out_of_range"]),
        (DRONE_ONLY, {"drone": {"battery": BATTERY}}, ["out_of_range"]),
        (DRONE_ONLY, {"airspace": ZONE}, ["in_no_fly_zone"]),
        (DRONE_ONLY, {"airspace": {"wind": {"speed_mps": 25, "from_deg": 270}}}, ["unreachable"]),
        (DRONE_ONLY, {"drones": 0}, ["no_drone"]),
        ({"served_by": "truck"}, {"truck": {"corridor": ["s"]}, "sites": [place("s", 1, 1)]}, ["no_truck"]),
        ({}, {"drones": 0, "profiles": {"road": {"source": "graph", "edges": []}}}, ["unreachable"]),
        ({"time_windows": [window(0, 98)]}, {"rules": {"launch_at": ["en_route"]}}, ["window_closed"]),
        ({"demand": 2}, {"truck": {"capacity": 3}, "others": [place("y", 1, 1, demand=2)]}, ["fleet_capacity"]),
        ({"skip_penalty": 1}, {}, ["optional"]),
    ],
)
def test_a_proven_cause(customer, settings, codes):
    assert reasons(customer, **settings) == codes


@pytest.mark.parametrize(
    ("customer", "settings"),
    [
        ({"time_windows": [window(0, 100)]}, {}),
        ({}, {"horizon_s": 200}),
        ({}, {"airspace": ZONE}),
        (DRONE_ONLY, {"drone": {"range_m": 200}, "others": [place("y", 1900, 0)]}),
        (DRONE_ONLY, {"drone": {"range_m": 2000}, "sites": [place("s", 1500, 0, uses=["dock"])]}),
        ({"demand": 9}, {"truck": {"capacity": 8}, "sites": [place("s", 1500, 0, uses=["dock"])]}),
        ({}, {"truck": {"range_m": 1500, "reload_s": 0}, "drones": 0, "sites": [place("s", 1500, 0, uses=["dock"])]}),
    ],
)
def test_no_cause_is_claimed_for_a_customer_that_could_be_served(customer, settings):
    assert reasons(customer, **settings) == ["unknown"]


@pytest.mark.parametrize(
    ("grid", "codes"),
    [
        ([[0, 10_000, 100], [1, 0, 1], [1, 100, 0]], ["unknown"]),
        ([[0, None, 100], [None, 0, 1], [1, 100, 0]], ["unknown"]),
        ([[0, 10_000, 101], [1, 0, 1], [1, 100, 0]], ["window_closed"]),
        ([[0, 1, 1], [None, 0, None], [1, 1, 0]], ["unreachable"]),
    ],
)
def test_a_detour_may_beat_the_direct_leg(grid, codes):
    assert reasons({"time_windows": [window(0, 200)]}, [place("y", 1, 1)], drones=0, profiles=matrix(grid)) == codes


@pytest.mark.parametrize(("uses", "codes"), [(["parking"], ["unknown"]), (["launch"], ["out_of_range"])])
def test_a_microhub_may_be_towed_into_range(uses, codes):
    settings = {
        "sites": [place("old", 0, 100, uses=["parking"]), place("new", 1900, 0, uses=uses)],
        "microhubs": [{"id": "hub", "site": "old", "drones": {"type": "quad", "count": 1}}],
    }
    assert reasons(DRONE_ONLY, drones=0, drone={"range_m": 200}, **settings) == codes


def test_later_plans_for_one_instance_get_their_own_reasons():
    customers = [
        place("heavy", 1, 1, demand=9),
        place("light", 2, 2),
        place("late", 9e3, 0, time_windows=[window(0, 1)]),
    ]
    travel = Travel(parse_instance(instance(customers, {"capacity": 8})))
    first, both = (explain(travel, travel.instance.customers[:count]) for count in (1, 3))
    assert [entry.reasons[0].code for entry in (*first, *both)] == [
        "too_heavy",
        "too_heavy",
        "unknown",
        "window_closed",
    ]
