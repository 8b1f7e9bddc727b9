"""Where in a gap a drone can be launched or recovered: ticks along the leg, 0 at its start and `parts` at its end."""

from tandem.native import inline_kernel
from tandem.search.kernels.legs import has_points
from tandem.search.kernels.problem import Carrier
from tandem.search.kernels.solution import SERVE, Node
from tandem.search.kernels.state import Search


@inline_kernel
def tick_range(carrier: Carrier, before: Node, after: Node) -> tuple[int, int]:
    """The first and last tick of a gap."""
    low = max(0, -before.place)
    if not after.new_stop:
        return low, low
    return low, (carrier.parts if after.place >= 0 else max(low, -after.place))


@inline_kernel
def last_tick(after: Node, high: int) -> int:
    """Meeting just before a service that takes no time is the same as just after, so it is not tried."""
    return high - (after.kind == SERVE and after.busy_s + after.wait_s == 0 and not after.glued)


@inline_kernel
def position_at(before: Node, after: Node, tick: int, low: int, high: int) -> int:
    return before.place if tick == low else after.place if tick == high else -tick


@inline_kernel
def is_pad(s: Search, carrier: Carrier, position: int, a: int, b: int) -> bool:
    if position < 0:
        return s.mood.stops_en_route and has_points(s, carrier.way, a, b)
    return carrier.is_robot or s.places[position].is_pad
