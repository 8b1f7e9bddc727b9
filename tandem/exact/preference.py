"""Turning a model to the order among plans of one value, which `Score` gives."""

from collections.abc import Sequence

from tandem.check.score import Score
from tandem.exact.builder import total, weighted
from tandem.exact.formulation import Formulation
from tandem.exact.goal import Goal
from tandem.exact.units import NOISE

_DISTANCE_STEPS = 2**20
"""The model tells distances apart by this fraction of the distance of the plan that it starts from."""
_MOST_DETOUR = 64
"""A truck fewer outweighs this multiple of that distance. The weights then stay well inside CP-SAT's 62 bits."""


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
