"""The second half of an offer of a new sortie: given the launch in `s.outbound`, where it may end.

The recovery walks forward for as long as a drone is free, carrying along the delay that the launch causes.
"""

from tandem.native import inline_kernel, kernel
from tandem.search.kernels.airspace import hop
from tandem.search.kernels.events import leg_ends
from tandem.search.kernels.flights import hop_joules
from tandem.search.kernels.legs import hole_excess
from tandem.search.kernels.offers import beyond, charge_price, delay_price, length_price, propose
from tandem.search.kernels.positions import is_pad, last_tick, position_at, tick_range
from tandem.search.kernels.problem import NONE, SAME_STOP, Carrier
from tandem.search.kernels.solution import END, LAUNCH, RECOVER, Node
from tandem.search.kernels.state import NEW_SORTIE, Search
from tandem.search.kernels.timing import barred_rule
from tandem.search.kernels.windows import over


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
def offer_recoveries(s: Search, c: int, first_tick: int, clock: float) -> None:
    """`clock` is when the event before the gap in hand now ends."""
    out = s.outbound
    gap, carrier = out.gap, s.carriers[s.nodes[out.gap].route]
    delay, waited, same_stop, hovers = out.left_s, 0.0, True, 0
    s.stamp += 1
    for _ in range(s.tuning.max_walk):
        before = s.nodes[gap]
        after = s.nodes[before.next]
        a, b = leg_ends(before, after)
        low, high = tick_range(carrier, before, after)
        pace = after.leg_s / (high - low) if high > low else 0.0
        tick, last = max(low, first_tick), low - 1 if before.glued else last_tick(after, high)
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
            position = position_at(before, after, tick, low, high)
            if carrier.recover != barred_rule(same_stop) and is_pad(s, carrier, position, a, b):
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
def offer_other_hubs(s: Search, c: int) -> None:
    """Price a robot's last sortie ending at another microhub. `tidy` sends another robot the other way."""
    out = s.outbound
    for h in range(s.hub_count):
        site = s.hubs[h].site
        if s.hubs[h].stocked and site != out.place:
            back_s, back_m = hop(s, s.carriers[s.nodes[out.gap].route], site, NONE, NONE, c, False)
            _offer_recovery(s, c, out.gap, site, back_s, back_m, 0.0, out.left_s, 0.0)


@kernel
def offer_homing(s: Search, c: int, launch_at_s: float) -> None:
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
