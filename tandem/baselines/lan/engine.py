"""The memory of one run of the kernels, and the commands on it."""

import math
import time
from collections.abc import Callable, Iterator
from random import Random
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tandem.baselines.lan import compiled
from tandem.baselines.lan.kernels import state as records
from tandem.baselines.lan.kernels.chance import FIRST_MODULUS, SECOND_MODULUS
from tandem.baselines.lan.problem import Flight, Problem, Solution
from tandem.model import ManhattanProfile, StraightProfile
from tandem.model.limits import or_infinite
from tandem.native import address_of, block_of
from tandem.native.structures import structure_of
from tandem.travel.geometry import EARTH_RADIUS_M, straight_m
from tandem.travel.legs import Floats

_MAX_TABLED_PLACES = 1_000
"""With more places, working a line out each time is quicker than building and reading a table."""
_BATCH_S = 0.02
_SETTINGS = ("window_penalty", "flight_penalty", "cooling_ratio", "end_temperature_s", "level_moves")
_FLIGHT_FIELDS = Flight._fields


class Engine:
    """Holds a tour, a trial solution and the best solution."""

    def __init__(self, problem: Problem, parameters: dict[str, Any], seed: int) -> None:
        compiled.prepare()
        self.problem, self.random = problem, Random(seed)
        self._kept: list[NDArray[Any]] = []
        self._block = block_of(records.State, 1)
        self.state: Any = structure_of(records.State).from_address(address_of(self._block))
        self._allocate()
        self._describe_places(parameters["gravity_power"])
        self._describe_vehicles()
        for name in _SETTINGS:
            setattr(self.state, name, parameters[name])
        self.state.first_seed = self.random.randrange(1, FIRST_MODULUS)
        self.state.second_seed = self.random.randrange(1, SECOND_MODULUS)

    def begin(self, method: int, tour: list[int], end_marks: list[int] | None = None) -> None:
        """Start a method from a tour, which is transformed once."""
        state = self.state
        self._tour[: len(tour)], self._end_marks[:] = tour, end_marks or 0
        state.method, state.length, state.temperature_s = method, len(tour), 0.0
        state.best.makespan_s = state.least_cost = math.inf
        self._run(records.BEGIN)

    def batches(self, command: int, iterations: float, should_stop: Callable[[], bool]) -> Iterator[None]:
        """Repeat a command, pausing every few hundredths of a second, until it ends or is stopped."""
        state, size = self.state, 1
        state.iterations = 0
        while state.iterations < iterations and not should_stop():
            state.batch, started_s = int(min(size, iterations - state.iterations)), time.monotonic()
            if self._run(command) < state.batch:
                return
            size = size * 4 if time.monotonic() - started_s < _BATCH_S / 4 else max(1, size // 2)
            yield

    def repeat(self, command: int, iterations: float, should_stop: Callable[[], bool]) -> None:
        """Run `batches` to the end."""
        for _ in self.batches(command, iterations, should_stop):
            pass

    def tour(self) -> list[int]:
        """The current tour."""
        return list(self._tour[: self.state.length].tolist())

    def best(self) -> Solution | None:
        """The best feasible solution since `begin`."""
        best, (route, flights) = self.state.best, self._solutions["best"]
        if math.isinf(best.makespan_s):
            return None
        rows = flights[list(_FLIGHT_FIELDS)][: best.flight_count].tolist()
        return self.problem.solution(route[: best.stops].tolist(), [Flight(*row) for row in rows])

    def best_flight_count(self) -> int:
        """How many flights the best solution has."""
        return 0 if math.isinf(self.state.best.makespan_s) else int(self.state.best.flight_count)

    def time(self, solution: Solution) -> float:
        """The makespan of a solution; infinite if it breaks a rule."""
        trial, (route, flights), count = self.state.trial, self._solutions["trial"], len(solution.flights)
        trial.stops, trial.parts, trial.flight_count = len(solution.route), solution.parts, count
        route[: trial.stops], flights = solution.route, flights[:count]
        for name, column in zip(_FLIGHT_FIELDS, zip(*solution.flights, strict=True), strict=False):
            flights[name] = column
        numbers, drones = np.arange(count), flights["drone"]
        flights["previous"] = np.where(np.diff(drones, prepend=records.NONE), records.NONE, numbers - 1)
        flights["next"] = np.where(np.diff(drones, append=records.NONE), records.NONE, numbers + 1)
        self._run(records.TIME_TRIAL)
        return math.inf if trial.late_s or trial.excess_s else float(trial.makespan_s)

    def events(self) -> list[int]:
        """The flights of the solution last timed, in the order of their launches and recoveries."""
        return list(self._events[: self.state.event_count].tolist())

    def with_holds(self, solution: Solution) -> tuple[Solution, float]:
        """A solution whose launches are held back where a drone would wait past its endurance, and its makespan."""
        makespan_s, trial, held = self.time(solution), self.state.trial, set()
        while trial.excess_s and not trial.late_s:
            number = next(number for number in self.events() if trial.flights[number].excess_s)
            if number in held:
                break
            held.add(number)
            timed, flights = trial.flights[number], list(solution.flights)
            flights[number] = flights[number]._replace(hold_s=timed.launched_s - self.state.launch_s + timed.excess_s)
            solution = self.problem.solution(solution.route, flights)
            makespan_s = self.time(solution)
        return solution, makespan_s

    def _run(self, command: int) -> int:
        return compiled.run_command(self.state, address_of(self._block), command)

    def _attach(self, owner: NDArray[Any], name: str, item: Any, count: int) -> NDArray[Any]:
        """Point a field at new memory, and keep that alive."""
        block = block_of(item, count)
        owner[name] = address_of(block)
        self._kept.append(block)
        return block

    def _allocate(self) -> None:
        state, drones = self._block, max(1, self.problem.drone_count)
        stops = len(self.problem.customers) + 2
        positions = 3 * stops  # SA_02 has two markers for each customer.
        self._tour = self._attach(state, "tour", "i8", positions)
        self._end_marks = self._attach(state, "end_marks", "i8", drones)
        self._events = self._attach(state, "events", "i8", 2 * stops)
        self._attach(state, "drones", records.Drone, drones)
        for name, item in {"picked": "i8", "ranks": "i8", "anchored": "?", "draws": "i8", "along_s": "f8"}.items():
            self._attach(state, name, item, positions)
        self._solutions = {}
        for name in ("trial", "best"):
            solution = self._attach(state, name, records.Solution, 1)
            route = self._attach(solution, "route", "i8", stops)
            self._solutions[name] = route, self._attach(solution, "flights", records.Flight, stops)

    def _describe_places(self, gravity_power: float) -> None:
        problem, travel = self.problem, self.problem.travel
        places = self._attach(self._block, "places", records.Place, len(travel.places))
        places["x"], places["y"] = (np.radians(travel.points) if travel.geographic else travel.points).T
        for name in ("open_s", "close_s", "service_s", "drone_service_s", "flyable"):
            places[name] = getattr(problem, name)
        places["weight"] = _gravity_weights(problem, gravity_power)

    def _describe_vehicles(self) -> None:
        problem, state, kind = self.problem, self.state, self.problem.kind
        for name in ("start_s", "end_s", "parts", "stop_s", "drone_count", "later_stop"):
            setattr(state, name, getattr(problem, name))
        self._describe_way("road", problem.truck.profile)
        if kind is not None:
            self._describe_way("air", kind.profile)
            state.launch_s, state.recover_s = kind.launch_s, kind.recover_s
            state.climb_s, state.endurance_s = kind.takeoff_s + kind.landing_s, or_infinite(kind.endurance_s)

    def _describe_way(self, name: str, profile_name: str) -> None:
        travel = self.problem.travel
        way, profile = self._attach(self._block, name, records.Way, 1), travel.instance.profile(profile_name)
        if isinstance(profile, StraightProfile | ManhattanProfile):
            flat = records.MANHATTAN if isinstance(profile, ManhattanProfile) else records.STRAIGHT
            way["metric"], unit_m = (records.SPHERE, EARTH_RADIUS_M) if travel.geographic else (flat, 1.0)
            way["seconds_per_unit"] = unit_m * profile.detour_factor / profile.speed_mps
            if len(travel.places) > _MAX_TABLED_PLACES:
                return
        way["columns"] = len(travel.places)
        self._attach(way, "table", "f8", len(travel.places) ** 2)[:] = travel.table(profile_name).seconds.ravel()


def _gravity_weights(problem: Problem, power: float) -> Floats:
    """Strategy 2: a power of each place's distance from the mean of the depot and customers, over its mean."""
    points = problem.travel.points
    if power and problem.flyable.any():
        metres = straight_m(points[[problem.start, *problem.customers]].mean(axis=0), points, problem.travel.geographic)
        weights = metres**power
        if mean := weights[problem.flyable].mean():
            return np.asarray(weights / mean)
    return np.ones(len(points))
