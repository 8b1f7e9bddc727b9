"""Microhubs: where each is towed, when it is replenished, and its robots."""

from dataclasses import dataclass, field
from math import isfinite

from ortools.sat.python.cp_model import IntVar

from tandem.exact import facts
from tandem.exact.builder import Builder, Duty, Measure, Stop, Sum, total
from tandem.exact.charges import parcels_in_all, parcels_taken
from tandem.exact.flights import Fleet, add_flights, launched_at
from tandem.exact.tours import Arc, Tour
from tandem.exact.ways import Airways, Position
from tandem.model import Microhub


@dataclass
class Hub:
    """The variables of one microhub."""

    microhub: Microhub
    stop: Stop
    """Active once it is replenished, at the site where it ends up."""
    replenish: Duty
    tows: list[tuple[Arc, IntVar]]
    """The legs on which it may be towed."""
    loads: dict[str, Sum] = field(default_factory=dict)
    """By name, what its robots take from it."""


def add_hubs(builder: Builder, tour: Tour) -> list[Hub]:
    """The microhubs, tended by the one truck."""
    instance, index = builder.instance, builder.travel.index
    homes = [index[microhub.site] for microhub in instance.microhubs]
    empty = [site for site in facts.sites_for(instance, "parking") if site not in homes]
    hubs = [_hub(builder, tour, number, home, empty) for number, home in enumerate(homes)]
    for site in map(Position, empty):
        builder.model.add_at_most_one(hub.stop.at[site] for hub in hubs if site in hub.stop.at)
    return hubs


def _hub(builder: Builder, tour: Tour, number: int, home: int, empty: list[int]) -> Hub:
    model, microhub = builder.model, builder.instance.microhubs[number]
    metres = builder.travel.table(tour.scope.truck.profile).metres[home].tolist()
    towed = {site: builder.flag() for site in empty if {home, site} <= tour.visits.keys() and isfinite(metres[site])}
    stands = towed | {home: builder.flag()}
    model.add_exactly_one(stands.values())
    replenish = builder.duty("replenish", number, tour.stops_at(list(stands)), microhub.replenish_s)
    tour.duties.append(replenish)
    for stop, here in replenish.at.items():
        model.add_implication(here, stands[tour.place[stop]])
    for site, literal in towed.items():
        builder.pay(microhub.tow_cost_per_km * metres[site] / 1000, literal)
        model.add_bool_and([tour.visits[home][0].active, tour.visits[site][0].active]).only_enforce_if(literal)
    at = {Position(site): literal for site, literal in stands.items()}
    hub = Hub(microhub, Stop(at, replenish.done, ("hub", number), builder.time(), builder.finish), replenish, [])
    if not builder.outline:
        model.add(hub.stop.arrive >= replenish.end).only_enforce_if(replenish.done)
        for site, literal in towed.items():
            legs = [arc for arc in tour.arcs if (tour.place[arc.origin], tour.place[arc.target]) == (home, site)]
            model.add(literal == total(_tow(builder, tour, hub, arc) for arc in legs))
    return hub


def _tow(builder: Builder, tour: Tour, hub: Hub, arc: Arc) -> IntVar:
    """That the microhub is towed along this leg: without a stop on the way, and before it is replenished."""
    tow = builder.flag()
    builder.model.add_bool_and([arc.taken, *(~p.active for p in tour.points.get(arc.origin, []))]).only_enforce_if(tow)
    builder.model.add(hub.replenish.start >= arc.target.arrive).only_enforce_if(tow)
    tour.tows[arc.origin].append(tow)
    tour.tows[arc.target].append(tow)
    hub.tows.append((arc, tow))
    return tow


def add_robots(builder: Builder, hubs: list[Hub]) -> list[Fleet]:
    """One fleet for each microhub (Tang's F1), or one for all where robots may change microhub (F2)."""
    instance = builder.instance
    pools = [hubs] if instance.rules.microhub_return == "any" else [[hub] for hub in hubs]
    fleets = []
    for pool in pools:
        # With one sortie each, no robot can end at a microhub that has none of its own.
        pool = [hub for hub in pool if facts.most_sorties(instance, hub.microhub)]
        if pool and (kind := facts.kind_of(instance, pool[0].microhub)):
            bases = [hub.microhub for hub in pool]
            sorties = sum(facts.most_sorties(instance, base) for base in bases)
            fleets.append(Fleet(bases, Airways(builder.travel, kind), [hub.stop for hub in pool], [], sorties))
            add_flights(builder, fleets[-1])
    return fleets


def add_hub_limits(builder: Builder, fleet: Fleet, hubs: list[Hub]) -> None:
    """Each microhub's capacity and, in a shared fleet, its skills and its number of robots at the start and the end."""
    model, calls, is_shared = builder.model, fleet.calls.values(), len(fleet.origins) > 1
    for hub in (hub for hub in hubs if hub.stop in fleet.origins):
        if is_shared:
            leaving = total(call.launch.at.get(hub.stop, 0) for call in calls)
            model.add(leaving <= hub.microhub.drone_count)
            model.add(leaving == total(call.recovery.at.get(hub.stop, 0) for call in calls))
            _bar_unskilled(builder, fleet, hub)
        for name, goods in builder.measures.items():
            load = _shared_load(builder, fleet, hub, goods) if is_shared else parcels_in_all(builder, fleet, goods)
            model.add(load <= goods.room(hub.microhub.capacity))
            hub.loads[name] = load


def _bar_unskilled(builder: Builder, fleet: Fleet, hub: Hub) -> None:
    if barred := [c for c in fleet.calls if not facts.is_skilled(hub.microhub, builder.customers[c])]:
        marks = launched_at(builder, fleet, [hub.stop])
        builder.model.add(total(marks[c] for c in barred) == 0)


def _shared_load(builder: Builder, fleet: Fleet, hub: Hub, goods: Measure) -> Sum:
    limits = (hub.microhub.capacity, builder.instance.trucks[0].capacity)
    if all(goods.room(limit) == goods.scale.top for limit in limits):
        return 0
    if fleet.airways.docks:
        launches = {c: call.launch.at[hub.stop] for c, call in fleet.calls.items() if hub.stop in call.launch.at}
        return total(parcels_taken(builder, fleet, goods, c, here) for c, here in launches.items())
    marks = launched_at(builder, fleet, [hub.stop])
    return total(goods.demands[c] * mark for c, mark in marks.items())
