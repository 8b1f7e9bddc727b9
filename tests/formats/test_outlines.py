import math

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from tandem.formats.outlines import corner_count, simplify_outwards


def star(rng):
    size = rng.integers(5, 200)
    angles = (np.arange(size) + rng.uniform(0, 0.9, size)) * math.tau / size
    return shapely.Polygon(rng.uniform(50, 3000, (size, 1)) * np.column_stack([np.cos(angles), np.sin(angles)]))


def winding_corridor(rng):
    return shapely.LineString(rng.normal(0, 300, (25, 2)).cumsum(axis=0)).buffer(rng.uniform(1, 80), quad_segs=2)


def grid_cells(rng):
    """Right angles, holes, and corners in line."""
    cells = shapely.union_all([shapely.box(*low, *(low + 100)) for low in rng.integers(0, 8, (50, 2)) * 100])
    return max(shapely.get_parts(cells), key=shapely.area)


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.sampled_from([star, winding_corridor, grid_cells]), st.integers(0, 10**6), st.integers(4, 60))
def test_a_simplified_outline_covers_the_original_within_the_limit(shape, seed, limit):
    original = shape(np.random.default_rng(seed))
    outline = simplify_outwards(original, limit)
    assert outline.is_valid
    assert outline.covers(original)
    assert corner_count(outline) <= limit
    assert not outline.interiors


@pytest.mark.parametrize("limit", [8, 12, 24, 50])
def test_a_circle_grows_little_more_than_the_regular_polygon_round_it(limit):
    circle = shapely.Point(0, 0).buffer(1000, quad_segs=180)
    least_growth = limit * math.tan(math.pi / limit) / math.pi - 1
    assert simplify_outwards(circle, limit).area / circle.area - 1 < 1.5 * least_growth


def test_a_deep_bay_stays_open():
    horseshoe = shapely.LineString([(0, 3000), (0, 0), (3000, 0), (3000, 3000)]).buffer(200)
    assert not simplify_outwards(horseshoe, 10).intersects(shapely.Point(1500, 1500))


def test_an_outline_within_the_limit_is_kept_and_a_limit_of_three_is_otherwise_refused():
    triangle = shapely.Polygon([(0, 0), (5, 0), (0, 5)])
    assert simplify_outwards(triangle, 3) == triangle
    with pytest.raises(ValueError, match="fewer than 4"):
        simplify_outwards(shapely.box(0, 0, 1, 1), 3)
