"""The times of sorties, and how many drones they need."""

import math
from typing import NamedTuple

from ortools.sat.python.cp_model import IntVar

from tandem.exact import facts
from tandem.exact.builder import Builder, Sum, total
from tandem.exact.charges import same_charge
from tandem.exact.flights import Call, Choice, Fleet, measure
from tandem.exact.tours import Tour


class _Span(NamedTuple):
    start: Sum
    length: Sum
    end: Sum


def add_flight_times(builder: Builder, fleet: Fleet) -> None:
    """Each step of a sortie waits for the one before. It may be held back, unless the drone's type forbids that."""
    model, clock, start = builder.model, builder.clock, builder.service_start
    for c, call in fleet.calls.items():
        builder.poll()
        leaves = _leaves(builder, c)
        model.add(start[c] >= call.launch.end + call.ticks_to).only_enforce_if(call.launch.done)
        model.add(call.recovery.start >= leaves + call.ticks_back).only_enforce_if(call.recovery.done)
        for way, after, taken in call.exits:
            model.add(start[after.place] >= leaves + clock.lag(way.seconds)).only_enforce_if(taken)
    if fleet.kind.endurance_s is not None:
        _add_endurance(builder, fleet, clock.limit(fleet.kind.endurance_s))
    if facts.must_hover(fleet.kind):  # Without a battery a hold gains nothing, and no plan that is read has one.
        for c in fleet.calls:
            builder.poll()
            _forbid_hold(builder, fleet, c)


def _forbid_hold(builder: Builder, fleet: Fleet, c: int) -> None:
    """Service starts when the drone arrives, or when the next window opens. A docking before it may still be held."""
    model, clock, call, start = builder.model, builder.clock, fleet.calls[c], builder.service_start[c]
    arrival = builder.time()
    model.add(arrival <= call.launch.end + call.ticks_to + clock.slack).only_enforce_if(_direct(builder, call.outs))
    for way, before, taken in same_charge(call):
        flown = _leaves(builder, before.place) + clock.lag(way.seconds)
        model.add(arrival <= flown + clock.slack).only_enforce_if(taken)
    on_arrival = builder.flag()
    model.add(start <= arrival).only_enforce_if(on_arrival)
    reasons = [on_arrival]
    for opens_s, closed_s in facts.openings(builder.customers[c].time_windows).items():
        reasons.append(waits := builder.flag())
        model.add(start <= clock.limit(opens_s)).only_enforce_if(waits)
        if math.isfinite(closed_s) and not facts.may_loiter(builder.instance, fleet.kind):
            model.add(arrival >= clock.lag(closed_s)).only_enforce_if(waits)
    model.add_bool_or([~call.served, *reasons])


def _leaves(builder: Builder, c: int) -> Sum:
    return builder.service_start[c] + builder.clock.lag(builder.customers[c].drone_service_s)


def _add_endurance(builder: Builder, fleet: Fleet, endurance: int) -> None:
    model, lag = builder.model, builder.clock.lag
    if not fleet.links and not fleet.airways.docks:
        for call in fleet.calls.values():
            model.add(call.recovery.start - call.launch.end <= endurance)
        return
    since = {c: builder.time() for c in fleet.calls}
    for c, call in fleet.calls.items():
        builder.poll()
        last_hop = measure(call.arrivals, lambda way: lag(way.hops[-1].seconds))
        next_hop = measure(call.departures, lambda way: lag(way.hops[0].seconds))
        model.add(since[c] + last_hop <= builder.service_start[c])
        model.add(_leaves(builder, c) + next_hop - since[c] <= endurance).only_enforce_if(call.served)
        model.add(since[c] <= call.launch.end).only_enforce_if(_direct(builder, call.outs))
        model.add(call.recovery.start - since[c] <= endurance).only_enforce_if(_direct(builder, call.backs))
        for choice in same_charge(call):
            model.add(since[c] <= since[choice.position.place]).only_enforce_if(choice.taken)


def _direct(builder: Builder, choices: list[Choice]) -> IntVar:
    return builder.one_of(choice.taken for choice in choices if not choice.way.docks)


