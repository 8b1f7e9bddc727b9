"""The sorties of one fleet of drones or robots: paths through customers, from a stop to a stop.

A sortie's launch belongs to its first customer and its recovery to its last, so no two solutions are the same plan.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ortools.sat.python.cp_model import IntVar, LinearExpr, LiteralT

from tandem.exact import facts
from tandem.exact.builder import Builder, Duty, Stop, Sum, total, weighted
from tandem.exact.units import over
from tandem.exact.ways import Airways, Position, Way
from tandem.model import DroneType, Microhub, Site, Truck, amounts


class Choice(NamedTuple):
    """A way that may be flown. `position` is its far end, seen from the customer that it belongs to."""

    way: Way
    position: Position
    taken: IntVar


@dataclass
class Call:
    """The visit of a drone to one customer."""

    launch: Duty
    recovery: Duty
    served: IntVar
    outs: list[Choice]
    """From a launch."""
    backs: list[Choice]
    """To a recovery."""
    entries: list[Choice] = field(default_factory=list)
    """From another customer."""
    exits: list[Choice] = field(default_factory=list)
    """To another customer."""
    ticks_to: Sum = 0
    """The time of the way to the customer."""
    ticks_back: Sum = 0

    @property
    def arrivals(self) -> list[Choice]:
        """Every way to the customer."""
        return self.outs + self.entries

    @property
    def departures(self) -> list[Choice]:
        """Every way from the customer."""
        return self.backs + self.exits


@dataclass
class Fleet:
    """The drones of one truck or microhub, or the robots that several microhubs share."""

    bases: list[Truck] | list[Microhub]
    airways: Airways
    origins: list[Stop]
    depots: list[Stop]
    """Where a drone may land on its own, which ends its day."""
    most_sorties: int
    calls: dict[int, Call] = field(default_factory=dict)
    links: dict[tuple[int, int], IntVar] = field(default_factory=dict)
    """That one customer follows another on a sortie."""
    drones: dict[int, list[IntVar]] = field(default_factory=dict)
    """By last customer, which drone flies the sortie; only where that matters."""
    payloads: dict[str, dict[int, IntVar | int]] = field(default_factory=dict)
    """By name, what is aboard on the way to each customer."""

    @property
    def kind(self) -> DroneType:
        """The type of its drones."""
        return self.airways.kind

    @property
    def count(self) -> int:
        """How many drones it has."""
        return sum(base.drone_count for base in self.bases)

    @property
    def sorties(self) -> LinearExpr:
        """How many sorties it flies."""
        return total(call.launch.done for call in self.calls.values())

    def choices(self) -> Iterator[Choice]:
        """Every way, once."""
        return (choice for call in self.calls.values() for choice in (*call.arrivals, *call.backs))


def measure(choices: Iterable[Choice], size: Callable[[Way], int]) -> LinearExpr:
    """The size of the ways that are flown."""
    return weighted((size(choice.way), choice.taken) for choice in choices)


def add_flights(builder: Builder, fleet: Fleet) -> None:
    """The paths and what they cost."""
    kind = fleet.kind
    for c, customer in builder.customers.items():
        if facts.may_carry(kind, customer) and any(facts.is_skilled(base, customer) for base in fleet.bases):
            builder.poll()
            call = fleet.calls[c] = _call(builder, fleet, c)
            builder.servers[c].append(call.served)
            builder.pay(customer.drone_surcharge, call.served)
            builder.pay(kind.cost_per_sortie, call.launch.done)
    _add_links(builder, fleet)
    _add_paths(builder, fleet)
    for call in fleet.calls.values():
        call.ticks_to = builder.pick((builder.clock.lag(way.seconds), taken) for way, _, taken in call.arrivals)
        call.ticks_back = builder.pick((builder.clock.lag(way.seconds), taken) for way, _, taken in call.backs)
    builder.model.add(fleet.sorties <= fleet.most_sorties)
    for choice in fleet.choices():
        builder.pay(kind.cost_per_km * choice.way.metres / 1000, choice.taken)
        for dock in choice.way.docks:
            if (batteries := fleet.airways.docks[dock].batteries) is not None:
                builder.stocks["dock", dock, batteries].append(choice.taken)
    if isinstance(fleet.bases[0], Truck):
        _count_launches(builder, fleet)


def _call(builder: Builder, fleet: Fleet, c: int) -> Call:
    airways, here = fleet.airways, Position(c)

    def ways_out(position: Position) -> list[Way]:
        ways = airways.ways(position, here) if position != here else ()
        return [way for way in ways if not way.docks or airways.has_energy_for(way.hops[0])]

    def ways_back(position: Position) -> list[Way]:
        ways = airways.ways(here, position) if position != here else ()
        return [way for way in ways if airways.has_energy_for(way.hops[0]) and airways.has_energy_for(way.hops[-1])]

    launch, outs = _meeting(builder, "launch", c, fleet.origins, ways_out, fleet.kind.launch_s)
    recovery, backs = _meeting(builder, "recover", c, fleet.origins + fleet.depots, ways_back, fleet.kind.recover_s)
    return Call(launch, recovery, builder.flag(), outs, backs)


def _meeting(
    builder: Builder, action: str, c: int, stops: list[Stop], ways: Callable[[Position], list[Way]], seconds: float
) -> tuple[Duty, list[Choice]]:
    """A launch or a recovery: the stop where it is done, and the way between there and the customer."""
    model = builder.model
    groups: defaultdict[Hashable, list[Stop]] = defaultdict(list)
    for stop in stops:
        groups[stop.group].append(stop)
    choices: dict[Hashable, list[Choice]] = {}
    for group, members in groups.items():
        positions = dict.fromkeys(position for stop in members for position in stop.at)
        choices[group] = [Choice(way, position, builder.flag()) for position in positions for way in ways(position)]
    duty = builder.duty(action, c, (stop for stop in stops if choices[stop.group]), seconds)
    for group, members in groups.items():
        if not choices[group]:
            continue
        model.add(total(duty.at[stop] for stop in members) == total(choice.taken for choice in choices[group]))
        for choice in choices[group]:
            if all(stop.at.get(choice.position) is stop.active for stop in members):
                continue
            there = {stop: stop.at.get(choice.position, builder.false) for stop in members}
            model.add_bool_or([~choice.taken, *there.values()])
            for stop in members if len(members) > 1 else ():
                model.add_bool_or([~choice.taken, ~duty.at[stop], there[stop]])
    return duty, [choice for group in choices.values() for choice in group]


def _add_links(builder: Builder, fleet: Fleet) -> None:
    kind = fleet.kind
    limits = [(each.sizes, amounts.limit(kind.capacity, name)) for name, each in builder.measures.items()]
    for a, before in fleet.calls.items() if kind.max_customers > 1 or fleet.airways.docks else ():
        builder.poll()
        for b, after in fleet.calls.items():
            together = kind.max_customers > 1 and not any(over(size[a] + size[b], most) for size, most in limits)
            ways = [way for way in fleet.airways.ways(Position(a), Position(b)) if a != b and (way.docks or together)]
            if flags := [builder.flag() for _ in ways]:
                before.exits += [Choice(way, Position(b), flag) for way, flag in zip(ways, flags, strict=True)]
                after.entries += [Choice(way, Position(a), flag) for way, flag in zip(ways, flags, strict=True)]
                fleet.links[a, b] = builder.one_of(flags)


def _add_paths(builder: Builder, fleet: Fleet) -> None:
    model = builder.model
    if not fleet.links:
        for call in fleet.calls.values():
            model.add(call.launch.done == call.served)
            model.add(call.recovery.done == call.served)
        return
    node = {c: number for number, c in enumerate(fleet.calls, 1)}
    arcs: list[tuple[int, int, LiteralT]] = [(node[a], node[b], link) for (a, b), link in fleet.links.items()]
    for c, call in fleet.calls.items():
        arcs += [(0, node[c], call.launch.done), (node[c], 0, call.recovery.done), (node[c], node[c], ~call.served)]
    # CP-SAT wants at least one path, so a spare node makes one when the fleet stays at home.
    idle, spare = builder.flag(), len(node) + 1
    model.add(fleet.sorties == 0).only_enforce_if(idle)
    model.add_multiple_circuit([*arcs, (0, spare, idle), (spare, 0, idle), (spare, spare, ~idle)])


def _count_launches(builder: Builder, fleet: Fleet) -> None:
    for call in fleet.calls.values():
        for choice in call.outs:
            site = builder.travel.places[choice.position.place]
            if choice.position.to is None and isinstance(site, Site) and site.max_launches is not None:
                builder.stocks["launch", choice.position.place, site.max_launches].append(choice.taken)


def launched_at(builder: Builder, fleet: Fleet, stops: list[Stop]) -> dict[int, Sum]:
    """For each customer, whether its sortie was launched at one of the stops."""
    direct = {c: total(call.launch.at[s] for s in stops if s in call.launch.at) for c, call in fleet.calls.items()}
    if not fleet.links:
        return dict(direct)
    marks = {c: builder.flag() for c in fleet.calls}
    for c, call in fleet.calls.items():
        builder.model.add(marks[c] >= direct[c])
        builder.model.add(marks[c] <= direct[c] + call.served - call.launch.done)
    builder.poll()
    for (a, b), link in fleet.links.items():
        builder.model.add(marks[a] == marks[b]).only_enforce_if(link)
    return dict(marks)
