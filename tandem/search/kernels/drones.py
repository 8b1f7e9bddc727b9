"""Which of a truck's drones flies which sortie."""

from tandem.native import kernel
from tandem.search.kernels.journal import edit_flight
from tandem.search.kernels.numbering import start_of
from tandem.search.kernels.problem import NO_LIMIT, NONE, Carrier
from tandem.search.kernels.solution import LAUNCH, RECOVER
from tandem.search.kernels.state import Search


@kernel
def _pick(s: Search, carrier: Carrier, homing: bool) -> int:
    """The drone for the next launch. `keys` holds each drone's sorties so far, and `picked` whether it is away."""
    drone = carrier.drone
    spreads = drone.max_sorties < NO_LIMIT and drone.fixed_cost == 0 and not homing
    best = NONE
    for k in range(carrier.drone_count):
        if s.picked[k] or s.keys[k] >= drone.max_sorties:
            continue
        if best == NONE or (s.keys[k] < s.keys[best] if spreads else s.keys[k] > s.keys[best]):
            best = k
    return best


@kernel
def number_drones(s: Search, r: int) -> tuple[int, int]:
    """Give each sortie of a route a drone. Returns how many drones fly, and how many sorties found none."""
    carrier = s.carriers[r]
    for k in range(carrier.drone_count):
        s.picked[k], s.keys[k] = 0, 0.0
    used, grounded, n = 0, 0, start_of(s, r)
    while n != NONE:
        node = s.nodes[n]
        if node.kind == LAUNCH:
            flight = s.flights[node.owner]
            has_left = flight.pinned and s.pins[n] < carrier.not_before_s
            k = flight.drone if has_left else _pick(s, carrier, flight.homing)
            if k != flight.drone:
                edit_flight(s, node.owner).drone = k
            if k == NONE:
                grounded += 1
            else:
                used += s.keys[k] == 0
                s.picked[k], s.keys[k] = 1, s.keys[k] + 1
        elif node.kind == RECOVER and s.flights[node.owner].drone != NONE:
            s.picked[s.flights[node.owner].drone] = 0
        n = node.next
    return used, grounded