def busy_ticks(builder: Builder, fleet: Fleet, c: int) -> Sum:
    """The least time for which a customer ties up a drone. Over a sortie's customers it adds up to the whole."""
    call, service = fleet.calls[c], builder.clock.lag(builder.customers[c].drone_service_s)
    handling = call.launch.ticks * call.launch.done + call.recovery.ticks * call.recovery.done
    return handling + service * call.served + call.ticks_to + call.ticks_back


def add_drones(builder: Builder, fleet: Fleet) -> None:
    """A drone flies one sortie at a time, up to its limit, and each that flies is paid for."""
    model, kind = builder.model, fleet.kind
    count = min(fleet.count, len(fleet.calls))
    flying = builder.number(count) if kind.fixed_cost else count
    builder.pay(kind.fixed_cost, flying)
    each = len(fleet.calls) if kind.max_sorties is None else min(kind.max_sorties, len(fleet.calls))
    model.add(fleet.sorties <= each * flying)
    busy = [busy_ticks(builder, fleet, c) for c in fleet.calls]
    model.add(total(busy) <= count * builder.finish)
    for ticks in busy:
        model.add(ticks <= builder.finish)
    if builder.outline or each <= 1 or (count == len(fleet.calls) and not kind.fixed_cost):
        return
    spans = _spans(builder, fleet)
    flights = [model.new_optional_interval_var(*spans[c], call.recovery.done, "") for c, call in fleet.calls.items()]
    if count == 1:
        model.add_no_overlap(flights)
    else:
        model.add_cumulative(flights, [1] * len(flights), flying)
    if each < len(fleet.calls) and count > 1:
        _assign_drones(builder, fleet, spans, count, flying)


def _spans(builder: Builder, fleet: Fleet) -> dict[int, _Span]:
    """By last customer, the time for which a sortie has its drone: for ever, if it lands on its own."""
    model, spans = builder.model, {}
    began = {c: builder.time() if fleet.links else call.launch.start for c, call in fleet.calls.items()}
    for (a, b), link in fleet.links.items():
        model.add(began[a] == began[b]).only_enforce_if(link)
    for c, call in fleet.calls.items():
        if fleet.links:
            model.add(began[c] == call.launch.start).only_enforce_if(call.launch.done)
        length, back = builder.span(), _back(builder, fleet, call)
        model.add(length >= busy_ticks(builder, fleet, c))
        spans[c] = _Span(began[c], length, back)
    return spans


def _back(builder: Builder, fleet: Fleet, call: Call) -> Sum:
    if not fleet.depots:
        return call.recovery.start + call.recovery.ticks
    back, alone = builder.time(), builder.one_of(call.recovery.at[s] for s in fleet.depots if s in call.recovery.at)
    builder.model.add(back == builder.clock.top).only_enforce_if(alone)
    builder.model.add(back == call.recovery.end).only_enforce_if([~alone, call.recovery.done])
    return back


def _assign_drones(builder: Builder, fleet: Fleet, spans: dict[int, _Span], count: int, flying: Sum) -> None:
    model = builder.model
    for rank, (c, call) in enumerate(fleet.calls.items()):
        fleet.drones[c] = [builder.flag() for _ in range(min(count, rank + 1))]
        model.add(total(fleet.drones[c]) == call.recovery.done)
    for drone in range(count):
        flies = {c: literals[drone] for c, literals in fleet.drones.items() if drone < len(literals)}
        model.add(total(flies.values()) <= (fleet.kind.max_sorties or 0))
        model.add_no_overlap(model.new_optional_interval_var(*spans[c], on, "") for c, on in flies.items())
        for literal in flies.values():
            model.add(flying >= (drone + 1) * literal)


def add_waits(builder: Builder, fleet: Fleet, tour: Tour) -> None:
    """Where the truck waits for its drones, a stop lasts as long as its sorties. Redundant, but it tightens bounds."""
    if builder.instance.rules.recover != "same_stop" or fleet.depots or not builder.clock.scale:
        return
    count = min(fleet.count, len(fleet.calls))
    builder.model.add(total(busy_ticks(builder, fleet, c) for c in fleet.calls) <= count * total(tour.dwell.values()))
