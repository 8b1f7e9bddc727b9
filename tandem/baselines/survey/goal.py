"""What one routing search is asked for."""

from dataclasses import dataclass

from tandem.baselines.survey.problem import Problem
from tandem.baselines.survey.timetable import METRES_PER_KM, SECONDS_PER_HOUR


@dataclass(frozen=True)
class Prices:
    """The objective of the routing model, in the units of the instance's."""

    metre: float = 0.0
    second: float = 0.0
    flight: float = 0.0
    longest_metre: float = 0.0
    """Modification C."""
    longest_second: float = 0.0


@dataclass(frozen=True)
class Goal:
    """A routing problem over the stops and some of the waypoints."""

    waypoints: list[int]
    launches: list[int]
    """V: the flights that each stop may launch."""
    range_m: float
    """Modification A."""
    penalties: dict[int, float]
    """Modification B: the price of leaving a waypoint out. Any other costs more than all else together."""
    prices: Prices
    onward: bool = False
    """Whether a flight may end at a later stop."""


def prices_of(problem: Problem) -> Prices:
    """The instance's objective, as far as flights decide it.

    The makespan depends on the timetable, so it is estimated: the flying time shared among the drones, the longest
    flight, for which the others' drones wait, and the driver's handling.
    """
    weights, kind, drones = problem.weights, problem.kind, problem.truck.drone_count
    per_second = weights.makespan + weights.cost * problem.truck.cost_per_hour / SECONDS_PER_HOUR
    return Prices(
        metre=weights.cost * kind.cost_per_km / METRES_PER_KM,
        second=per_second / drones,
        flight=weights.cost * kind.cost_per_sortie + per_second * (kind.launch_s + kind.recover_s),
        longest_metre=weights.longest_sortie,
        longest_second=per_second * (1 - 1 / drones),
    )


def penalties_of(problem: Problem) -> dict[int, float]:
    """For each optional waypoint, its penalty less the surcharge that leaving it out saves."""
    return {
        place: max(0.0, customer.skip_penalty - problem.weights.cost * customer.drone_surcharge)
        for place, customer in problem.customers.items()
        if customer.skip_penalty is not None
    }
