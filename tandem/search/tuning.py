"""The settings of the search. They depend on the kind of instance, never on a particular one."""

from dataclasses import dataclass, replace

import numpy as np

from tandem.search.encoding import Encoding


@dataclass(frozen=True)
class Settings:
    """Weights are in seconds' worth of the objective, and temperatures in typical legs of the first plan."""

    max_removed: int = 8
    """An iteration removes up to this many customers, and those whose sorties depend on them."""
    max_string: int = 8
    near_stops: int = 8
    """A customer is offered to this many of the nearest stops."""
    near_visits: int = 20
    """And next to this many of the nearest customers on flights."""
    max_walk: int = 20
    """The most gaps between a new launch and its recovery."""
    max_hovers: int = 3
    """The recovery is not sought beyond this many positions that the drone would reach before the truck."""
    near_ends: int = 1
    """The nearest stops at which a customer is offered to the first and last hops of all flights."""
    string_share: float = 0.35
    split_share: float = 0.2
    reshape_share: float = 0.7
    reshape_slack: float = 1.3
    """A reshaping is tried if its new legs are no more than up to this share longer than those that it removes."""
    repair_share: float = 0.8
    overhead_share: float = 0.3
    fallout_weight: float = 0.3
    min_removed: int = 1
    stop_share: float = 0.05
    """Iterations that open, close or move a site or a microhub, or offer a revisit."""
    blink: float = 0.02
    """The chance of overlooking a better offer."""
    detour_weight: float = 1.2
    tie_weight: float = 1.0
    truck_only: float = 0.6
    """The most that an iteration leans to serving its first customers by truck, which rebuilds stops for sorties."""
    sortie_only: float = 0.1
    sorted_share: float = 0.3
    wide_share: float = 0.5
    feasible_share: float = 0.7
    min_penalty: float = 5.0

    hot: float = 0.9
    cold: float = 0.01
    spread_weight: float = 0.3
    """How much a longest route or sortie is led by the mean of all."""
    cycle_factor: float = 100.0
    """One cooling needs no more iterations than this times the square of the customers; more time goes to reheating."""
    bridge_share: float = 0.25
    trial_share: float = 0.3
    short_trial: int = 30
    short_leeway: float = 1.5
    long_trial: int = 200
    long_leeway: float = 12.0
    trial_heat: float = 0.4
    warm: float = 0.08
    quench_share: float = 0.2
    thorough_share: float = 0.3
    en_route_share: float = 0.5
    tour_share: float = 0.04
    whole_share: float = 1.0
    region: int = 30
    region_effort: float = 40.0
    region_hot: float = 0.4
    kicks: float = 10.0
    """Per customer, for the first tour."""


def settings_for(encoding: Encoding) -> Settings:
    """The settings that suit an instance."""
    fields, carriers, instance = encoding.fields, encoding.fleet.carriers, encoding.instance
    customers = encoding.places[fields["first_customer"] :]
    settings = Settings()
    settings = replace(settings, tie_weight=settings.tie_weight / max(1, carriers["drone_count"].max()))
    flies_tours = fields["joinable"] and customers["by_truck"].mean() < 0.5
    if flies_tours or len(instance.trucks) > 1 or not customers["by_drone"].any():
        settings = _for_many_tours(settings)
    if flies_tours and not instance.objective.makespan:
        settings = replace(settings, tie_weight=0.0)
    if len(instance.microhubs) > 1 or encoding.places["is_parking"].any():
        settings = replace(settings, stop_share=0.15, cycle_factor=40)
    if len(customers) > 150:
        settings = replace(settings, whole_share=0.75, region=40, region_hot=0.3, region_effort=30)
    if np.isfinite(customers["closes_s"]).mean() > 0.5:
        settings = replace(settings, near_stops=20, near_visits=36, min_penalty=3.0, feasible_share=0.6)
    return settings


def _for_many_tours(settings: Settings) -> Settings:
    """Where the question is who shares a tour, more customers must move at once, and in strings."""
    return replace(
        settings,
        max_removed=12,
        max_string=12,
        string_share=0.85,
        sorted_share=0.6,
        reshape_share=0.35,
        reshape_slack=0.8,
        near_visits=14,
        stop_share=0.02,
        detour_weight=0.3,
        sortie_only=0.05,
        min_penalty=1.0,
        feasible_share=0.5,
    )
