"""Which node stands for what. Each route, microhub and flight has nodes of its own."""

from tandem.native import inline_kernel
from tandem.search.kernels.problem import NONE, Carrier, Drone
from tandem.search.kernels.solution import Flight, Node
from tandem.search.kernels.state import NEIGHBOURS, Search


@inline_kernel
def start_of(s: Search, r: int) -> int:
    """A route's first event."""
    return s.first_end_node + 2 * r


@inline_kernel
def end_of(s: Search, r: int) -> int:
    """A route's last event."""
    return s.first_end_node + 2 * r + 1


@inline_kernel
def hitch_of(s: Search, h: int) -> int:
    """A microhub's hitch; its park and its replenish have the next two numbers."""
    return s.first_hub_node + 3 * h


@inline_kernel
def replenish_of(s: Search, h: int) -> int:
    """The event that stocks a microhub."""
    return s.first_hub_node + 3 * h + 2


@inline_kernel
def launch_of(s: Search, head: int) -> int:
    """A sortie's launch."""
    return s.first_flight_node + 2 * head


@inline_kernel
def recovery_of(s: Search, head: int) -> int:
    """A sortie's recovery; unused if it is homing."""
    return s.first_flight_node + 2 * head + 1


@inline_kernel
def last_flight(s: Search, head: int) -> int:
    """The flight with which a sortie ends."""
    while s.flights[head].next != NONE:
        head = s.flights[head].next
    return head


@inline_kernel
def carrier_of(s: Search, node: Node) -> Carrier:
    """Whose route a node is on."""
    return s.carriers[node.route]


@inline_kernel
def drone_of(s: Search, flight: Flight) -> Drone:
    """What flies a flight."""
    return s.carriers[flight.route].drone


@inline_kernel
def neighbour(s: Search, place: int, rank: int) -> int:
    """The place that is `rank`-th nearest, counting from 0 up to `near_count`."""
    return s.near[place * NEIGHBOURS + rank]
