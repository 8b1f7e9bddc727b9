"""The order among plans of one value: fewer trucks, less distance, fewer arrivals at an address, fewer sorties."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from tandem.exact.builder import total, weighted
from tandem.exact.formulation import Formulation
from tandem.exact.goal import Goal
from tandem.exact.units import NOISE
from tandem.model import Instance, Plan, Route

_DISTANCE_STEPS = 2**20
"""The model tells distances apart by this fraction of the distance of the plan that it starts from."""
_MOST_DETOUR = 64
"""A truck fewer outweighs this multiple of that distance. The weights then stay well inside CP-SAT's 62 bits."""


@dataclass(frozen=True)
class Score:
    """What plans are compared by, the weightiest first."""

    missed: int
    """Mandatory customers left out."""
    objective: float
    trucks: int
    distance_m: float
    arrivals: int
    sorties: int

    @classmethod
    def of(cls, instance: Instance, plan: Plan) -> "Score":
        """The score of a plan that the checker has summed."""
        summary, left_out = plan.summary, {entry.customer for entry in plan.unassigned}
        assert summary is not None
        return cls(
            missed=sum(customer.skip_penalty is None and customer.id in left_out for customer in instance.customers),
            objective=summary.objective,
            trucks=summary.trucks_used,
            distance_m=summary.truck_distance_m + summary.drone_distance_m,
            arrivals=sum(map(_arrivals, plan.routes)),
            sorties=summary.sorties,
        )

    def beats(self, other: "Score") -> bool:
        """Whether it is the better by the first figure that differs by more than the noise of floating point."""
        for mine, theirs in zip(vars(self).values(), vars(other).values(), strict=True):
            if abs(mine - theirs) > NOISE * max(mine, theirs):
                return bool(mine < theirs)
        return False


def _arrivals(route: Route) -> int:
    """Places with one location are one address."""
    addresses = (step.location or step.place or step.en_route for step in route.steps)
    return sum(1 for _ in groupby(addresses))


def minimise_preference(formulation: Formulation, score: Score, hint: Sequence[int]) -> None:
    """Turn a model to the order among the plans whose objective is no worse than the score's."""
    builder, model = formulation.builder, formulation.builder.model
    tours = [tour for tour, _ in formulation.tours]
    fleets = [fleet for _, fleet in formulation.tours if fleet] + formulation.robots
    legs = [(arc.metres, arc.taken) for tour in tours for arc in tour.arcs]
    legs += [(choice.way.metres, choice.taken) for fleet in fleets for choice in fleet.choices()]
    stops = [stop.active for tour in tours for stop in tour.stops]

    budget = Goal(score.missed, score.objective * (1 + NOISE)).budget(builder.instance)
    model.add(total(builder.terms) <= builder.value.up(budget))

    unit_m = max(score.distance_m, 1.0) / _DISTANCE_STEPS
    most_units = _DISTANCE_STEPS * _MOST_DETOUR
    distance = weighted((round(min(metres / unit_m, most_units)), taken) for metres, taken in legs)
    per_stop = len(builder.customers) + 1
    per_unit = per_stop * (len(stops) + 1)
    per_truck = per_unit * most_units
    model.minimize(
        per_truck * total(tour.used for tour in tours)
        + per_unit * distance
        + per_stop * total(stops)
        + total(fleet.sorties for fleet in fleets)
    )
    for index, value in enumerate(hint):
        model.add_hint(model.get_int_var_from_proto_index(index), value)
