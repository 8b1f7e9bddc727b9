"""The offer to serve a customer by truck."""

from tandem.native import inline_kernel
from tandem.search.kernels.events import leg_ends, may_leave
from tandem.search.kernels.legs import hole_excess, travel
from tandem.search.kernels.offers import beyond, delay_price, free_delay, overload, propose, trip_price
from tandem.search.kernels.state import BY_TRUCK, Search
from tandem.search.kernels.windows import meet_window, over


@inline_kernel
def offer_service(s: Search, c: int, gap: int) -> None:
    """Price a stop at the customer in a gap. En-route points on that leg are taken not to move."""
    before, place = s.nodes[gap], s.places[c]
    after, carrier, route = s.nodes[before.next], s.carriers[before.route], s.routes[before.route]
    if not (carrier.serves and may_leave(s, carrier, before, after)):
        return
    if not (after.new_stop or before.away or before.place < s.first_customer or s.mood.roams):
        return
    a, b = leg_ends(before, after)
    there_s, there_m = travel(s, carrier.way, a, c)
    on_s, on_m = travel(s, carrier.way, c, b)
    if before.place < 0 or after.place < 0:
        old_s, old_m = travel(s, carrier.way, a, b)
    else:
        old_s, old_m = after.leg_s - s.places[b].setup_s, after.leg_m
    detour_s, detour_m = there_s + on_s - old_s, there_m + on_m - old_m
    price = s.cost_weight * carrier.cost_per_m * detour_m + s.mood.detour * detour_s
    excess = hole_excess(s, there_s) + hole_excess(s, on_s) - hole_excess(s, old_s) if s.has_holes else 0.0
    delay = detour_s + place.service_s
    least_price = price + s.makespan_weight * max(0.0, delay - before.slack_s - free_delay(s, before.route))
    if least_price + s.mood.penalty * excess >= s.offer.price:
        return

    if s.has_windows:
        start, late = meet_window(s, place, before.end_s + there_s)
        delay += start - before.end_s - there_s
        excess += late
    excess += beyond(delay, before.margin_s) + beyond(delay, before.room_s)
    excess += s.fault_s * max(0, route.legs + 2 - after.new_stop - carrier.max_legs)
    spare_m = before.spare_m if carrier.reloads else carrier.range_m - route.metres
    overfull = overload(s, before, place.demand) + carrier.way.pace * over(detour_m - max(0.0, spare_m))
    strain = s.mood.penalty * excess + (trip_price(s, carrier, c, overfull) if overfull else 0.0)
    price += strain + delay_price(s, before.route, max(0.0, delay - before.slack_s))
    propose(s, price, strain, BY_TRUCK, gap, c)
