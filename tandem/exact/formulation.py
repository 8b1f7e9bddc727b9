"""Puts the parts together into one model of an instance."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

from ortools.sat.python.cp_model import CHOOSE_FIRST, CHOOSE_LOWEST_MIN, SELECT_LOWER_HALF, IntVar

from tandem.exact import facts
from tandem.exact.builder import Builder, total
from tandem.exact.carriers import add_carried_fleet
from tandem.exact.charges import add_charges
from tandem.exact.driver import add_day, keep_to_stops
from tandem.exact.flights import Fleet
from tandem.exact.goal import Goal
from tandem.exact.horizon import clock_for
from tandem.exact.hubs import Hub, add_hub_limits, add_hubs, add_robots
from tandem.exact.scope import Scope
from tandem.exact.sorties import add_drones, add_flight_times, add_waits
from tandem.exact.tours import Tour, add_tour
from tandem.exact.trips import add_trips
from tandem.travel import Travel


@dataclass(frozen=True)
class Formulation:
    """A finished model, and the variables from which its plans are read."""

    builder: Builder
    tours: list[tuple[Tour, Fleet | None]]
    hubs: list[Hub]
    robots: list[Fleet]

    def bound(self, solver_bound: float) -> float:
        """A bound of the solver in the goal's terms: customers left out, or the instance's objective."""
        builder = self.builder
        if builder.goal.counts_missed:
            return solver_bound
        return solver_bound * builder.value.unit + builder.instance.objective.cost * builder.instance.overhead_cost


def formulate(
    travel: Travel, goal: Goal, scopes: list[Scope], should_stop: Callable[[], bool], outline: bool = False
) -> Formulation:
    """The model of the plans that meet a goal. Raises Interrupted once `should_stop` is true."""
    builder = Builder(travel, goal, clock_for(travel, goal, scopes), should_stop, outline)
    tours = [add_tour(builder, scope.outline() if outline else scope) for scope in scopes]
    hubs = add_hubs(builder, tours[0]) if travel.instance.microhubs else []
    robots = add_robots(builder, hubs)
    for fleet in robots:
        _finish_fleet(builder, fleet)
        add_hub_limits(builder, fleet, hubs)
        for call in () if outline else fleet.calls.values():
            keep_to_stops(builder, call.launch)
            keep_to_stops(builder, call.recovery)
    carried = [(tour, _finish_tour(builder, tour, hubs)) for tour in tours]
    for (_, _, limit), uses in builder.stocks.items():
        builder.model.add(total(uses) <= limit)
    _order_equal_trucks(builder, carried)
    _add_objective(builder)
    # Left to itself, CP-SAT can try the values of a variable one by one, and there are billions. This halves them.
    builder.model.add_decision_strategy(builder.moments, CHOOSE_LOWEST_MIN, SELECT_LOWER_HALF)
    builder.model.add_decision_strategy(builder.amounts, CHOOSE_FIRST, SELECT_LOWER_HALF)
    return Formulation(builder, carried, hubs, robots)


def _finish_fleet(builder: Builder, fleet: Fleet) -> None:
    add_charges(builder, fleet)
    add_drones(builder, fleet)
    if not builder.outline:
        add_flight_times(builder, fleet)


def _finish_tour(builder: Builder, tour: Tour, hubs: list[Hub]) -> Fleet | None:
    if fleet := add_carried_fleet(builder, tour):
        _finish_fleet(builder, fleet)
    add_trips(builder, tour, fleet, hubs)
    add_day(builder, tour)
    if fleet:
        add_waits(builder, fleet, tour)
    return fleet


def _order_equal_trucks(builder: Builder, tours: list[tuple[Tour, Fleet | None]]) -> None:
    """Of two trucks that differ only in name, the earlier one has the customer that is listed first."""
    alike: dict[str, list[dict[int, list[IntVar]]]] = {}
    for tour, fleet in tours:
        served = {c: [call.served] for c, call in fleet.calls.items()} if fleet else {}
        for duty in (duty for duty in tour.duties if duty.action == "serve"):
            served.setdefault(duty.subject, []).append(duty.done)
        alike.setdefault(tour.scope.truck.likeness, []).append(served)
        if not builder.instance.microhubs:
            builder.model.add_bool_or([~tour.used, *(literal for literals in served.values() for literal in literals)])
    for earlier, later in (pair for group in alike.values() for pair in pairwise(group)):
        for c, literals in later.items():
            builder.model.add(total(literals) <= total(total(earlier[other]) for other in earlier if other < c))


def _add_objective(builder: Builder) -> None:
    model, clock, missed = builder.model, builder.clock, []
    for c, customer in facts.customers_of(builder.instance).items():
        skipped = builder.flag()
        model.add_exactly_one([skipped, *builder.servers[c]])
        if customer.skip_penalty is None:
            missed.append(skipped)
        else:
            builder.penalise(customer.skip_penalty, skipped)
    model.add(total(missed) <= builder.goal.missed)
    if builder.goal.counts_missed:
        model.minimize(total(missed))
        return
    makespan = builder.span()
    model.add(makespan >= builder.finish - clock.slack)
    builder.penalise_amount(builder.instance.objective.makespan * clock.tick_s, makespan)
    model.add(total(builder.terms) <= builder.value.top)
    model.minimize(total(builder.terms))
