"""What the parts of a model share: the CP-SAT model, the scales, the objective, and the idea of a duty at a stop."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from typing import TypeAlias

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import IntVar, LinearExpr

from tandem.exact import facts
from tandem.exact.goal import Goal
from tandem.exact.units import STEPS, Clock, Scale, allowed, over
from tandem.exact.ways import Position
from tandem.model import Customer, amounts
from tandem.model.amounts import Amount
from tandem.travel import Travel

Sum: TypeAlias = LinearExpr | int

_RATIO_STEPS = 2**28
"""The resolution of a rate. Times a value of up to STEPS, it stays well inside CP-SAT's 62 bits."""


class Interrupted(Exception):
    """Time ran out, or the caller asked to stop, while a model was being built."""


@dataclass(eq=False)
class Stop:
    """Somewhere that duties can be done: a truck's stop, a microhub, or a depot for a drone that lands alone."""

    at: dict[Position, IntVar]
    """Where it may be, with the literal that it is there."""
    active: IntVar
    group: Hashable
    """Stops that have the same positions share a group, and with it the drones' ways to and from them."""
    arrive: IntVar
    leave: IntVar


@dataclass(eq=False)
class Duty:
    """One step that may be done at one of several stops. `subject` is a customer's place, or a number."""

    action: str
    subject: int
    at: dict[Stop, IntVar]
    done: IntVar
    start: IntVar
    ticks: int
    """Its least length."""
    extra: IntVar | int = 0
    """What it takes on top of that."""

    @property
    def end(self) -> LinearExpr:
        """When it ends."""
        return self.start + self.ticks + self.extra


class Measure:
    """One name of the amounts, in whole units."""

    def __init__(self, name: str, customers: dict[int, Customer]) -> None:
        self.name = name
        self.sizes = {c: amounts.part(customer.demand, name) for c, customer in customers.items()}
        """The demands as given."""
        self.scale = Scale.up_to(sum(self.sizes.values()))
        self.demands = {c: self.scale.down(size) for c, size in self.sizes.items()}

    def room(self, capacity: Amount | None) -> int:
        """What a capacity allows, or the top of the scale if that is less."""
        return self.scale.up(amounts.limit(capacity, self.name))


