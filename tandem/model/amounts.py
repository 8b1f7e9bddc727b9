"""Amounts of goods: a number, which is a weight, or an object of named numbers."""

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import ConfigDict, TypeAdapter, WrapValidator

from tandem.model.base import Id, Number, Quantity

if TYPE_CHECKING:
    from tandem.model.instance import Instance

WEIGHT = "weight"
"""The name of a bare number, and of what a battery carries."""


def _by_form(number: Any) -> WrapValidator:
    """Validates only the form that was given, so that a fault is told once and at its own path."""
    finite = ConfigDict(allow_inf_nan=False)
    bare, by_name = TypeAdapter(number, config=finite), TypeAdapter(dict[Id, number], config=finite)
    return WrapValidator(lambda value, _: (by_name if isinstance(value, dict) else bare).validate_python(value))


Amount = Annotated[Quantity | dict[str, Quantity], _by_form(Quantity)]
Load = Annotated[Number | dict[str, Number], _by_form(Number)]
"""A sum of amounts, which has no bounds."""


def named(amount: Amount | None) -> dict[str, float]:
    """An amount or a capacity by name."""
    if amount is None:
        return {}
    return amount if isinstance(amount, dict) else {WEIGHT: amount}


def part(amount: Amount, name: str = WEIGHT) -> float:
    """How much an amount has of one name."""
    return named(amount).get(name, 0.0)


def limit(capacity: Amount | None, name: str = WEIGHT) -> float:
    """What a capacity allows of one name; infinity if it omits the name."""
    return named(capacity).get(name, math.inf)


def parts(amount: Amount, names: Sequence[str]) -> tuple[float, ...]:
    """The `part` of each name."""
    return tuple(part(amount, name) for name in names)


def limits(capacity: Amount | None, names: Sequence[str]) -> tuple[float, ...]:
    """The `limit` of each name."""
    return tuple(limit(capacity, name) for name in names)


def is_nothing(amount: Amount) -> bool:
    """Whether every part is 0."""
    return not any(amount.values()) if isinstance(amount, dict) else not amount


def limited_names(instance: "Instance") -> tuple[str, ...]:
    """The names that can bind a plan: always `weight`, first, and then the others that some capacity has."""
    return tuple({WEIGHT: None} | {name: None for _, capacity in capacities(instance) for name in named(capacity)})


def capacities(instance: "Instance") -> Iterator[tuple[str, Amount]]:
    """The path and value of each capacity of a truck, a microhub or a drone type in use."""
    unused = {kind.id for kind in instance.drone_types} - {kind.id for kind in instance.drone_types_in_use()}
    for key in ("trucks", "microhubs", "drone_types"):
        for index, carrier in enumerate(getattr(instance, key)):
            if carrier.capacity is not None and not (key == "drone_types" and carrier.id in unused):
                yield f"{key}[{index}].capacity", carrier.capacity


def carried(instance: "Instance") -> Iterator[tuple[str, Amount]]:
    """The path and value of each demand, pickup and shipment that is not a bare 0."""
    for index, customer in enumerate(instance.customers):
        if customer.demand != 0:
            yield f"customers[{index}].demand", customer.demand
        if customer.pickup != 0:
            yield f"customers[{index}].pickup", customer.pickup
    for index, shipment in enumerate(instance.shipments):
        if shipment.amount != 0:
            yield f"shipments[{index}].amount", shipment.amount
