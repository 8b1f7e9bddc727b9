"""Who may serve whom, and where a truck may stop, launch and recover."""

from ..data import HALT, LATER_STOP, MEETING, NONE, SAME_STOP, SERVE, Node, Plan, Problem, Vehicle, vehicle_of
from ..travel import has_points
from .load import can_lift, drone_overload, parcel_of


def may_drive_to(s: Problem, vehicle: Vehicle, c: int) -> bool:
    """Whether a truck may serve a customer."""
    return vehicle.serves and s.places[c].by_truck and (not s.has_skills or vehicle.meets[s.goods[c].needs])


def has_skills_to_fly(s: Plan, vehicle: Vehicle, position: int, c: int) -> bool:
    """Whether a drone that leaves from a position has a customer's skills. A robot has those of the microhub there."""
    if not s.has_skills:
        return True
    meets = s.microhubs[s.stocks[position].hub].meets if vehicle.is_robot else vehicle.meets
    return meets[s.goods[c].needs] and vehicle.drone.meets[s.goods[c].drone_needs]


def may_fly_to(s: Plan, vehicle: Vehicle, position: int, c: int) -> bool:
    """Whether a drone that leaves from a position may serve a customer."""
    can_carry = can_lift(s, vehicle.drone, c) if s.has_goods else drone_overload(s, vehicle.drone, parcel_of(s, c)) == 0
    return s.places[c].by_drone and can_carry and has_skills_to_fly(s, vehicle, position, c)


def may_take_over(s: Plan, vehicle: Vehicle, n: int) -> bool:
    """Whether another truck may take over an event as it is."""
    node = s.nodes[n]
    if node.kind & MEETING:
        old = vehicle_of(s, node)
        return vehicle.drone_count >= old.drone_count and vehicle.drone.number == old.drone.number
    if node.kind == SERVE:
        return may_drive_to(s, vehicle, n)
    return not node.kind & HALT


def may_recover(vehicle: Vehicle, at_same_stop: bool) -> bool:
    """Whether a sortie may be recovered at the stop of its launch, or at another."""
    return vehicle.recover != (LATER_STOP if at_same_stop else SAME_STOP)


def may_fly_between(s: Problem, origin: int, goal: int) -> bool:
    """Whether a sortie may begin and end at those positions."""
    return s.depot_round_trips or not (0 <= origin < s.depot_count and 0 <= goal < s.depot_count)


def is_pad(s: Problem, vehicle: Vehicle, position: int, a: int, b: int) -> bool:
    """Whether drones may be launched and recovered at a place, or at an en-route point between `a` and `b`."""
    if position < 0:
        return has_points(s, vehicle.profile, a, b)
    return vehicle.is_robot or s.places[position].is_pad


def may_leave(s: Problem, vehicle: Vehicle, before: Node, after: Node) -> bool:
    """Whether the truck may drive somewhere else between two events."""
    if before.glued or (before.awaited and not may_recover(vehicle, False)):
        return False
    return after.new_stop or (before.place >= 0 and (s.revisits or before.place < s.depot_count))


def _follows_corridor(s: Plan, before: Node, after: Node, place: int) -> bool:
    ranks = vehicle_of(s, before).ranks
    if place >= s.first_customer or ranks[place] == NONE:
        return False
    if not after.new_stop:
        return s.routes[before.route].legs == 0
    return ranks[before.place] < ranks[place] and (after.place < s.depot_count or ranks[place] < ranks[after.place])


def stops_at(s: Plan, r: int, place: int) -> bool:
    """Whether a route has an event on the list of a place."""
    n = s.nodes[place].next_here
    while n != NONE and s.nodes[n].route != r:
        n = s.nodes[n].next_here
    return n != NONE


def may_stop(s: Plan, gap: int, place: int) -> bool:
    """Whether the rules let an event at that place, other than a service, into a gap."""
    before = s.nodes[gap]
    after, vehicle = s.nodes[before.next], vehicle_of(s, before)
    if place == before.place or place == after.place:
        return not before.glued
    if vehicle.is_stationary or not may_leave(s, vehicle, before, after):
        return False
    if vehicle.has_corridor:
        return _follows_corridor(s, before, after, place)
    return s.revisits or place < s.depot_count or (place < s.first_customer and not stops_at(s, before.route, place))


def may_tow(s: Plan, gap: int, first: int, last: int) -> bool:
    """Whether a truck that may stop at `first` in a gap may go on from there to `last`."""
    before = s.nodes[gap]
    after, vehicle = s.nodes[before.next], vehicle_of(s, before)
    if vehicle.has_corridor and vehicle.ranks[first] >= vehicle.ranks[last]:
        return False
    returns = first == after.place or last == before.place
    return may_stop(s, gap, last) and (not returns or (s.revisits and not vehicle.has_corridor))


def may_park(s: Plan, h: int, site: int) -> bool:
    """Whether a microhub may stand at a place."""
    return site == s.microhubs[h].home or (s.places[site].is_parking and s.stocks[site].hub == NONE)
