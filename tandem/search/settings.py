"""The settings of the search. Each follows from a few measures of the instance, and none from a particular one."""

import math
from dataclasses import dataclass

from tandem.search.encode.encoding import Encoding
from tandem.search.kernels import data

_DIVISIBLE = 300  # customers beyond which twice the iterations on one plan gain more than the better of two plans


@dataclass(frozen=True)
class Settings:
    """Temperatures are in typical legs of the first plan."""

    kernels: dict[str, float]  # the fields of `data.Settings`
    priors: list[float]  # each operator's share of the time, before it adapts
    hot: float
    hottest: float  # each scout begins somewhere between `hot` and this
    warm: float  # the plan's shape is decided above this, and its details below
    whole_share: float  # the part of a cycle that cools the whole plan; the rest reheats regions
    region: int  # the customers in a region
    divides: bool  # whether threads share out the routes of one plan, rather than each cooling its own
    has_initial_plan: bool = False


def settings_for(encoding: Encoding, tours: int) -> Settings:
    """The settings for a plan that shares its customers among so many tours.

    One tour is mostly improved by small ruins and by moves. Among many, the question is who shares a tour, so more
    customers must move at once, and in strings. The longer the tours, the more heat it takes to change their shape.
    """
    fields, vehicles, customers = encoding.fields, encoding.fleet.vehicles, len(encoding.instance.customers)
    wages = fields["cost_weight"] * vehicles["cost_per_s"].mean()
    time_share = min(1.0, (fields["makespan_weight"] + wages) / fields["second_worth"])

    def blend(for_one_tour: float, for_many: float) -> float:
        return for_many + (for_one_tour - for_many) / tours**2

    ruin_share, string_share = blend(0.3, 0.7), blend(0.45, 0.85)
    priors = {
        data.STRINGS: ruin_share * string_share,
        data.NEAREST: ruin_share * (1 - string_share),
        data.TWO_SEEDS: 0.2 if vehicles["is_stationary"].any() else blend(0, 0.02),
        data.MOVE: (1 - ruin_share) * (1 - 0.8 * encoding.paired_share),
        data.CHANGE_STOPS: 0.15 if fields["has_sites"] else 0.03,
        data.CHANGE_START: 0.01 * (fields["has_traffic"] and fields["minds_waiting"]),
        data.CHANGE_VEHICLE: 0.05 * (fields["type_count"] > 1),
        data.EMPTY_ROUTE: 0.005 * (len(vehicles) > 1),
        data.OPEN_ROUTE: 0.03 * (len(vehicles) > 1),
    }
    kernels = {
        "max_removed": min(round(blend(8, 18) / (1 + encoding.paired_share / 2)), max(4, customers // 2)),
        "max_string": blend(8, 13),
        "string_share": string_share,
        "move_slack": blend(1.3, 0.8),
        "sorted_share": blend(0.3, 0.6),
        "near_stops": 7 + 13 * encoding.deadline_share,
        "far_stops": blend(7, 30),
        "depot_leg_share": blend(0, 0.4) / (1 + tours / 100),
        "max_hovers": round(12 - 8 * time_share),
        "detour_weight": blend(1.2, 0.3),
        "tie_weight": 1.2 / max(1, vehicles["drone_count"].max()),
        "tied_share": 0.15 + 0.85 * time_share,
        "truck_only": 0.3 + 0.3 * time_share,
        "feasible_share": blend(0.7, 0.5),
        "min_penalty": blend(5, 2),
    }
    # A small instance has time for more heat, and en-route points need it.
    hot = max(blend(0.75, min(4, math.sqrt(1 + customers / tours / 4))), min(2, 40 / customers))
    hot = max(hot, 1.4 * (vehicles["parts"] > 1).any())
    if fields["has_goods"] or fields["has_skills"] or fields["scheduled"]:
        hot *= blend(1, 0.5)  # these rules make iterations dearer, so there are fewer to cool with
    return Settings(
        kernels,
        [priors[operator] for operator in range(data.OPERATORS)],
        hot=hot,
        hottest=hot * blend(1, 4),
        warm=blend(0.06, 0.12),
        whole_share=blend(0.87 - 0.12 * min(1, customers / 250), 0.9),
        region=min(25, max(8, customers // 10), customers),
        divides=customers > _DIVISIBLE,
    )
