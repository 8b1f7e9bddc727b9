"""Whether no-fly zones keep a drone from a customer that lies outside them."""

import numpy as np

from tandem.check.bounds import Reach
from tandem.model import DroneType, InvalidInput
from tandem.travel import Leg, Travel

_SLACK = 0.99
"""A plan may shave a corner, and in latitude and longitude a line is not quite the quickest way."""


def trip_round_zones(travel: Travel, kind: DroneType, reach: Reach, at: int) -> Leg | None:
    """A lower bound on the cruise of a charge that goes to a place and keeps out of the zones, where one is known."""
    if reach.starts is None or reach.ends is None:
        return None
    try:
        detours = travel.detours(kind)
    except InvalidInput:  # too many corners to route round, which does not keep a given plan from being checked
        return None
    if detours is None:
        return None
    seconds, metres = (
        _SLACK * float(grid[reach.starts, at].min(initial=np.inf) + grid[at, reach.ends].min(initial=np.inf))
        for grid in detours.table
    )
    return Leg(seconds, metres)
