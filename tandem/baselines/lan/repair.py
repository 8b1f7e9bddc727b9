"""Makes a valid plan of any tour, and finds flights for customers that a solution leaves out."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from tandem.baselines.lan.engine import Engine
from tandem.baselines.lan.kernels.timing import TOLERANCE_S
from tandem.baselines.lan.problem import Flight, Problem, Solution
from tandem.model import amounts

_NEAREST_STOPS = 10


def valid_route(problem: Problem, tour: list[int], should_stop: Callable[[], bool]) -> list[int]:
    """The tour without the customers that it reaches too late, which are then put back wherever they fit."""
    route = _punctual_part(problem, tour)
    waiting = sorted(set(tour) - set(route), key=lambda customer: (problem.close_s[customer], customer))
    while waiting:
        # Without the triangle inequality, one customer can open the way to another.
        left = [customer for customer in waiting if should_stop() or not _insert(problem, route, customer)]
        if len(left) == len(waiting):
            break
        waiting = left
    return route


def _punctual_part(problem: Problem, tour: list[int]) -> list[int]:
    places = np.array(tour)
    onward_s = problem.road.seconds(places[:-1], places[1:]).tolist()
    home_s = problem.road.seconds(places, problem.end).tolist()
    route, clock_s, kept = [problem.start], problem.start_s, 1
    for position, customer in enumerate(tour[1:-1], 1):
        follows = route[-1] == tour[position - 1]
        arrival_s = clock_s + (onward_s[position - 1] if follows else float(problem.road.seconds(route[-1], customer)))
        if _within(arrival_s, problem.close_s.item(customer)):
            clock_s = max(arrival_s, problem.open_s.item(customer)) + problem.service_s.item(customer)
            route.append(customer)
            kept = len(route) if _within(clock_s + home_s[position], problem.end_s) else kept
    return [*route[:kept], problem.end]


def _within(seconds: float, limit_s: float) -> bool:
    return seconds < math.inf and seconds <= limit_s + TOLERANCE_S / 2


def _insert(problem: Problem, route: list[int], customer: int) -> bool:
    """Put a customer where it adds the least driving and makes nobody late, if there is such a place."""
    places = np.array(route)
    before, after = places[:-1], places[1:]
    drive_s = np.nan_to_num(problem.road.seconds(before, after), posinf=0.0)  # Only an empty route can lack a way.
    busy_s = np.concatenate([[0.0], np.cumsum(problem.service_s[before] + drive_s)])
    open_s, close_s = problem.open_s[places], problem.close_s[places]
    open_s[0], close_s[-1] = problem.start_s, problem.end_s
    start_s = busy_s + np.maximum.accumulate(open_s - busy_s)
    latest_s = busy_s + np.minimum.accumulate((close_s - busy_s)[::-1])[::-1]
    in_s, out_s = problem.road.seconds(before, customer), problem.road.seconds(customer, after)
    arrival_s = start_s[:-1] + problem.service_s[before] + in_s
    next_s = np.maximum(arrival_s, problem.open_s[customer]) + problem.service_s[customer] + out_s
    fits = np.isfinite(next_s) & (arrival_s <= problem.close_s[customer]) & (next_s <= latest_s[1:])
    if fits.any():
        route.insert(1 + int(np.where(fits, in_s + out_s - drive_s, np.inf).argmin()), customer)
    return bool(fits.any())


def with_extra_flights(engine: Engine, solution: Solution, should_stop: Callable[[int], bool]) -> Solution:
    """The solution with a flight to each customer left out, such as one with no road, wherever that is valid.

    `should_stop` is given the number of flights so far.
    """
    problem, served = engine.problem, set(solution.customers)
    room = amounts.limit(problem.truck.capacity) - problem.demands[solution.customers].sum()
    for customer in sorted(set(problem.customers) - served, key=lambda c: (problem.close_s[c], c)):
        if not problem.flyable[customer] or problem.demands[customer] > room:
            continue
        best, best_s = solution, math.inf
        for flight in _free_flights(problem, solution, customer):
            if should_stop(len(solution.flights)):
                return best
            trial, makespan_s = engine.with_holds(problem.solution(solution.route, [*solution.flights, flight]))
            if makespan_s < best_s:
                best, best_s = trial, makespan_s
        if best is not solution:
            solution, room = best, room - problem.demands[customer]
    return solution


def _free_flights(problem: Problem, solution: Solution, customer: int) -> Iterator[Flight]:
    """Flights from the start and from stops near the customer, at times when a drone is aboard."""
    assert problem.kind is not None
    parts, last = solution.parts, (len(solution.route) - 1) * solution.parts
    away_s = [problem.travel.flight(problem.kind, place, customer).seconds for place in solution.route]
    stops = sorted({0, *np.argsort(away_s, kind="stable")[:_NEAREST_STOPS].tolist()})
    in_use = 1 + max((flight.drone for flight in solution.flights), default=-1)
    for drone in range(min(in_use + 1, problem.drone_count)):
        ends = [point for flight in solution.flights if flight.drone == drone for point in flight[1:3]]
        for first, final in zip([0, *ends[1::2]], [*ends[::2], last], strict=True):
            near = [stop * parts for stop in stops if first - parts <= stop * parts <= final + parts]
            for launch in sorted({min(max(point, first), final) for point in near}):
                for recover in sorted({launch, min(launch + parts, final), min(launch + 2 * parts, final)}):
                    yield Flight(drone, launch, recover, customer)
