"""Real roads: resolves `engine` profiles and stored matrices into travel, and draws plans on the roads."""

from tandem.roads.drawing import draw, sketch
from tandem.roads.errors import EngineError, EngineUnavailable, Stopped
from tandem.roads.resolving import offer_en_route, resolve, road_warnings
from tandem.roads.session import Roads, current_roads
from tandem.roads.waiting import Waiter

__all__ = [
    "EngineError",
    "EngineUnavailable",
    "Roads",
    "Stopped",
    "Waiter",
    "current_roads",
    "draw",
    "offer_en_route",
    "resolve",
    "road_warnings",
    "sketch",
]
