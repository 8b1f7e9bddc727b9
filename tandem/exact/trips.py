"""A truck's capacity and range, and the reloads that renew them."""

from itertools import pairwise

from ortools.sat.python.cp_model import IntVar

from tandem.exact import facts
from tandem.exact.builder import Builder, Duty, Measure, Sum, total, weighted
from tandem.exact.charges import parcels_in_all, parcels_taken
from tandem.exact.flights import Fleet
from tandem.exact.hubs import Hub
from tandem.exact.tours import Tour
from tandem.exact.units import STEPS, Scale
from tandem.model import Site
from tandem.model.limits import or_infinite


def add_trips(builder: Builder, tour: Tour, fleet: Fleet | None, hubs: list[Hub]) -> None:
    """Hold each trip, from one reload to the next, to the truck's limits."""
    model, truck = builder.model, tour.scope.truck
    reloads = [] if builder.outline else _add_reloads(builder, tour)
    trips = 1 + (tour.scope.reloads if builder.outline else total(reload.done for reload in reloads))
    for goods in builder.measures.values():
        if (capacity := goods.room(truck.capacity)) == goods.scale.top:
            continue
        services = (duty for duty in tour.duties if duty.action == "serve")
        own: list[tuple[Duty, Sum]] = [(duty, goods.demands[duty.subject] * duty.done) for duty in services]
        own += [(hub.replenish, hub.loads.get(goods.name, 0)) for hub in hubs]
        flown = parcels_in_all(builder, fleet, goods) if fleet else 0
        model.add(total(load for _, load in own) + flown <= capacity * trips)
        if reloads:
            _share_loads(builder, reloads, own + (_launch_loads(builder, fleet, goods) if fleet else []), capacity)
    if truck.range_m is not None or reloads:
        longest_m = sum(max(arc.metres for arc in arcs) for arcs in tour.leaving.values())
        scale = Scale.up_to(min(or_infinite(truck.range_m), longest_m))
        model.add(weighted((scale.down(arc.metres), arc.taken) for arc in tour.arcs) <= scale.top * trips)
        if reloads and (truck.range_m is not None or builder.clock.scale):
            _share_metres(builder, tour, reloads, scale)


def _launch_loads(builder: Builder, fleet: Fleet, goods: Measure) -> list[tuple[Duty, Sum]]:
    return [(call.launch, parcels_taken(builder, fleet, goods, c, call.launch.done)) for c, call in fleet.calls.items()]


def _add_reloads(builder: Builder, tour: Tour) -> list[Duty]:
    """Reloads are numbered in the order that they are done."""
    truck = tour.scope.truck
    stops = tour.stops_at(facts.reload_places(builder.instance, truck))
    reloads = [builder.duty("reload", n, stops, truck.reload_s or 0.0) for n in range(tour.scope.reloads) if stops]
    for reload in reloads:
        reload.extra = builder.span()
    for earlier, later in pairwise(reloads):
        builder.model.add_implication(later.done, earlier.done)
        builder.model.add(later.start >= earlier.end).only_enforce_if(later.done)
    tour.duties += reloads
    return reloads


def _share_loads(builder: Builder, reloads: list[Duty], loads: list[tuple[Duty, Sum]], capacity: int) -> None:
    model = builder.model
    shares: list[list[IntVar]] = [[] for _ in range(len(reloads) + 1)]
    for duty, load in loads:
        builder.poll()
        in_trip = [builder.flag() for _ in shares]
        model.add(total(in_trip) == duty.done)
        for number, reload in enumerate(reloads):
            model.add(duty.end <= reload.start).only_enforce_if([in_trip[number], reload.done])
            model.add(duty.start >= reload.end).only_enforce_if(in_trip[number + 1])
            model.add_implication(in_trip[number + 1], reload.done)
        for share, literal in zip(shares, in_trip, strict=True):
            share.append(builder.number(capacity))
            model.add(share[-1] >= load).only_enforce_if(literal)
    for share in shares:
        model.add(total(share) <= capacity)


def _share_metres(builder: Builder, tour: Tour, reloads: list[Duty], scale: Scale) -> None:
    """An odometer, read at every reload. A reload that is not done reads it at the end."""
    model, top = builder.model, scale.top * (len(reloads) + 1)
    odometer = {stop: builder.number(0 if stop is tour.start else top) for stop in tour.place}
    for arc in tour.arcs:
        model.add(odometer[arc.target] == odometer[arc.origin] + scale.down(arc.metres)).only_enforce_if(arc.taken)
    before: Sum = 0
    for reload in reloads:
        builder.poll()
        reading, trip = builder.number(top), builder.number(scale.top)
        model.add(trip == reading - before)
        model.add(reading == odometer[tour.end]).only_enforce_if(~reload.done)
        for stop, here in reload.at.items():
            model.add(reading == odometer[stop]).only_enforce_if(here)
        if builder.clock.scale:
            _add_charging(builder, tour, reload, trip, scale.unit / builder.clock.tick_s)
        before = reading
    model.add(odometer[tour.end] - before <= scale.top)


def _add_charging(builder: Builder, tour: Tour, reload: Duty, trip: IntVar, ticks_at_1_mps: float) -> None:
    for place, stops in tour.visits.items():
        site = builder.travel.places[place]
        if isinstance(site, Site) and site.charge_m_per_s and stops[0] in reload.at:
            charged = builder.number(2 * STEPS)
            for stop in stops:
                builder.model.add(charged >= trip).only_enforce_if(reload.at[stop])
            builder.model.add(reload.extra >= builder.times(charged, ticks_at_1_mps / site.charge_m_per_s))