@dataclass
class Builder:
    """A model being built."""

    travel: Travel
    goal: Goal
    clock: Clock
    should_stop: Callable[[], bool]
    outline: bool
    """Whether to leave out the order of things, for a model that gives bounds but no plans."""
    model: cp_model.CpModel = field(default_factory=cp_model.CpModel)

    def __post_init__(self) -> None:
        self.instance = instance = self.travel.instance
        self.true, self.false = self.model.new_constant(1), self.model.new_constant(0)
        self.customers = {c: one for c, one in facts.customers_of(instance).items() if self._opens_in_time(one)}
        self.service_start = {c: self._service_start(customer) for c, customer in self.customers.items()}
        self.moments, self.amounts = list(self.service_start.values()), list[IntVar]()
        self.finish = self.time()
        self.value = Scale.up_to(1.0 if self.goal.counts_missed else self.goal.budget(instance))
        self.measures = {name: Measure(name, self.customers) for name in amounts.limited_names(instance)}
        self.servers: defaultdict[int, list[IntVar]] = defaultdict(list)
        """For each customer, the literals of those who may serve it."""
        self.stocks: defaultdict[tuple[str, int, int], list[IntVar]] = defaultdict(list)
        """By (action, site, limit), the literals that use up a launch or a docking there."""
        self.terms: list[Sum] = []
        self._longest: tuple[Scale, IntVar] | None = None

    def poll(self) -> None:
        """Give up if it is time to."""
        if self.should_stop():
            raise Interrupted

    def flag(self) -> IntVar:
        """A new literal."""
        return self.model.new_bool_var("")

    def number(self, top: int) -> IntVar:
        """A new integer from 0 to `top`."""
        self.amounts.append(self.model.new_int_var(0, top, ""))
        return self.amounts[-1]

    def time(self) -> IntVar:
        """A new moment, in ticks."""
        self.moments.append(self.model.new_int_var(0, self.clock.top, ""))
        return self.moments[-1]

    def span(self) -> IntVar:
        """A new length of time, in ticks."""
        return self.number(self.clock.top)

    def one_of(self, literals: Iterable[IntVar]) -> IntVar:
        """The literal that one of these holds. At most one of them may."""
        literals = list(literals)
        if len(literals) < 2:
            return literals[0] if literals else self.false
        chosen = self.flag()
        self.model.add_exactly_one([*literals, ~chosen])
        return chosen

    def pick(self, options: Iterable[tuple[int, IntVar]]) -> Sum:
        """The value whose literal holds, or 0 if none does. The solver reasons better on this than on a sum."""
        options = list(options)
        if not any(amount for amount, _ in options):
            return 0
        value = self.model.new_int_var_from_domain(cp_model.Domain.from_values([0, *(v for v, _ in options)]), "")
        self.model.add(value == weighted(options))
        for amount, literal in options:
            self.model.add(value == amount).only_enforce_if(literal)
        return value

    def duty(self, action: str, subject: int, stops: Iterable[Stop], seconds: float) -> Duty:
        """A duty that is done at one of the stops, or not at all."""
        at = {stop: self.flag() for stop in stops}
        for stop, here in at.items():
            self.model.add_implication(here, stop.active)
        start = self.service_start[subject] if action == "serve" else self.time()
        return Duty(action, subject, at, self.one_of(at.values()), start, self.clock.duty(seconds))

    def times(self, amount: IntVar, ratio: float, top: int = 2 * STEPS) -> IntVar:
        """A variable of at most `top` that is at least `amount` times `ratio`, rounded down."""
        ratio = min(ratio, _RATIO_STEPS)
        below = _RATIO_STEPS // 2 ** math.ceil(math.log2(max(ratio, 1.0)))
        above = math.floor(ratio * below)
        common, product = math.gcd(above, below), self.number(top)
        self.model.add(below // common * product >= above // common * amount - (below // common - 1))
        return product

    def penalise(self, points: float, count: Sum) -> None:
        """Add to the objective for a literal, or for each unit of a small count."""
        if points and not self.goal.counts_missed:
            self.terms.append(self.value.down(points) * count)

    def pay(self, cost: float, count: Sum) -> None:
        """The same for a cost, which the objective weighs."""
        self.penalise(self.instance.objective.cost * cost, count)

    def penalise_amount(self, points_per_unit: float, amount: IntVar) -> None:
        """Add to the objective for each unit of a time or a distance."""
        if points_per_unit and not self.goal.counts_missed:
            self.terms.append(self.times(amount, points_per_unit / self.value.unit, self.value.top))

    def longest_sortie(self) -> tuple[Scale, IntVar] | None:
        """The length of the longest sortie and its scale, if the objective has it."""
        weight = self.instance.objective.longest_sortie
        if self._longest is None and weight and not self.goal.counts_missed:
            scale = Scale.up_to(allowed(self.goal.budget(self.instance), weight))
            self._longest = scale, self.number(scale.top)
            self.penalise_amount(weight * scale.unit, self._longest[1])
        return self._longest

    def _opens_in_time(self, customer: Customer) -> bool:
        opens_s = min((window.start_s for window in customer.time_windows), default=0.0)
        return not over(opens_s, self.goal.deadline_s(self.instance))

    def _service_start(self, customer: Customer) -> IntVar:
        spans = [[self.clock.lag(window.start_s), self.clock.limit(window.end_s)] for window in customer.time_windows]
        spans = [[min(opens, closes), closes] for opens, closes in spans] or [[0, self.clock.top]]
        return self.model.new_int_var_from_domain(cp_model.Domain.from_intervals(spans), "")


def total(terms: Iterable[Sum]) -> LinearExpr:
    """The sum as an expression, even of nothing."""
    return LinearExpr.sum(list(terms))


def weighted(terms: Iterable[tuple[int, IntVar]]) -> LinearExpr:
    """The sum of (coefficient, variable) pairs."""
    pairs = [(coefficient, variable) for coefficient, variable in terms if coefficient]
    return LinearExpr.weighted_sum([variable for _, variable in pairs], [coefficient for coefficient, _ in pairs])
