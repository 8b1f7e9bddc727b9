"""The cost of a tour and of a solution (algorithms 3 and 6): delivery time plus weighted violations."""

import math

from tandem.baselines.lan.kernels.legs import hop_s, leg_s
from tandem.baselines.lan.kernels.state import NONE, Flight, Solution, State

BROKEN_S = 1e12
"""The lateness that stands for a missing way or a broken rule."""
TOLERANCE_S = 1e-7
_NEVER = 2**62


def _over(value: float, limit: float) -> float:
    return value - limit if value > limit + TOLERANCE_S else 0.0


def tour_cost(state: State) -> float:
    """The cost of the truck driving the whole tour. Markers are passed over."""
    clock_s, late_s, here = state.start_s, 0.0, state.tour[0]
    for position in range(1, state.length):
        target = state.tour[position]
        if target >= 0:
            drive_s, place = leg_s(state, state.road, here, target), state.places[target]
            if drive_s == math.inf:
                drive_s, late_s = 0.0, late_s + BROKEN_S
            clock_s += drive_s
            late_s += _over(clock_s, place.close_s)
            clock_s, here = max(clock_s, place.open_s) + place.service_s, target
    return clock_s + state.window_penalty * (late_s + _over(clock_s, state.end_s))


def _possible(solution: Solution, seconds: float) -> float:
    if seconds < math.inf:
        return seconds
    solution.late_s += BROKEN_S
    return 0.0


def _launch(state: State, solution: Solution, number: int, clock_s: float) -> float:
    flight = solution.flights[number]
    customer = state.places[flight.customer]
    flight.launched_s = max(clock_s, flight.hold_s) + state.launch_s
    reached_s = flight.launched_s + _possible(solution, hop_s(state, solution, flight.launch, flight.customer, True))
    solution.late_s += _over(reached_s, customer.close_s)
    back_s = _possible(solution, hop_s(state, solution, flight.recover, flight.customer, False))
    flight.arrival_s = max(reached_s, customer.open_s) + customer.drone_service_s + back_s
    state.drones[flight.drone].away = True
    state.events[state.event_count] = number
    state.event_count += 1
    return flight.launched_s


def _recover(state: State, solution: Solution, number: int, clock_s: float) -> float:
    flight = solution.flights[number]
    clock_s = max(clock_s, flight.arrival_s)
    flight.excess_s = _over(clock_s - flight.launched_s, state.endurance_s)
    solution.excess_s += flight.excess_s
    if state.later_stop and _at_one_stop(solution, flight):
        solution.late_s += BROKEN_S
    drone = state.drones[flight.drone]
    drone.flight, drone.away = flight.next, False
    state.events[state.event_count] = number
    state.event_count += 1
    return clock_s + state.recover_s


def _at_one_stop(solution: Solution, flight: Flight) -> bool:
    return flight.launch == flight.recover or (solution.stops == 2 and solution.route[0] == solution.route[1])


def _next_at(state: State, solution: Solution, point: int) -> int:
    """The flight to handle next at a point: the earliest to arrive, or else one to launch."""
    arriving, leaving = NONE, NONE
    for index in range(state.drone_count):
        drone = state.drones[index]
        if drone.flight == NONE:
            continue
        flight = solution.flights[drone.flight]
        if drone.away and flight.recover == point:
            if arriving == NONE or flight.arrival_s < solution.flights[arriving].arrival_s:
                arriving = drone.flight
        elif not drone.away and flight.launch == point and leaving == NONE:
            leaving = drone.flight
    return leaving if arriving == NONE else arriving


def _handle(state: State, solution: Solution, point: int, clock_s: float) -> float:
    """Recover drones as they arrive, each launched again at once if it leaves from here; then launch the others."""
    number = _next_at(state, solution, point)
    while number != NONE:
        flight = solution.flights[number]
        if state.drones[flight.drone].away:
            clock_s = _recover(state, solution, number, clock_s)
            if flight.next != NONE and solution.flights[flight.next].launch == point:
                clock_s = _launch(state, solution, flight.next, clock_s)
        else:
            clock_s = _launch(state, solution, number, clock_s)
        number = _next_at(state, solution, point)
    return clock_s


def _next_point(state: State, solution: Solution) -> int:
    point = _NEVER
    for index in range(state.drone_count):
        drone = state.drones[index]
        if drone.flight != NONE:
            flight = solution.flights[drone.flight]
            point = min(point, flight.recover if drone.away else flight.launch)
    return point


def time_solution(state: State, solution: Solution) -> None:
    """Set the makespan and violations of a solution. At a customer the truck serves before it turns to the drones."""
    solution.late_s, solution.excess_s, state.event_count = 0.0, 0.0, 0
    for index in range(state.drone_count):
        state.drones[index].flight, state.drones[index].away = NONE, False
    for number in range(solution.flight_count):
        if solution.flights[number].previous == NONE:
            state.drones[solution.flights[number].drone].flight = number
    clock_s, parts, reached, due = state.start_s, solution.parts, 0, _next_point(state, solution)
    for stop in range(solution.stops):
        origin, target = solution.route[max(stop - 1, 0)], solution.route[stop]
        part_s = _possible(solution, leg_s(state, state.road, origin, target)) / parts
        while due < stop * parts:
            clock_s = _handle(state, solution, due, clock_s + part_s * (due - reached) + state.stop_s)
            reached, due = due, _next_point(state, solution)
        clock_s += part_s * (stop * parts - reached)
        place, reached = state.places[target], stop * parts
        solution.late_s += _over(clock_s, place.close_s)
        clock_s = max(clock_s, place.open_s) + place.service_s
        if due == reached:
            clock_s = _handle(state, solution, due, clock_s)
            due = _next_point(state, solution)
    solution.makespan_s = clock_s
    solution.late_s += _over(clock_s, state.end_s)
