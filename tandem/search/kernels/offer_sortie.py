"""The offers to serve a customer by a new sortie.

The launch is fixed, and the recovery walks forward for as long as a drone is free, carrying along the delay that the
launch causes. The positions in a gap are numbered by ticks along the leg: 0 at its start, `parts` at its end.
"""

import math

from tandem.native import inline_kernel, kernel
from tandem.search.kernels.airspace import hop
from tandem.search.kernels.events import leg_ends
from tandem.search.kernels.flights import hop_joules
from tandem.search.kernels.legs import has_points, hole_excess
from tandem.search.kernels.offers import beyond, charge_price, delay_price, length_price, parcel_price, propose
from tandem.search.kernels.problem import NONE, SAME_STOP, Carrier
from tandem.search.kernels.solution import END, LAUNCH, RECOVER, SERVE, Node
from tandem.search.kernels.state import NEW_SORTIE, Search
from tandem.search.kernels.timing import barred_rule
from tandem.search.kernels.windows import meet_window, over

_BACK_SHARE = 0.8
_LOOK_AHEAD = 5


@inline_kernel
def _ticks(carrier: Carrier, before: Node, after: Node) -> tuple[int, int]:
    """The first and last tick of a gap."""
    low = max(0, -before.place)
    if not after.new_stop:
        return low, low
    return low, (carrier.parts if after.place >= 0 else max(low, -after.place))


@inline_kernel
def _last_tick(after: Node, high: int) -> int:
    """Meeting just before a service that takes no time is the same as just after, so it is not tried."""
    return high - (after.kind == SERVE and after.busy_s + after.wait_s == 0 and not after.glued)


@inline_kernel
def _position(before: Node, after: Node, tick: int, low: int, high: int) -> int:
    return before.place if tick == low else after.place if tick == high else -tick


@inline_kernel
def _is_pad(s: Search, carrier: Carrier, position: int, a: int, b: int) -> bool:
    if position < 0:
        return s.mood.stops_en_route and has_points(s, carrier.way, a, b)
    return carrier.is_robot or s.places[position].is_pad


@inline_kernel
def _is_round_trip(s: Search, goal: int) -> bool:
    return not s.depot_round_trips and 0 <= s.outbound.place < s.depot_count and 0 <= goal < s.depot_count


@inline_kernel
def _charge_strain(
    s: Search, carrier: Carrier, c: int, back_s: float, back_m: float, excess: float, hover_s: float
) -> float:
    """The price of the limits that the whole flight passes, given the excess over its endurance."""
    out, drone = s.outbound, carrier.drone
    excess += drone.way.pace * over(out.metres + back_m - drone.range_m)
    if drone.power_count:
        joules = out.joules + hop_joules(drone, back_s, 0.0) + drone.hover_w * hover_s
        excess += drone.joule_s * over(joules - drone.usable_j)
    if s.has_holes:
        excess += hole_excess(s, back_s)
    return charge_price(s, drone, c, excess) if excess else 0.0


@inline_kernel
def _offer_recovery(
    s: Search,
    c: int,
    gap: int,
    position: int,
    back_s: float,
    back_m: float,
    due_s: float,
    ready_s: float,
    waited_s: float,
) -> None:
    """Price a recovery at a position that the truck now passes at `due_s`, and would be ready at by `ready_s`."""
    out, before = s.outbound, s.nodes[gap]
    carrier, launch_gap = s.carriers[before.route], s.nodes[out.gap]
    drone = carrier.drone
    arrival = out.served_s + back_s
    start = max(ready_s, arrival)
    price = out.price + length_price(s, drone, out.metres, back_m) + s.mood.tie * (start - out.left_s)
    if price >= s.offer.price:
        return
    too_long = over(start - out.left_s - drone.endurance_s)
    hold = min(too_long, out.wait_s + start - arrival, start - ready_s + waited_s)
    first_delay, delay = out.left_s + hold, start + drone.recover_s - due_s
    price += delay_price(s, before.route, max(0.0, first_delay - launch_gap.slack_s, delay - before.slack_s))
    if price >= s.offer.price:
        return
    excess = max(beyond(first_delay, launch_gap.margin_s), beyond(delay, before.margin_s))
    if gap == out.gap:
        excess += beyond(delay, before.room_s)
    else:
        excess += beyond(first_delay, launch_gap.room_s) + beyond(start + drone.recover_s - ready_s, before.room_s)
    strain = s.mood.penalty * excess + _charge_strain(s, carrier, c, back_s, back_m, too_long - hold, start - arrival)
    if propose(s, price + strain, out.strain + strain, NEW_SORTIE, out.gap, out.place):
        s.offer.recover_gap, s.offer.recover_place = gap, position


@inline_kernel
def _delay_after(s: Search, node: Node, delay: float, stamp: int) -> float:
    """The delay after an event, given the delay before it. It may also come by air, from a launch that was delayed."""
    delay = max(0.0, delay - node.wait_s)
    if node.kind == LAUNCH:
        s.traces[node.owner].stamp, s.traces[node.owner].delay_s = stamp, delay
    elif node.kind == RECOVER and s.traces[node.owner].stamp == stamp:
        hovering = node.end_s - node.busy_s - s.flights[node.owner].arrival_s
        delay = max(delay, s.traces[node.owner].delay_s - max(0.0, hovering))
    return delay


