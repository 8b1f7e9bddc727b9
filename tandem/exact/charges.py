"""The limits of one charge of a drone, other than its endurance, and the length of the longest sortie."""

from collections.abc import Callable, Iterable, Iterator
from itertools import combinations

from ortools.sat.python.cp_model import IntVar

from tandem.exact import facts
from tandem.exact.builder import Builder, Measure, Sum, total, weighted
from tandem.exact.flights import Call, Choice, Fleet, measure
from tandem.exact.units import Scale, over
from tandem.exact.ways import Hop
from tandem.model import Truck, amounts
from tandem.model.amounts import WEIGHT


def add_charges(builder: Builder, fleet: Fleet) -> None:
    """Payload, customers, distance and energy."""
    kind = fleet.kind
    fleet.payloads = {name: _add_payloads(builder, fleet, goods) for name, goods in builder.measures.items()}
    if fleet.links and 1 < kind.max_customers < len(fleet.calls):
        _accumulate(builder, fleet, kind.max_customers, lambda c, hop: 1)
        builder.model.add(kind.max_customers * _charges(fleet) >= total(call.served for call in fleet.calls.values()))
    if kind.range_m is not None:
        _add_range(builder, fleet, Scale.up_to(kind.range_m))
    if kind.battery is not None:
        _add_energy(builder, fleet, Scale.up_to(kind.battery.usable_j))
    if longest := builder.longest_sortie():
        _add_lengths(builder, fleet, *longest)


def same_charge(call: Call) -> Iterator[Choice]:
    """The ways from another customer that pass no dock."""
    return (choice for choice in call.entries if not choice.way.docks)


def _charges(fleet: Fleet) -> Sum:
    """How many charges serve someone."""
    docked = (choice.taken for call in fleet.calls.values() for choice in call.entries if choice.way.docks)
    return fleet.sorties + total(docked)


def _add_payloads(builder: Builder, fleet: Fleet, goods: Measure) -> dict[int, IntVar | int]:
    model, kind = builder.model, fleet.kind
    demands = {c: goods.demands[c] for c in fleet.calls}
    if kind.max_customers == 1:
        return dict(demands)
    top = max([goods.room(kind.capacity), *demands.values()])
    payloads = {c: model.new_int_var(demand, top, "") for c, demand in demands.items()}
    draws_power = kind.battery is not None and goods.name == WEIGHT
    for c, call in fleet.calls.items():
        for choice in same_charge(call):
            before = choice.position.place
            left = payloads[before] - demands[before]
            model.add(left == payloads[c] if draws_power else left >= payloads[c]).only_enforce_if(choice.taken)
    model.add(top * _charges(fleet) >= weighted((demands[c], call.served) for c, call in fleet.calls.items()))
    return dict(payloads)


def _accumulate(builder: Builder, fleet: Fleet, top: int, used: Callable[[int, Hop], int]) -> dict[int, Sum]:
    """What the charge has used on reaching each customer, given what a hop to that customer uses."""
    amounts: dict[int, Sum] = {
        c: weighted((used(c, choice.way.hops[-1]), choice.taken) for choice in call.arrivals)
        for c, call in fleet.calls.items()
    }
    if fleet.kind.max_customers == 1:
        return amounts
    totals: dict[int, Sum] = {c: builder.number(top) for c in fleet.calls}
    for c, call in fleet.calls.items():
        builder.poll()
        builder.model.add(totals[c] >= amounts[c])
        for choice in same_charge(call):
            before = totals[choice.position.place]
            builder.model.add(totals[c] >= before + used(c, choice.way.hops[0])).only_enforce_if(choice.taken)
    return totals


def _add_range(builder: Builder, fleet: Fleet, scale: Scale) -> None:
    flown = _accumulate(builder, fleet, scale.top, lambda c, hop: scale.down(hop.metres))
    for c, call in fleet.calls.items():
        onward = measure(call.departures, lambda way: scale.down(way.hops[0].metres))
        builder.model.add(flown[c] + onward <= scale.top)
    if fleet.links and not fleet.airways.docks:
        builder.model.add(measure(fleet.choices(), lambda way: scale.down(way.metres)) <= scale.top * fleet.sorties)


def _add_energy(builder: Builder, fleet: Fleet, scale: Scale) -> None:
    airways = fleet.airways
    if fleet.kind.max_customers == 1:
        demand = builder.measures[WEIGHT].sizes
        drawn = _accumulate(builder, fleet, scale.top, lambda c, hop: scale.down(airways.joules(hop, demand[c])))
    else:
        drawn = _drawn_by_payload(builder, fleet, scale)
    for c, call in fleet.calls.items():
        closing = [*call.backs, *(choice for choice in call.exits if choice.way.docks)]
        empty = measure(closing, lambda way: scale.down(airways.joules(way.hops[0], 0.0)))
        builder.model.add(drawn[c] + empty + _hover(builder, fleet, c, scale) <= scale.top)


