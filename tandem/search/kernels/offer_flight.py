"""The offer to add a customer to a flight that is already planned."""

from tandem.native import inline_kernel, kernel
from tandem.search.kernels.flights import charge_excess, final_hop, hop_from, hop_joules, hop_to, sortie_metres
from tandem.search.kernels.legs import hole_excess
from tandem.search.kernels.numbering import drone_of, launch_of, recovery_of
from tandem.search.kernels.offers import beyond, charge_price, delay_price, length_price, parcel_price, propose
from tandem.search.kernels.problem import NONE, Drone
from tandem.search.kernels.slack import slack_before
from tandem.search.kernels.solution import Flight
from tandem.search.kernels.state import JOIN_FLIGHT, Search
from tandem.search.kernels.windows import meet_window, over


@kernel
def _battery_excess(drone: Drone, flight: Flight, demand: float, detour_s: float) -> float:
    """The parcel is taken to ride for half the flight."""
    half_s = max(flight.seconds / 2, drone.lift_s)
    joules = hop_joules(drone, half_s, flight.load + demand) - hop_joules(drone, half_s, flight.load)
    joules += hop_joules(drone, max(detour_s, drone.lift_s), (flight.load + demand) / 2)
    return drone.joule_s * over(joules - max(0.0, flight.spare_j))


@inline_kernel
def _strain_on_others(s: Search, flight: Flight, delay: float) -> float:
    """The excess of the drones that are in the air while the truck waits for this one."""
    recovery = s.nodes[recovery_of(s, flight.head)]
    if flight.homing or flight.next != NONE or recovery.away == 0:
        return 0.0
    return beyond(delay, recovery.room_s + recovery.end_s - recovery.busy_s - flight.arrival_s + flight.waited_s)


@inline_kernel
def has_room(s: Search, c: int, f: int) -> bool:
    """Whether a flight's payload and count leave any hope of a good offer."""
    flight = s.flights[f]
    drone = drone_of(s, flight)
    if s.dock_count:
        return True
    overload = min(s.places[c].demand, flight.load + s.places[c].demand - drone.capacity)
    return flight.count < drone.max_customers and (
        overload <= 0 or s.mood.penalty * s.load_s * overload < s.offer.price
    )


@kernel
def offer_visit(s: Search, c: int, f: int, before: int, after: int) -> None:
    """Price a visit between two others, where NONE stands for the flight's origin or goal."""
    flight, place = s.flights[f], s.places[c]
    carrier = s.carriers[flight.route]
    drone = carrier.drone
    there_s, there_m = hop_to(s, flight, before, c)
    on_s, on_m = hop_from(s, flight, c, after)
    old_s, old_m = final_hop(s, flight) if after == NONE else (s.nodes[after].leg_s, s.nodes[after].leg_m)
    detour_s, detour_m = there_s + on_s - old_s, there_m + on_m - old_m
    metres = sortie_metres(s, flight.head) if s.longest_weight else 0.0
    added_s = detour_s + place.drone_service_s
    price = length_price(s, drone, metres, detour_m) + s.cost_weight * place.surcharge + s.mood.tie * added_s
    excess = hole_excess(s, there_s) + hole_excess(s, on_s) - hole_excess(s, old_s) if s.has_holes else 0.0
    if price + s.mood.penalty * excess >= s.offer.price or flight.pinned or place.demand > drone.capacity:
        return

    delay = added_s
    if s.has_windows:
        arrival = there_s + (flight.left_s if before == NONE else s.nodes[before].end_s)
        start, late = meet_window(s, place, arrival)
        delay, excess = delay + start - arrival, excess + late
    slack, margin = slack_before(s, flight, after)
    strain = s.mood.penalty * (excess + beyond(delay, margin) + _strain_on_others(s, flight, delay))
    price += delay_price(s, flight.route, max(0.0, delay - slack))
    if price + strain >= s.offer.price:
        return
    seconds = flight.seconds + added_s
    if s.has_windows and before != NONE:
        seconds = max(seconds, flight.seconds + delay - flight.waited_s)
    overtaxed = charge_excess(s, drone, flight.count + 1, flight.load + place.demand, flight.metres + detour_m, seconds)
    if flight.excess:
        overtaxed -= charge_excess(s, drone, flight.count, flight.load, flight.metres, flight.seconds)
    if drone.power_count:
        overtaxed += _battery_excess(drone, flight, place.demand, detour_s)
    if overtaxed > 0:
        strain += charge_price(s, drone, c, overtaxed)
    if flight.head == f:
        strain += parcel_price(s, carrier, c, s.nodes[launch_of(s, f)])
    if (flight.count < drone.max_customers or s.dock_count) and propose(
        s, price + strain, strain, JOIN_FLIGHT, before, c
    ):
        s.offer.flight = f
