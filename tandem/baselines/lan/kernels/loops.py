"""The loops of the methods, all on the 2-opt move, and the entry point. Each can be run in batches."""

import math

from tandem.baselines.lan.kernels.chance import between, uniform
from tandem.baselines.lan.kernels.state import (
    ANNEAL,
    BEGIN,
    IMPROVE_TOUR,
    SAMPLE_TEMPERATURE,
    TIME_TRIAL,
    TRY_RANDOM_FLIGHTS,
    State,
)
from tandem.baselines.lan.kernels.timing import BROKEN_S, time_solution, tour_cost
from tandem.baselines.lan.kernels.transforms import transform


def _reverse(state: State, first: int, last: int) -> None:
    while first < last:
        state.tour[first], state.tour[last] = state.tour[last], state.tour[first]
        first, last = first + 1, last - 1


def _two_opt(state: State) -> tuple[int, int]:
    """Reverse a random stretch between the depots, and return its ends."""
    if state.length < 4:
        return 0, 0
    first, last = between(state, 1, state.length - 2), between(state, 1, state.length - 3)
    if last >= first:
        last += 1
    first, last = min(first, last), max(first, last)
    _reverse(state, first, last)
    return first, last


def _try_tour(state: State) -> None:
    """Transform the tour, and keep the solution if it is feasible and the best so far."""
    trial, best = state.trial, state.best
    transform(state)
    time_solution(state, trial)
    cost = trial.makespan_s + state.window_penalty * trial.late_s + state.flight_penalty * trial.excess_s
    state.least_cost = min(state.least_cost, cost)
    if trial.late_s == 0 and trial.excess_s == 0 and trial.makespan_s < best.makespan_s:
        best.stops, best.parts, best.flight_count = trial.stops, trial.parts, trial.flight_count
        best.makespan_s = trial.makespan_s
        for stop in range(trial.stops):
            best.route[stop] = trial.route[stop]
        for number in range(trial.flight_count):
            best.flights[number] = trial.flights[number]


def _anneal(state: State) -> None:
    """One move of algorithm 2. Only a tour that equals or beats the best tour is given drones."""
    first, last = _two_opt(state)
    cost = tour_cost(state)
    if cost <= state.tour_cost:
        state.tour_cost = cost
        if cost <= state.best_tour_cost:
            state.best_tour_cost = cost
            _try_tour(state)
    elif uniform(state) < math.exp((state.tour_cost - cost) / state.temperature_s):
        state.tour_cost = cost
    else:
        _reverse(state, first, last)
    if (state.iterations + 1) % state.level_moves == 0:
        state.temperature_s *= state.cooling_ratio


def _probe(state: State, command: int) -> None:
    """One move that is undone, unless the command is to improve the tour and it does."""
    first, last = _two_opt(state)
    if command == TRY_RANDOM_FLIGHTS:
        _try_tour(state)
    else:
        cost = tour_cost(state)
        if command == IMPROVE_TOUR and cost < state.tour_cost:
            state.tour_cost = cost
            return
        deviation = abs(cost - state.tour_cost)
        if command == SAMPLE_TEMPERATURE and deviation < state.window_penalty * BROKEN_S / 2:
            state.temperature_s = max(state.temperature_s, deviation)
    _reverse(state, first, last)


def entry(state: State, command: int) -> int:
    """Carry out a command, and return the iterations made: fewer than `batch` once the annealing has ended."""
    if command == BEGIN:
        state.tour_cost = state.best_tour_cost = tour_cost(state)
        _try_tour(state)
        return 0
    if command == TIME_TRIAL:
        time_solution(state, state.trial)
        return 0
    for made in range(state.batch):
        if command != ANNEAL:
            _probe(state, command)
        elif state.temperature_s > state.end_temperature_s:
            _anneal(state)
        else:
            return made
        state.iterations += 1
    return state.batch
