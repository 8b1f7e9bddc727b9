"""Warnings for instances that are valid but suspect."""

import pytest

from tandem.model import instance_warnings, parse_instance
from tests.builders import SPEEDS, four_customers, instance, place, zone


def warnings(data):
    return [(notice.code, notice.path) for notice in instance_warnings(parse_instance(data))]


def located(*points):
    depot, *customers = ({"id": str(n), "location": {"lat": lat, "lon": lon}} for n, (lat, lon) in enumerate(points))
    return instance(customers, {"start": "0"}, depots=[depot])


def test_a_plain_instance_has_none():
    assert warnings(four_customers()) == warnings(located((60.1, 24.9), (60.2, 24.8))) == []


def test_the_built_in_road_is_an_estimate():
    assert warnings(four_customers(profiles={})) == [("estimated_road_times", "profiles.road")]


@pytest.mark.parametrize(
    ("odd", "code"), [((24.9, 60.1), "swapped_coordinates"), ((0, 0), "zero_location"), ((48.1, 11.6), "far_location")]
)
@pytest.mark.parametrize("others", [0, 2])
def test_an_odd_location_is_named(odd, code, others):
    data = located((60.1, 24.9), odd, *[(60.2, 24.8)] * others)
    assert warnings(data) == [(code, "customers[0].location")]


def test_all_swapped_into_the_antarctic_are_named_then_counted():
    found = instance_warnings(parse_instance(located(*[(-74.0, 40.7)] * 14)))
    assert [notice.code for notice in found] == ["swapped_coordinates"] * 11
    assert found[-1].message == "and 4 more of this kind"


def test_an_id_mistyped_in_a_matrix():
    road = {"source": "matrix", "places": ["depot", "A"], "duration_s": [[0, 1], [1, 0]]}
    assert warnings(instance([place("a", 1, 1)], profiles=SPEEDS | {"road": road})) == [
        ("unlisted_place", "customers[0]")
    ]


def test_zones_that_a_profile_cannot_go_around():
    air = {"source": "manhattan", "speed_mps": 9}
    airspace = {"no_fly_zones": [zone("z", (1, 1), (2, 1), (1, 2))]}
    found = warnings(four_customers(profiles=SPEEDS | {"air": air}, airspace=airspace))
    assert found == [("zones_not_routed", "airspace.no_fly_zones")]


def test_wind_faster_than_the_drone():
    data = four_customers(airspace={"wind": {"speed_mps": 25, "from_deg": 0}})
    assert warnings(data) == [("strong_wind", "airspace.wind.speed_mps")]


@pytest.mark.parametrize(
    ("fields", "path"),
    [
        ({"sites": [place("s", 1, 1, batteries=0)]}, "sites[0].batteries"),
        ({"rules": {"en_route": {"stop_s": 5}}}, "rules.en_route"),
        ({"objective": {"cost": 1}}, "objective.cost"),
        ({"objective": {}}, "objective"),
        ({"truck": {"drones": None}}, "drone_types[0]"),
        ({"profiles": SPEEDS | {"roads": SPEEDS["road"]}}, "profiles.roads"),
        ({"drone": {"kind": "ground"}, "airspace": {"wind": {"speed_mps": 1, "from_deg": 0}}}, "airspace"),
    ],
)
def test_a_field_without_effect_is_named(fields, path):
    assert warnings(four_customers(**fields)) == [("no_effect", path)]
