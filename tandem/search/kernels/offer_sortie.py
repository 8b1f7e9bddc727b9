"""The first half of an offer of a new sortie: the launches worth following up."""

import math

from tandem.native import inline_kernel, kernel
from tandem.search.kernels.airspace import hop
from tandem.search.kernels.events import leg_ends
from tandem.search.kernels.flights import hop_joules
from tandem.search.kernels.legs import hole_excess
from tandem.search.kernels.offer_recovery import offer_homing, offer_other_hubs, offer_recoveries
from tandem.search.kernels.offers import charge_price, delay_price, free_delay, length_price, parcel_price
from tandem.search.kernels.positions import is_pad, last_tick, position_at, tick_range
from tandem.search.kernels.problem import SAME_STOP, Carrier
from tandem.search.kernels.solution import END, Node
from tandem.search.kernels.state import Search
from tandem.search.kernels.windows import meet_window

_BACK_SHARE = 0.8
_LOOK_AHEAD = 5


@inline_kernel
def _may_launch(s: Search, carrier: Carrier, position: int, a: int, b: int) -> bool:
    if carrier.is_robot:
        return s.hubs[s.stocks[position].hub].stocked
    if 0 <= position < s.first_customer and s.stocks[position].launches >= s.places[position].max_launches:
        return False
    return is_pad(s, carrier, position, a, b)


@inline_kernel
def _pays_for_recovery(s: Search, carrier: Carrier) -> bool:
    """Whether to assume that a recovery delays the truck as much as a launch; with more drones it may fit in a wait."""
    return not s.homing and (carrier.drone_count == 1 or not s.mood.thorough)


@inline_kernel
def _free_time(s: Search, carrier: Carrier, node: Node) -> float:
    """How long, from the gap before a node, a drone stays aboard; infinite if that is long or cannot be told."""
    seconds = 0.0
    for _ in range(_LOOK_AHEAD if _pays_for_recovery(s, carrier) else 0):
        if node.away >= carrier.drone_count or node.kind == END:
            return seconds + node.leg_s
        seconds, node = seconds + node.step_s, s.nodes[node.next]
    return math.inf


@inline_kernel
def _least_back_price(s: Search, carrier: Carrier) -> float:
    """A guess, on the low side, at the price of the way back: as long as the way out, or as the nearest launch yet."""
    out = s.outbound
    out.nearest_m = min(out.nearest_m, out.metres)
    metres = out.metres if carrier.recover == SAME_STOP or carrier.is_robot else out.nearest_m
    return length_price(s, carrier.drone, out.metres, _BACK_SHARE * metres)


@kernel
def offer_sorties(s: Search, c: int, gap: int) -> None:
    """Price every new sortie to the customer that is launched in a gap where a drone is aboard."""
    before, place, out = s.nodes[gap], s.places[c], s.outbound
    after, carrier, route = s.nodes[before.next], s.carriers[before.route], s.routes[before.route]
    drone = carrier.drone
    if route.launches >= carrier.max_launches or place.demand > drone.capacity:
        return
    fixed = drone.fixed_cost if carrier.numbers_drones and before.away >= route.drones_used else 0.0
    fee = s.cost_weight * (drone.cost_per_sortie + place.surcharge + (0.0 if s.mood.generous else fixed))
    handling_s = drone.launch_s + (drone.recover_s if _pays_for_recovery(s, carrier) else 0.0)
    least_delay_price = delay_price(s, before.route, max(0.0, handling_s - before.slack_s))
    overload_price = parcel_price(s, carrier, c, before)
    if fee + overload_price + least_delay_price >= s.offer.price:
        return
    a, b = leg_ends(before, after)
    low, high = tick_range(carrier, before, after)
    free_s = _free_time(s, carrier, after)
    for tick in range(low, last_tick(after, high) + 1):
        position = position_at(before, after, tick, low, high)
        if not _may_launch(s, carrier, position, a, b):
            continue
        out_s, out.metres = hop(s, carrier, position, a, b, c, True)
        out.price = fee + overload_price + length_price(s, drone, 0.0, out.metres)
        out.floor = out.price + least_delay_price + _least_back_price(s, carrier)
        into_leg = after.leg_s * (tick - low) / (high - low) if tick > low else 0.0
        flight_s = out_s + max(0.0, _BACK_SHARE * out_s - free_s + into_leg) + place.drone_service_s
        stranded_s = max(0.0, flight_s - free_s + into_leg - before.slack_s - free_delay(s, before.route))
        if out.floor + s.mood.tie * flight_s + s.makespan_weight * stranded_s >= s.offer.price:
            continue
        out.gap, out.place, out.left_s = gap, position, drone.launch_s + (s.stop_s if low < tick < high else 0.0)
        out.served_s, out.wait_s = out.left_s + out_s + place.drone_service_s, 0.0
        strain = charge_price(s, drone, c, s.hole_s) if s.has_holes and hole_excess(s, out_s) else 0.0
        if s.has_windows:
            arrival = before.end_s + into_leg + out.left_s + out_s
            start, late = meet_window(s, place, arrival)
            strain += s.mood.penalty * late
            out.served_s, out.wait_s = out.served_s + start - arrival, max(0.0, start - arrival)
        out.strain, out.price, out.floor = overload_price + strain, out.price + strain, out.floor + strain
        out.joules = hop_joules(drone, out_s, place.demand) if drone.power_count else 0.0
        offer_recoveries(s, c, tick, -into_leg)
        if carrier.is_robot and s.any_hub and s.mood.thorough and after.kind == END:
            offer_other_hubs(s, c)
        if s.homing and not carrier.is_robot:
            offer_homing(s, c, before.end_s + into_leg)
