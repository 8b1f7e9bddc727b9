"""The arithmetic of duration segments. `merge` is associative, so a route can be summed up in pieces of any size."""

import math

from ..data import DurationSegment
from .violation import over

AT_ONCE = DurationSegment(0.0, 0.0, math.inf, 0.0)  # takes no time, and can begin at any time from second 0


def merge(first: DurationSegment, second: DurationSegment) -> DurationSegment:
    """One segment after another."""
    warp = over(first.earliest_end - second.latest_start)
    return DurationSegment(
        first.duration + second.duration - warp,
        max(first.earliest_end - warp + second.duration, second.earliest_end),
        min(first.latest_start, second.latest_start + warp - first.duration),
        first.warp + second.warp + warp,
    )


def join(one: DurationSegment, other: DurationSegment) -> DurationSegment:
    """Two segments that begin together, such as a truck's and its drone's, up to when both have ended."""
    return DurationSegment(
        max(one.duration, other.duration),
        max(one.earliest_end, other.earliest_end),
        min(one.latest_start, other.latest_start),
        one.warp + other.warp,
    )


def then(segment: DurationSegment, seconds: float) -> DurationSegment:
    """A segment, followed by something that has no window."""
    duration, earliest_end, latest_start, warp = segment
    return DurationSegment(duration + seconds, earliest_end + seconds, latest_start, warp)


def preceded(segment: DurationSegment, seconds: float) -> DurationSegment:
    """A segment, preceded by something that has no window. Negative seconds shorten its first leg."""
    duration, earliest_end, latest_start, warp = segment
    return DurationSegment(duration + seconds, earliest_end, latest_start - seconds, warp)


def within(segment: DurationSegment, opens_s: float, closes_s: float) -> DurationSegment:
    """A segment whose end must lie in a window."""
    return merge(segment, DurationSegment(0.0, opens_s, closes_s, 0.0))


def branch(segment: DurationSegment) -> DurationSegment:
    """A copy of a segment that will be joined with it again, and so must not repeat its time warp."""
    return DurationSegment(segment.duration, segment.earliest_end, segment.latest_start, 0.0)


def end_when_begun(segment: DurationSegment, begin_s: float) -> float:
    """When a segment ends if it begins at that time."""
    return max(min(begin_s, segment.latest_start) + segment.duration, segment.earliest_end)


def finish_of(segment: DurationSegment) -> float:
    """The earliest end of a segment, with its time warp paid back."""
    return segment.earliest_end + segment.warp


def best_start(segment: DurationSegment) -> float:
    """The earliest start at which a segment waits as little as it can."""
    return min(segment.latest_start, segment.earliest_end - segment.duration)


def least_duration(segment: DurationSegment) -> float:
    """How long a segment takes from its best start."""
    return finish_of(segment) - best_start(segment)
