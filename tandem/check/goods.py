"""An instance's goods, arranged for the checker."""

from collections import defaultdict
from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

from tandem.model import Instance, Shipment, amounts
from tandem.travel import Travel


@dataclass
class Measure:
    """One name of the amounts: how much of it each customer receives and hands over, by id."""

    demands: dict[str, float] = field(default_factory=dict)
    pickups: dict[str, float] = field(default_factory=dict)
    shipped: dict[str, float] = field(default_factory=dict)
    """By the id of the shipment."""


class Goods:
    """What does not depend on the plan."""

    def __init__(self, instance: Instance) -> None:
        measures: dict[str, Measure] = defaultdict(Measure)
        for customer in instance.customers:
            for name, size in amounts.named(customer.demand or None).items():
                measures[name].demands[customer.id] = size
            for name, size in amounts.named(customer.pickup or None).items():
                measures[name].pickups[customer.id] = size
        for shipment in instance.shipments:
            for name, size in amounts.named(shipment.amount or None).items():
                measures[name].shipped[shipment.id] = size
        self.measures = dict(measures)
        self.are_named = not self.measures.keys() <= {amounts.WEIGHT}
        """Whether a load takes more than a bare number."""
        self.shipment_at: dict[str, Shipment] = {end: s for s in instance.shipments for end in (s.from_, s.to)}
        self.has_releases = any(customer.release_s for customer in instance.customers)


_KNOWN: WeakKeyDictionary[Travel, Goods] = WeakKeyDictionary()


def goods_of(travel: Travel) -> Goods:
    """The goods of an instance, which the many plans of one search share."""
    if travel not in _KNOWN:
        _KNOWN[travel] = Goods(travel.instance)
    return _KNOWN[travel]
