"""A survey's area and road from GeoJSON."""

import pytest

from tandem import InvalidInput
from tandem.survey.geojson import without_geojson

RING, HOLE, ROAD = (
    [[8, 47], [9, 47], [9, 48], [8, 47]],
    [[8.7, 47.2], [8.8, 47.2], [8.8, 47.3]],
    [[8, 46, 410], [9, 46]],
)


def survey_shapes(document):
    return without_geojson({"area": document, "road": document})


def collection(*shapes):
    features = [{"type": "Feature", "geometry": {"type": kind, "coordinates": at}} for kind, at in shapes]
    return {"type": "FeatureCollection", "features": [*features, {"type": "Feature", "geometry": None}]}


def test_single_part_multis_holes_heights_and_markers_are_read():
    shapes = survey_shapes(collection(("Point", [0, 0]), ("MultiLineString", [ROAD]), ("MultiPolygon", [[RING, HOLE]])))
    assert shapes["road"] == [{"lon": 8, "lat": 46}, {"lon": 9, "lat": 46}]
    assert (len(shapes["area"]), [len(hole) for hole in shapes["holes"]]) == (4, [3])


@pytest.mark.parametrize(
    ("document", "words"),
    [
        (collection(("Polygon", [RING])), "road: must hold exactly one LineString, and holds 0"),
        (
            collection(("MultiPolygon", [[RING], [HOLE]]), ("LineString", ROAD)),
            "area: must hold exactly one Polygon, and holds 2",
        ),
        (collection(("Polygon", RING), ("LineString", ROAD)), r"area\[0\]: must be \[longitude, latitude\]"),
        (collection(("polygon", [RING]), ("LineString", ROAD)), "not 'polygon'"),
        ({"type": ["FeatureCollection"]}, "type: must be one of"),
    ],
)
def test_anything_else_is_refused(document, words):
    with pytest.raises(InvalidInput, match=words):
        survey_shapes(document)
