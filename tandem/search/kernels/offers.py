"""What all offers share. An offer is an estimate; only `update` decides what a change really costs."""

from tandem.native import inline_kernel, kernel
from tandem.search.kernels.chance import chance
from tandem.search.kernels.docks import docking_guess
from tandem.search.kernels.numbering import replenish_of
from tandem.search.kernels.problem import Carrier, Drone
from tandem.search.kernels.reloads import reload_guess
from tandem.search.kernels.solution import Node
from tandem.search.kernels.state import Search
from tandem.search.kernels.windows import over

_SINGLE_PRECISION = 1 + 1e-6


@inline_kernel
def beyond(amount: float, allowance: float) -> float:
    """By how much an amount passes an allowance that was stored in single precision."""
    return over(amount - allowance * _SINGLE_PRECISION)


@inline_kernel
def free_delay(s: Search, r: int) -> float:
    """How much later a route can end without being charged for the makespan."""
    return max(0.0, s.mood.makespan_s - s.routes[r].finish_s)


@inline_kernel
def delay_price(s: Search, r: int, delay: float) -> float:
    """The price of a route ending later."""
    finish, carrier = s.routes[r].finish_s, s.carriers[r]
    price = (s.busy_weight + s.cost_weight * carrier.cost_per_s) * delay
    price += s.makespan_weight * max(0.0, delay - free_delay(s, r))
    return price + s.mood.penalty * over(delay - max(0.0, carrier.deadline_s - finish))


@inline_kernel
def length_price(s: Search, drone: Drone, metres: float, added_m: float) -> float:
    """The price of a sortie of that length growing."""
    price = (s.cost_weight * drone.cost_per_m + s.flown_weight) * added_m
    return price + s.longest_weight * max(0.0, added_m - max(0.0, s.mood.longest_m - metres))


@inline_kernel
def _trip_overload(s: Search, gap: Node, demand: float) -> float:
    carrier = s.carriers[gap.route]
    if carrier.reloads:
        return s.load_s * beyond(demand, max(0.0, gap.spare_load))
    return s.load_s * over(demand - max(0.0, carrier.capacity - s.routes[gap.route].load))


@inline_kernel
def overload(s: Search, gap: Node, demand: float) -> float:
    """The excess from one more parcel that is handed over in a gap of a truck's or a robot's route."""
    if not s.carriers[gap.route].is_robot:
        return _trip_overload(s, gap, demand)
    if not s.weighs_hubs:
        return 0.0
    h = s.stocks[gap.place].hub
    excess = s.load_s * over(demand - max(0.0, s.microhubs[h].capacity - s.hubs[h].load))
    return excess + (_trip_overload(s, s.nodes[replenish_of(s, h)], demand) if s.hubs[h].stocked else 0.0)


@kernel
def trip_price(s: Search, carrier: Carrier, c: int, excess: float) -> float:
    """The price of overfilling a trip for a customer: the penalty, or a reload if that is cheaper."""
    if s.mood.may_mend and carrier.reloads and s.places[c].demand <= carrier.capacity:
        return min(s.mood.penalty * excess, reload_guess(s, carrier, c))
    return s.mood.penalty * excess


@kernel
def charge_price(s: Search, drone: Drone, c: int, excess: float) -> float:
    """The price of overtaxing a charge for a customer: the penalty, or a docking if that is cheaper."""
    if s.mood.may_mend and s.dock_count:
        return min(s.mood.penalty * excess, docking_guess(s, drone, c))
    return s.mood.penalty * excess


@inline_kernel
def parcel_price(s: Search, carrier: Carrier, c: int, gap: Node) -> float:
    """The price of the overload, if any, from a drone taking a customer's parcel in a gap."""
    excess = overload(s, gap, s.places[c].demand) if s.places[c].demand else 0.0
    if excess == 0:
        return 0.0
    return min(trip_price(s, carrier, c, excess), charge_price(s, carrier.drone, c, excess))


@inline_kernel
def propose(s: Search, price: float, strain: float, kind: int, gap: int, place: int) -> bool:
    """Make this the best offer if it is, unless the search blinks. `strain` is the part of the price due to excess."""
    offer = s.offer
    if price >= offer.price or chance(s, s.mood.blink):
        return False
    offer.price, offer.strain, offer.kind, offer.gap, offer.place = price, strain, kind, gap, place
    return True
