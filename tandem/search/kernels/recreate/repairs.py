"""The price of a violation that a reload, a docking or another truck could repair."""

from tandem.native import inline

from ..data import Drone, Node, Search
from ..rules import added_overload, parcel_of, truck_overload
from .dockings import docking_guess
from .refits import upgrade_guess
from .reloads import reload_guess


def trip_price(s: Search, r: int, c: int, price: float) -> float:
    """The price of overfilling a trip for a customer: its penalty, or a reload or another truck if that is cheaper."""
    vehicle = s.routes[r].vehicle
    if vehicle.reloads:
        may_reload = s.bias.may_repair and truck_overload(s, vehicle, parcel_of(s, c)) == 0
        return min(price, reload_guess(s, vehicle, c)) if may_reload else price
    return min(price, upgrade_guess(s, r, c)) if s.bias.refits else price


def load_price(s: Search, gap: Node, c: int) -> float:
    """The price of the overload, if any, from handing over a customer's parcel in a gap."""
    price = s.bias.penalty.load * added_overload(s, gap, c)
    return trip_price(s, gap.route, c, price) if price and (s.has_reloads or s.has_mixed_family) else price


def charge_price(s: Search, drone: Drone, c: int, price: float) -> float:
    """The price of overtaxing a charge for a customer: its penalty, or a docking if that is cheaper."""
    return min(price, docking_guess(s, drone, c)) if price > 0 and s.dock_count and s.bias.may_repair else price


@inline
def least_load_price(s: Search, gap: Node, c: int) -> float:
    """A quick lower bound on `load_price`."""
    may_be_repaired = (s.has_reloads and s.bias.may_repair) or (s.has_mixed_family and s.bias.refits)
    return 0.0 if may_be_repaired else s.bias.penalty.load * added_overload(s, gap, c)