def _drawn_by_payload(builder: Builder, fleet: Fleet, scale: Scale) -> dict[int, Sum]:
    """Power need not rise evenly with the payload, so each payload that can be aboard has a literal of its own."""
    model, drawn = builder.model, {c: builder.number(scale.top) for c in fleet.calls}
    for c, call in fleet.calls.items():
        builder.poll()
        loads = [(units, kilograms, builder.flag()) for units, kilograms in _possible_payloads(builder, fleet, c)]
        model.add_exactly_one(literal for _, _, literal in loads)
        model.add(fleet.payloads[WEIGHT][c] == weighted((units, literal) for units, _, literal in loads))
        model.add(loads[0][2] + total(choice.taken for choice in call.exits if not choice.way.docks) >= 1)
        continuing = [choice.taken for choice in same_charge(call)]
        for way, position, taken in call.arrivals:
            hop = weighted((scale.down(fleet.airways.joules(way.hops[-1], kg)), literal) for _, kg, literal in loads)
            before = drawn[position.place] if any(taken is literal for literal in continuing) else 0
            model.add(drawn[c] >= before + hop).only_enforce_if(taken)
    return dict(drawn)


def _possible_payloads(builder: Builder, fleet: Fleet, c: int) -> list[tuple[int, float]]:
    """(units, kilograms) of what can be aboard on the way to a customer, its own parcel alone first."""
    weight = builder.measures[WEIGHT]
    others = [weight.sizes[other] for other in fleet.calls if other != c]
    loads = (
        (weight.sizes[c], *rest)
        for size in range(min(fleet.kind.max_customers, len(fleet.calls)))
        for rest in combinations(others, size)
    )
    fitting = (load for load in loads if len(load) == 1 or not over(sum(load), amounts.limit(fleet.kind.capacity)))
    return list(dict.fromkeys((sum(map(weight.scale.down, load)), sum(load)) for load in fitting))


def _hover(builder: Builder, fleet: Fleet, c: int, scale: Scale) -> IntVar | int:
    """The energy of waiting for the truck. A drone that may be held waits for free, until a window closes."""
    clock, call, customer = builder.clock, fleet.calls[c], builder.customers[c]
    waits_for_free = fleet.kind.may_hold and all(window.end_s is None for window in customer.time_windows)
    if builder.outline or waits_for_free:
        return 0
    watts = fleet.airways.watts("hover_w", 0.0)
    if fleet.kind.battery and facts.may_loiter(builder.instance, fleet.kind):
        watts = min(watts, *(row.cruise_w for row in fleet.kind.battery.power))
    waiting, leaves = builder.span(), builder.service_start[c] + clock.lag(customer.drone_service_s)
    for way, _, taken in call.backs:
        if not way.docks:
            arrives = leaves + clock.lag(way.seconds) + clock.slack
            builder.model.add(waiting >= call.recovery.start - arrives).only_enforce_if(taken)
    return builder.times(waiting, watts * clock.tick_s / scale.unit, scale.top)


def _add_lengths(builder: Builder, fleet: Fleet, scale: Scale, longest: IntVar) -> None:
    def metres(choices: Iterable[Choice]) -> Sum:
        return measure(choices, lambda way: scale.down(way.metres))

    flown = {c: builder.number(scale.top) for c in fleet.calls}
    for c, call in fleet.calls.items():
        builder.model.add(flown[c] >= metres(call.arrivals))
        builder.model.add(longest >= flown[c] + metres(call.departures))
        for way, before, taken in call.entries:
            builder.model.add(flown[c] >= flown[before.place] + scale.down(way.metres)).only_enforce_if(taken)
    builder.model.add(_most_launches(builder, fleet) * longest >= metres(fleet.choices()))


def _most_launches(builder: Builder, fleet: Fleet) -> int:
    """The most sorties, given also what the sites allow."""
    positions = {choice.position for call in fleet.calls.values() for choice in call.outs}
    limits = {site: limit for action, site, limit in builder.stocks if action == "launch"}
    if isinstance(fleet.bases[0], Truck) and all(p.to is None and p.place in limits for p in positions):
        return min(fleet.most_sorties, sum(limits[position.place] for position in positions))
    return fleet.most_sorties


def parcels_taken(builder: Builder, fleet: Fleet, goods: Measure, c: int, when: IntVar) -> Sum:
    """What the launch that belongs to a customer takes from its base, if the literal holds; else nothing."""
    from_dock = total(choice.taken for choice in fleet.calls[c].outs if choice.way.docks)
    taken, direct = builder.number(goods.scale.top), builder.flag()
    builder.model.add(direct >= when - from_dock)
    builder.model.add(taken >= fleet.payloads[goods.name][c]).only_enforce_if(direct)
    builder.model.add(taken >= goods.demands[c] * direct)
    return taken


def parcels_in_all(builder: Builder, fleet: Fleet, goods: Measure) -> Sum:
    """What all the launches take from the fleet's bases."""
    if fleet.airways.docks:
        return total(parcels_taken(builder, fleet, goods, c, call.launch.done) for c, call in fleet.calls.items())
    return weighted((goods.demands[c], call.served) for c, call in fleet.calls.items())
