"""Inserting a customer as a stop of a truck."""

import math

from tandem.native import inline

from ..data import BY_TRUCK, Search
from ..evaluate import slack_after, view_from
from ..evaluate.slack import idle_time
from ..rules import drive_at, leg_ends, may_drive_to, may_leave, service_times
from ..rules.durations import merge, preceded, then, within
from ..rules.limits import detour_violation, stop_violation
from ..rules.trips import added_range_violation, trip_of
from ..travel import travel
from .knock_on import knock_on_price, start_price
from .prices import (
    added_duty_violation,
    beyond,
    delay_price,
    driving_price,
    in_motion,
    makespan_price,
    motion_price,
    propose,
    times_price,
)
from .repairs import load_price, trip_price


def _try_windows(s: Search, c: int, gap: int, there_s: float, on_change_s: float, price: float, penalty: float) -> None:
    """Finish the estimate where absolute times matter, for each of the customer's windows."""
    before, place = s.nodes[gap], s.places[c]
    route, view = s.routes[before.route], view_from(s, gap)
    old = merge(view.before, view.after) if before.away else route.times
    arrival, rest = then(view.before, there_s), preceded(view.after, on_change_s)
    if s.has_releases:
        first = trip_of(s, gap).first
        since_loading_s = arrival.duration - view_from(s, first).before.duration + s.nodes[first].busy_s
        arrival = within(arrival, s.goods[c].release_s + since_loading_s, math.inf)
    for window in range(place.first_window, place.first_window + place.window_count):
        served = merge(arrival, service_times(s, window, place.service_s))
        time_price, warp_price = times_price(
            s, route, old, merge(served, rest), view.slack.free_s if before.away else 0.0
        )
        if s.has_knock_on:
            time_price += start_price(s, c, window, served.earliest_end - place.service_s, before.next)
            delay_s = served.earliest_end + on_change_s - view.slack.end_s
            time_price += knock_on_price(s, gap, delay_s, s.insertion.price - price - time_price - warp_price)
        propose(s, price + time_price + warp_price, penalty + warp_price, BY_TRUCK, gap, window)


def try_truck_stop(s: Search, c: int, gap: int) -> None:
    """Price a stop at the customer in a gap. En-route points on that leg are taken not to move."""
    before, place = s.nodes[gap], s.places[c]
    after, route = s.nodes[before.next], s.routes[before.route]
    vehicle = route.vehicle
    if not (may_drive_to(s, vehicle, c) and may_leave(s, vehicle, before, after)):
        return
    if not (after.new_stop or before.away or before.place < s.first_customer or s.bias.roams):
        return
    a, b = leg_ends(before, after)
    now_s = slack_after(s, gap).end_s if s.has_traffic else 0.0
    there_s, there_m = drive_at(s, vehicle, a, c, now_s)
    on_s, on_m = drive_at(s, vehicle, c, b, max(now_s + there_s, place.opens_s) + place.service_s)
    if before.place < 0 or after.place < 0:
        old_s, old_m = drive_at(s, vehicle, a, b, now_s)
    else:
        old_s, old_m = after.leg_s, after.leg_m
    detour_s, detour_m = there_s + on_s - old_s, there_m + on_m - old_m
    delay_s = detour_s + place.service_s
    price, driving_s = driving_price(s, vehicle, detour_m, 0.0) + s.bias.detour * detour_s, 0.0
    if s.sums_driving:
        driving_s = in_motion(s, a, c, there_s) + in_motion(s, c, b, on_s) - in_motion(s, a, b, old_s)
        price += motion_price(s, vehicle, driving_s)
    penalty = load_price(s, gap, c) + s.bias.penalty.other * detour_violation(s, there_s, on_s, old_s)
    if price + penalty >= s.insertion.price:
        return

    price += s.stop_weight * (int(there_m > 0) + int(on_m > 0) - int(old_m > 0))
    legs = route.legs + 2 - after.new_stop
    violation = stop_violation(s, vehicle, legs) - stop_violation(s, vehicle, route.legs)
    penalty += s.bias.penalty.other * (violation + beyond(delay_s, before.hover_s))
    range_price = s.bias.penalty.other * added_range_violation(s, gap, detour_m)
    penalty += trip_price(s, before.route, c, range_price, False) if range_price > 0 else range_price
    if s.sums_driving:
        penalty += s.bias.penalty.time * added_duty_violation(route, 0.0, driving_s)
    if s.timed:
        _try_windows(s, c, gap, there_s, on_s - old_s, price + penalty, penalty)
        return
    slack = slack_after(s, gap)
    penalty += s.bias.penalty.time * beyond(delay_s, slack.forward_s)
    price += delay_price(s, route, delay_s, slack.free_s)
    propose(s, price + penalty, penalty, BY_TRUCK, gap, place.first_window)


@inline
def least_stop_price(s: Search, c: int, gap: int) -> float:
    """A quick lower bound on the price of a stop, its load aside. It has few branches, since most gaps fail it."""
    before, place = s.nodes[gap], s.places[c]
    after, route = s.nodes[before.next], s.routes[before.route]
    if min(before.place, after.place) < 0 or after.leg_s >= s.no_arc_s:
        return -math.inf
    there_s, there_m = travel(s, route.vehicle.profile, before.place, c)
    on_s, on_m = travel(s, route.vehicle.profile, c, after.place)
    detour_s = there_s + on_s - after.leg_s
    price = driving_price(s, route.vehicle, there_m + on_m - after.leg_m, 0.0)
    if s.scheduled:
        if s.has_traffic:  # at this hour the new legs may take next to no time
            return price - motion_price(s, route.vehicle, after.leg_s)
        price += motion_price(s, route.vehicle, detour_s)
    price += s.bias.detour * detour_s
    if s.minds_waiting:
        delay_s = detour_s + place.service_s - before.free_s - idle_time(route)
        price += driving_price(s, route.vehicle, 0.0, max(0.0, delay_s))
    if not s.timed:
        return price + makespan_price(s, route, detour_s + place.service_s - before.free_s)
    arrival_s = s.timings[gap].head.earliest_end + there_s
    onward_s = max(arrival_s, place.opens_s) + place.service_s + on_s
    late_s = max(arrival_s - place.closes_s, onward_s - s.timings[before.next].closes_s)
    return price + s.bias.penalty.time * max(0.0, late_s - route.times.warp)