@kernel
def _offer_recoveries(s: Search, c: int, first_tick: int, clock: float) -> None:
    """`clock` is when the event before the gap in hand now ends."""
    out = s.outbound
    gap, carrier = out.gap, s.carriers[s.nodes[out.gap].route]
    delay, waited, same_stop, hovers = out.left_s, 0.0, True, 0
    s.stamp += 1
    for _ in range(s.tuning.max_walk):
        before = s.nodes[gap]
        after = s.nodes[before.next]
        a, b = leg_ends(before, after)
        low, high = _ticks(carrier, before, after)
        pace = after.leg_s / (high - low) if high > low else 0.0
        tick, last = max(low, first_tick), low - 1 if before.glued else _last_tick(after, high)
        while tick <= last:
            due_s = clock + pace * (tick - low)
            same_stop = same_stop and tick == max(low, first_tick)
            ready_s = due_s + delay + (s.stop_s if low < tick < high and not same_stop else 0.0)
            busy_s = ready_s - out.left_s - waited
            floor = out.floor + s.mood.tie * busy_s + s.mood.penalty * over(busy_s - carrier.drone.endurance_s)
            if (
                floor >= s.offer.price
                or hovers == s.tuning.max_hovers
                or (carrier.recover == SAME_STOP and not same_stop)
            ):
                return
            position = _position(before, after, tick, low, high)
            if carrier.recover != barred_rule(same_stop) and _is_pad(s, carrier, position, a, b):
                back_s, back_m = hop(s, carrier, position, a, b, c, False)
                hovers += ready_s >= out.served_s + back_s
                if not _is_round_trip(s, position):
                    _offer_recovery(s, c, gap, position, back_s, back_m, due_s, ready_s, waited)
            tick += 1
        if after.kind == END or after.away >= carrier.drone_count:
            return
        same_stop = same_stop and high <= max(low, first_tick)
        gap, first_tick, clock, waited = before.next, 0, clock + after.step_s, waited + after.wait_s
        delay = _delay_after(s, after, delay, s.stamp)


@kernel
def _offer_homing(s: Search, c: int, launch_at_s: float) -> None:
    """Price a sortie that ends the drone's day at a depot."""
    out, depot, gap = s.outbound, s.depot_near[c], s.nodes[s.outbound.gap]
    carrier = s.carriers[gap.route]
    drone = carrier.drone
    back_s, back_m = hop(s, carrier, depot, NONE, NONE, c, False)
    flight_s = out.served_s + back_s - out.left_s - out.wait_s
    overhang = launch_at_s + out.served_s + back_s + drone.recover_s - s.routes[gap.route].finish_s
    strain = _charge_strain(s, carrier, c, back_s, back_m, over(flight_s - drone.endurance_s), 0.0)
    strain += s.mood.penalty * (beyond(out.left_s, gap.margin_s) + beyond(out.left_s, gap.room_s))
    tied_s = max(flight_s, flight_s - overhang)
    price = out.price + length_price(s, drone, out.metres, back_m) + s.mood.tie * tied_s + strain
    price += delay_price(s, gap.route, max(0.0, out.left_s - gap.slack_s, overhang))
    if price >= s.offer.price or _is_round_trip(s, depot):
        return
    while gap.away < carrier.drone_count and gap.kind != END:
        gap = s.nodes[gap.next]
    if gap.away < carrier.drone_count and propose(s, price, out.strain + strain, NEW_SORTIE, out.gap, out.place):
        s.offer.recover_gap, s.offer.recover_place = NONE, depot


@inline_kernel
def _may_launch(s: Search, carrier: Carrier, position: int, a: int, b: int) -> bool:
    if carrier.is_robot:
        return s.hubs[s.stocks[position].hub].stocked
    if 0 <= position < s.first_customer and s.stocks[position].launches >= s.places[position].max_launches:
        return False
    return _is_pad(s, carrier, position, a, b)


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
    low, high = _ticks(carrier, before, after)
    free_s = _free_time(s, carrier, after)
    for tick in range(low, _last_tick(after, high) + 1):
        position = _position(before, after, tick, low, high)
        if not _may_launch(s, carrier, position, a, b):
            continue
        out_s, out.metres = hop(s, carrier, position, a, b, c, True)
        out.price = fee + overload_price + length_price(s, drone, 0.0, out.metres)
        out.floor = out.price + least_delay_price + _least_back_price(s, carrier)
        into_leg = after.leg_s * (tick - low) / (high - low) if tick > low else 0.0
        flight_s = out_s + max(0.0, _BACK_SHARE * out_s - free_s + into_leg) + place.drone_service_s
        stranded_s = max(0.0, flight_s - free_s + into_leg - before.slack_s)
        if out.floor + s.mood.tie * flight_s + s.makespan_weight * stranded_s * (s.route_count == 1) >= s.offer.price:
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
        _offer_recoveries(s, c, tick, -into_leg)
        if s.homing and not carrier.is_robot:
            _offer_homing(s, c, before.end_s + into_leg)
