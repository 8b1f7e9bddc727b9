"""Trips: the parts of a truck's route between reloads, each with its own load and length."""

from tandem.native import follow

from ..data import END, RELOAD, Plan, Problem, Vehicle, Violation, start_of
from ..edit import edit_node, edit_trip, mark_dirty
from ..rules import NO_VIOLATION, add_violation, load_of, range_violation, truck_overload


def trip_violation(s: Problem, vehicle: Vehicle, load: float, metres: float) -> Violation:
    """Of a trip with that load and length."""
    return Violation(truck_overload(s, vehicle, load), 0.0, range_violation(vehicle, metres))


def reload_time(s: Problem, vehicle: Vehicle, place: int, metres: float) -> float:
    """How long a reload takes after a trip of that length, with the charging."""
    return vehicle.reload_s + metres * s.places[place].charge_pace


def sum_trips(s: Plan, r: int) -> None:
    """Work out the load and length of each trip of a truck that reloads, and how long the reload after it takes."""
    vehicle, first, violation = s.routes[r].vehicle, start_of(s, r), NO_VIOLATION
    load = metres = 0.0
    for n in follow(s.nodes, first):
        node = s.nodes[n]
        load += load_of(s, node)
        metres += node.leg_m
        if node.kind == RELOAD and node.busy_s != reload_time(s, vehicle, node.place, metres):
            mark_dirty(s, n).busy_s = reload_time(s, vehicle, node.place, metres)
        if node.kind & (RELOAD | END):
            edit_trip(s, first).load, s.trips[first].metres = load, metres
            violation = add_violation(violation, trip_violation(s, vehicle, load, metres), 1)
            first, load, metres = n, 0.0, 0.0
        if node.trip != first:
            edit_node(s, n).trip = first
    s.routes[r].trip_violation = violation
