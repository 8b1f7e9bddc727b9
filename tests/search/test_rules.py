"""The rules' own arithmetic, and that each rule has one home."""

import ast
import math
import random
from functools import reduce
from pathlib import Path

import pytest

from tandem.search import kernels
from tandem.search.kernels.data import DurationSegment
from tandem.search.kernels.rules import AT_ONCE, best_start, end_when_begun, least_duration, merge, preceded

HOMES = {
    "rules/load.py": "demand capacity",
    "rules/limits.py": "max_legs max_launches batteries",
    "rules/charge.py": "endurance_s usable_j max_customers power",
    "rules/costs.py": "cost_per_m cost_per_s cost_per_sortie fixed_cost surcharge",
    "rules/windows.py": "deadline_s",
    "rules/compatibility.py": "serves recover ranks revisits depot_round_trips is_parking",
}


def stops(seed):
    """Each is a leg, a window and a service."""
    draw = random.Random(seed)
    opens = sorted(draw.uniform(0, 300) for _ in range(6))
    return [(draw.uniform(0, 40), at, at + draw.uniform(0, 150), draw.uniform(0, 20)) for at in opens]


def segments(seed):
    return [preceded(DurationSegment(busy, opens + busy, closes, 0), leg) for leg, opens, closes, busy in stops(seed)]


def driven(seed, now):
    """The end and the time warp of a day that begins at that time."""
    warp = 0
    for leg, opens, closes, busy in stops(seed):
        warp += max(0, now + leg - closes)
        now = min(max(now + leg, opens), closes) + busy
    return now, warp


@pytest.mark.parametrize("seed", range(40))
def test_a_merged_segment_gives_the_times_of_driving_its_stops_one_by_one(seed):
    whole = reduce(merge, segments(seed), AT_ONCE)
    for begin in (0, 30, 100, 400):
        warp = whole.warp + max(0, begin - whole.latest_start)
        assert (end_when_begun(whole, begin), warp) == pytest.approx(driven(seed, begin))


@pytest.mark.parametrize("seed", range(40))
def test_segments_merge_alike_wherever_they_are_cut(seed):
    parts = segments(seed)
    for cut in range(1, len(parts)):
        assert merge(reduce(merge, parts[:cut]), reduce(merge, parts[cut:])) == pytest.approx(reduce(merge, parts))


def test_the_best_start_is_the_first_that_waits_least():
    early, late = DurationSegment(10, 10, 50, 0), DurationSegment(10, 210, math.inf, 0)

    assert (best_start(merge(early, late)), least_duration(merge(early, late))) == (50, 160)
    assert (best_start(merge(AT_ONCE, late)), least_duration(merge(AT_ONCE, late))) == (200, 10)


@pytest.mark.parametrize(("home", "fields"), HOMES.items())
def test_only_a_rules_home_reads_its_fields(home, fields):
    root = Path(kernels.__file__).parent
    for field in fields.split():
        readers = {
            file.relative_to(root).as_posix()
            for file in root.rglob("*.py")
            if any(getattr(node, "attr", None) == field for node in ast.walk(ast.parse(file.read_text())))
        }
        assert readers == {home}, field
