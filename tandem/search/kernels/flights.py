"""A flight's own figures: its visits, length, energy and times."""

import math

from tandem.native import inline_kernel, kernel
from tandem.search.kernels.airspace import hop
from tandem.search.kernels.events import spoil_flight
from tandem.search.kernels.journal import edit_flight, edit_node, edit_route
from tandem.search.kernels.legs import hole_excess
from tandem.search.kernels.numbering import drone_of, launch_of, recovery_of
from tandem.search.kernels.problem import NONE, Drone
from tandem.search.kernels.solution import UNUSED, VISIT, Flight
from tandem.search.kernels.state import Search
from tandem.search.kernels.windows import meet_window, over

HOLD_TRIES = 4
"""How often a departure is put off to fit a flight's waiting into its endurance."""


@inline_kernel
def _carry(s: Search, f: int, demand: float, count: int) -> None:
    flight = s.flights[f]
    flight.count += count
    load = flight.load + count * demand if flight.count else 0.0
    if flight.head == f:
        edit_route(s, flight.route).load += load - flight.load
    flight.load = load


@kernel
def link_visit(s: Search, c: int, f: int, before: int) -> None:
    """Put a customer on a flight, after the visit `before` or first."""
    spoil_flight(s, f)
    flight, node = s.flights[f], edit_node(s, c)
    after = flight.first if before == NONE else s.nodes[before].next
    node.kind, node.owner, node.route, node.prev, node.next = VISIT, f, flight.route, before, after
    node.leg_from, node.busy_s = NONE, s.places[c].drone_service_s
    if before == NONE:
        flight.first = c
    else:
        edit_node(s, before).next = c
    if after == NONE:
        flight.last = c
    else:
        edit_node(s, after).prev = c
    _carry(s, f, s.places[c].demand, 1)


@kernel
def unlink_visit(s: Search, c: int) -> None:
    """Take a customer off its flight."""
    node = edit_node(s, c)
    spoil_flight(s, node.owner)
    flight = s.flights[node.owner]
    if node.prev == NONE:
        flight.first = node.next
    else:
        edit_node(s, node.prev).next = node.next
    if node.next == NONE:
        flight.last = node.prev
    else:
        edit_node(s, node.next).prev = node.prev
    node.kind = UNUSED
    _carry(s, node.owner, s.places[c].demand, -1)


@inline_kernel
def hop_to(s: Search, flight: Flight, before: int, place: int) -> tuple[float, float]:
    """The hop to a place from the visit `before`, or from the flight's origin."""
    launch = s.nodes[launch_of(s, flight.head)]
    position = flight.origin if before == NONE else before
    return hop(s, s.carriers[flight.route], position, launch.leg_from, launch.leg_to, place, True)


@inline_kernel
def hop_from(s: Search, flight: Flight, place: int, after: int) -> tuple[float, float]:
    """The hop from a place to the visit `after`, or to the flight's goal."""
    recovery = s.nodes[recovery_of(s, flight.head)]
    position = flight.goal if after == NONE else after
    return hop(s, s.carriers[flight.route], position, recovery.leg_from, recovery.leg_to, place, False)


@kernel
def final_hop(s: Search, flight: Flight) -> tuple[float, float]:
    """The hop that reaches a flight's goal."""
    if flight.last == NONE and flight.origin < 0:
        return hop_to(s, flight, NONE, flight.goal)
    return hop_from(s, flight, flight.origin if flight.last == NONE else flight.last, NONE)


@kernel
def hop_joules(drone: Drone, seconds: float, payload: float) -> float:
    """The energy of a hop that takes so long, takeoff and landing included."""
    if seconds == 0:
        return 0.0
    i = 0
    while i + 1 < drone.power_count and drone.power[i + 1].payload <= payload:
        i += 1
    low = drone.power[i]
    joules = low.lift_j + (seconds - drone.lift_s) * low.cruise_w
    if i + 1 == drone.power_count or payload <= low.payload:
        return joules
    high = drone.power[i + 1]
    share = (payload - low.payload) / (high.payload - low.payload)
    return joules + share * (high.lift_j + (seconds - drone.lift_s) * high.cruise_w - joules)


