"""A truck's range, missing arcs, and the limits on how many stops, launches and dockings there may be."""

from ..data import RELOAD, Plan, Problem, Vehicle
from .violation import over


def arc_violation(s: Problem, seconds: float) -> float:
    """The violation of a leg that takes so long: none unless it is a missing arc."""
    return s.no_arc_s if seconds >= s.no_arc_s * (1 - 1e-9) else 0.0


def detour_violation(s: Problem, there_s: float, on_s: float, old_s: float) -> float:
    """What the missing arcs come to more if two legs replace one."""
    if not s.has_missing_arcs:
        return 0.0
    return arc_violation(s, there_s) + arc_violation(s, on_s) - arc_violation(s, old_s)


def range_violation(vehicle: Vehicle, metres: float) -> float:
    """The violation of a trip of that length."""
    return vehicle.profile.pace * over(metres - vehicle.range_m)


def halt_time(s: Problem, vehicle: Vehicle, kind: int, place: int, metres: float) -> float:
    """How long a reload or a charge takes, after a trip of that length."""
    return (vehicle.reload_s if kind == RELOAD else 0.0) + metres * s.places[place].charge_pace


def stop_violation(s: Problem, vehicle: Vehicle, legs: int) -> float:
    """The violation of a route with so many legs."""
    return s.fault_s * max(0, legs - vehicle.max_legs)


def launch_violation(s: Problem, vehicle: Vehicle, launches: int) -> float:
    """The violation of a route with so many launches."""
    return s.fault_s * max(0, launches - vehicle.max_launches)


def has_launch_left(s: Plan, position: int) -> bool:
    """Whether trucks may launch once more at a position. The search never passes this limit."""
    return not 0 <= position < s.first_customer or s.stocks[position].launches < s.places[position].max_launches


def has_battery_left(s: Plan, dock: int) -> bool:
    """Whether a dock can supply one more docking. The search never passes this limit."""
    return s.stocks[dock].dockings < s.places[dock].batteries
