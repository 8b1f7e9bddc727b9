"""Moves the ends of flights along the route: at random, and by shrinking and expanding (strategy 4)."""

from tandem.baselines.lan.kernels.chance import between
from tandem.baselines.lan.kernels.legs import hop_s, leg_s
from tandem.baselines.lan.kernels.state import NONE, Flight, Solution, State


def _earliest_launch(solution: Solution, flight: Flight) -> int:
    return 0 if flight.previous == NONE else solution.flights[flight.previous].recover


def _latest_recovery(solution: Solution, flight: Flight) -> int:
    return (solution.stops - 1) * solution.parts if flight.next == NONE else solution.flights[flight.next].launch


def shift_at_random(state: State, solution: Solution) -> None:
    """Move each launch and recovery to a random point nearby, short of the neighbouring customers."""
    reach = solution.parts - 1
    for number in range(solution.flight_count):
        flight = solution.flights[number]
        earliest = max(flight.launch - reach, _earliest_launch(solution, flight))
        flight.launch = between(state, earliest, min(flight.launch + reach, flight.recover - 1))
        latest = min(flight.recover + reach, _latest_recovery(solution, flight))
        flight.recover = between(state, max(flight.recover - reach, flight.launch + 1), latest)


def _truck_s(state: State, solution: Solution, point: int) -> float:
    """The truck's driving and service until it is free at a point."""
    stop, part = point // solution.parts, point % solution.parts
    free_s = state.along_s[stop] + state.places[solution.route[stop]].service_s
    return free_s if part == 0 else free_s + (state.along_s[stop + 1] - free_s) * part / solution.parts


def _waiting(state: State, solution: Solution, flight: Flight, launch: int, recover: int) -> tuple[float, float]:
    """How long the truck would wait for a flight between these points (below 0 the drone waits), and its length."""
    flying_s = hop_s(state, solution, launch, flight.customer, True) + state.places[flight.customer].drone_service_s
    flying_s += hop_s(state, solution, recover, flight.customer, False)
    driving_s = _truck_s(state, solution, recover) - _truck_s(state, solution, launch)
    return flying_s - driving_s, max(flying_s, driving_s)


def _shrink(state: State, solution: Solution, flight: Flight) -> None:
    """Bring the ends closer while the truck need not wait, or while that shortens a flight that is too long."""
    while flight.recover - flight.launch > 1:
        _, length_s = _waiting(state, solution, flight, flight.launch, flight.recover)
        later_s, later_length_s = _waiting(state, solution, flight, flight.launch + 1, flight.recover)
        sooner_s, sooner_length_s = _waiting(state, solution, flight, flight.launch, flight.recover - 1)
        if length_s > state.endurance_s and min(later_length_s, sooner_length_s) < length_s:
            later_s, sooner_s = later_length_s, sooner_length_s
        elif not min(later_s, sooner_s) <= 0:
            return
        if later_s < sooner_s:
            flight.launch += 1
        else:
            flight.recover -= 1


def _expand(state: State, solution: Solution, flight: Flight) -> None:
    """Move the ends apart, up to the drone's other flights and within its endurance, while the truck waits less."""
    waiting_s, _ = _waiting(state, solution, flight, flight.launch, flight.recover)
    while waiting_s > 0:
        launch, recover = flight.launch, flight.recover
        if launch > _earliest_launch(solution, flight):
            sooner_s, length_s = _waiting(state, solution, flight, launch - 1, recover)
            if sooner_s < waiting_s and length_s <= state.endurance_s:
                waiting_s, flight.launch = sooner_s, launch - 1
        if recover < _latest_recovery(solution, flight):
            later_s, length_s = _waiting(state, solution, flight, launch, recover + 1)
            if later_s < waiting_s and length_s <= state.endurance_s:
                waiting_s, flight.launch, flight.recover = later_s, launch, recover + 1
        if flight.recover - flight.launch == recover - launch:
            return


def shrink_and_expand(state: State, solution: Solution) -> None:
    """Shrink every flight, which makes room, and then expand every flight."""
    state.along_s[0] = 0.0
    for stop in range(1, solution.stops):
        origin = solution.route[stop - 1]
        drive_s = leg_s(state, state.road, origin, solution.route[stop])
        state.along_s[stop] = state.along_s[stop - 1] + state.places[origin].service_s + drive_s
    for number in range(solution.flight_count):
        _shrink(state, solution, solution.flights[number])
    for number in range(solution.flight_count):
        _expand(state, solution, solution.flights[number])