@inline_kernel
def charge_excess(s: Search, drone: Drone, count: int, load: float, metres: float, seconds: float) -> float:
    """How far one charge passes the drone's limits, the battery aside."""
    excess = s.load_s * over(load - drone.capacity) + s.fault_s * max(0, count - drone.max_customers)
    return excess + drone.way.pace * over(metres - drone.range_m) + over(seconds - drone.endurance_s)


@kernel
def measure(s: Search, f: int) -> None:
    """Work out what does not depend on when a flight leaves."""
    flight = edit_flight(s, f)
    drone = drone_of(s, flight)
    seconds, metres = final_hop(s, flight)
    joules = hop_joules(drone, seconds, 0.0) if drone.power_count else 0.0
    cost = drone.cost_per_sortie if flight.head == f else 0.0
    excess, payload, c = hole_excess(s, seconds), 0.0, flight.last
    while c != NONE:
        node, place = s.nodes[c], s.places[c]
        origin = flight.origin if node.prev == NONE else node.prev
        if origin < 0 or origin != node.leg_from:
            edit_node(s, c).leg_from = origin
            node.leg_s, node.leg_m = hop_to(s, flight, node.prev, c)
        payload += place.demand
        if drone.power_count:
            joules += hop_joules(drone, node.leg_s, payload)
        seconds, metres, cost = seconds + node.leg_s + node.busy_s, metres + node.leg_m, cost + place.surcharge
        excess += hole_excess(s, node.leg_s)
        c = node.prev
    cost += drone.cost_per_m * metres
    edit_route(s, flight.route).flight_cost += cost - flight.cost
    s.totals.flown_m += metres - flight.metres
    flight.seconds, flight.metres, flight.cost, flight.spare_j = seconds, metres, cost, drone.usable_j - joules
    excess += charge_excess(s, drone, flight.count, payload, metres, seconds) + drone.joule_s * over(-flight.spare_j)
    flight.excess, flight.stale = 0.0 if flight.pinned else excess, False


@kernel
def _walk(s: Search, flight: Flight, left: float) -> float:
    """Time a flight's visits from a departure. Returns how late they are."""
    now, waited, late, c = left, 0.0, 0.0, flight.first
    while c != NONE:
        node = edit_node(s, c)
        arrival = now + node.leg_s
        start, missed_by = meet_window(s, s.places[c], arrival)
        node.wait_s = max(0.0, start - arrival)
        now = node.end_s = start + node.busy_s
        waited, late, c = waited + node.wait_s, late + missed_by, node.next
    flight.left_s, flight.arrival_s, flight.waited_s = left, left + flight.seconds + waited - late, waited
    return late


@inline_kernel
def fly(s: Search, flight: Flight, ready: float) -> float:
    """Time a flight that can leave at `ready`, later if it would wait too long for a window. Returns its excess."""
    left = max(ready, flight.hold_s)
    if not s.has_windows:
        flight.left_s, flight.arrival_s, flight.waited_s = left, left + flight.seconds, 0.0
        return flight.excess
    may_wait = max(0.0, drone_of(s, flight).endurance_s - flight.seconds)
    tries = 0
    while True:
        late = _walk(s, flight, left)
        too_long = over(flight.waited_s - may_wait)
        if too_long == 0 or tries == HOLD_TRIES:
            return flight.excess + late + too_long
        left = flight.hold_s = left + too_long
        tries += 1


@inline_kernel
def patience(drone: Drone, flight: Flight) -> tuple[float, float]:
    """How long after its arrival a flight may wait to be recovered: by its endurance, and by its battery."""
    by_endurance = max(0.0, drone.endurance_s - (flight.arrival_s - flight.left_s))
    return by_endurance, (max(0.0, flight.spare_j) / drone.hover_w if drone.hover_w else math.inf)


@inline_kernel
def sortie_metres(s: Search, head: int) -> float:
    """The length of a whole sortie."""
    metres = 0.0
    while head != NONE:
        metres, head = metres + s.flights[head].metres, s.flights[head].next
    return metres
