"""Which of a truck's drones flies which sortie."""

from tandem.native import follow

from ..data import LAUNCH, NO_LIMIT, NONE, RECOVER, Vehicle, Workspace, start_of
from ..edit import edit_flight
from ..rules import drones_cost


def _pick(s: Workspace, vehicle: Vehicle, homing: bool) -> int:
    """The drone for the next launch: the busiest, or the least busy if only `max_sorties` is at stake."""
    drone, sorties = vehicle.drone, s.drone_sorties
    spreads = drone.max_sorties < NO_LIMIT and drones_cost(vehicle, 1) == 0 and not homing
    best = NONE
    for k in range(vehicle.drone_count):
        if s.drone_is_away[k] or sorties[k] >= drone.max_sorties:
            continue
        if best == NONE or (sorties[k] < sorties[best] if spreads else sorties[k] > sorties[best]):
            best = k
    return best


def number_drones(s: Workspace, r: int) -> tuple[int, int]:
    """Give each sortie of a route a drone. Returns how many drones fly, and how many sorties found none."""
    vehicle = s.routes[r].vehicle
    for k in range(vehicle.drone_count):
        s.drone_is_away[k], s.drone_sorties[k] = False, 0
    used = grounded = 0
    for n in follow(s.nodes, start_of(s, r)):
        node = s.nodes[n]
        if node.kind == LAUNCH:
            flight = s.flights[node.owner]
            has_left = flight.pinned and s.pins[n] < vehicle.not_before_s
            k = flight.drone if has_left else _pick(s, vehicle, flight.homing)
            if k != flight.drone:
                edit_flight(s, node.owner).drone = k
            if k == NONE:
                grounded += 1
            else:
                used += s.drone_sorties[k] == 0
                s.drone_is_away[k] = True
                s.drone_sorties[k] += 1
        elif node.kind == RECOVER and s.flights[node.owner].drone != NONE:
            s.drone_is_away[s.flights[node.owner].drone] = False
    return used, grounded
