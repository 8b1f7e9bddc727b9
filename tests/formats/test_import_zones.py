"""No-fly zones from GeoJSON."""

import pytest
import shapely
from import_support import FLEET, ONE_STOP, faults, imported, warnings
from zone_samples import collection, feature

SQUARE = [[11, 50, 120], [12, 50, 120], [12, 51, 120], [11, 51, 120], [11, 50, 120]]
HOLE = [[11.4, 50.4], [11.6, 50.4], [11.5, 50.6], [11.4, 50.4]]


def zones(document, fleet=FLEET):
    return imported(ONE_STOP, fleet, document).instance.airspace.no_fly_zones


def test_each_polygon_is_a_zone_with_a_name_of_its_own_beside_those_of_the_fleet():
    fleet = FLEET | {"airspace": {"no_fly_zones": [zones({"type": "Polygon", "coordinates": [HOLE]})[0].model_dump()]}}
    document = collection(
        feature("MultiPolygon", [[SQUARE], [HOLE]], NAME="Base"), feature("Polygon", [HOLE]) | {"id": 7}
    )
    found = zones(document, fleet)
    assert [zone.id for zone in found] == ["zone", "Base", "Base #2", "7"]
    assert found[1].polygon[1].model_dump() == {"lat": 50, "lon": 12}
    assert len(fleet["airspace"]["no_fly_zones"]) == 1


def test_a_circle_lies_within_its_zone():
    (zone,) = zones(feature("Point", [11, 60], radius=1000))
    metres = shapely.Polygon([((at.lon - 11) * 111_195 / 2, (at.lat - 60) * 111_195) for at in zone.polygon])
    assert metres.exterior.distance(shapely.Point(0, 0)) == pytest.approx(1000, abs=1)


def test_holes_and_other_shapes_are_reported():
    document = collection(feature("Polygon", [SQUARE, HOLE]), feature("LineString", HOLE))
    hole, line, no_drones = warnings(ONE_STOP, FLEET, document)
    assert no_drones.startswith("fleet: airspace: has no effect")
    assert hole.startswith("zones: features[0]: a zone has no holes")
    assert line.startswith("zones: features[1]: a LineString is no zone")


@pytest.mark.parametrize(
    ("document", "fault"),
    [
        ([], "zones: must be a GeoJSON object"),
        ({"type": "FeatureCollection"}, "zones: features: must be a list"),
        (feature("Point", [11, 50]), "zones: holds no polygon"),
        (feature("Point", [11, 50], radius="wide"), "zones: its radius must be a number"),
        (
            collection(feature("Polygon", [[[0, 0], [1, 1], [1, 0], [0, 1]]])),
            "zones: features[0].polygon: must enclose",
        ),
        (collection(feature("Polygon", [[[50, 120], *HOLE]])), "zones: features[0].polygon[0].lat: must be at most 90"),
        (collection() | {"crs": {"properties": {"name": "EPSG:3857"}}}, "zones: crs: is not longitude and latitude"),
    ],
)
def test_a_faulty_zone_points_at_its_feature(document, fault):
    (found,) = faults(ONE_STOP, FLEET, document)
    assert found.startswith(fault)


def test_zones_do_not_hide_a_faulty_airspace():
    assert faults(ONE_STOP, FLEET | {"airspace": 0}, feature("Polygon", [HOLE])) == [
        "fleet: airspace: must be an object, not 0"
    ]
