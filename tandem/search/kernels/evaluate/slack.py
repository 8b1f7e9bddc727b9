"""When events happen and how much delay they can take. Insertions are estimated from these figures.

Where absolute times matter they are worked out on demand, a section at a time, and remembered until the route changes.
"""

from tandem.native import follow, inline

from ..data import NONE, DurationSegment, Flight, Route, Search, Slack, View
from ..data.numbering import drone_of, end_of, last_flight, launch_of, recovery_of, rest_of, start_of
from ..edit import around
from ..rules import AT_ONCE, best_start, driving_cost, end_when_begun, merge
from .sections import section_end, section_start


def idle_time(route: Route) -> float:
    """The waiting that a route is paid for, even if it leaves as late as it can."""
    return route.busy_s - route.times.duration - route.times.warp


def breaks_in(s: Search, gap: int) -> DurationSegment:
    """The times of the breaks in a gap, as if they came before its leg."""
    times, r = AT_ONCE, s.nodes[gap].route
    for k in range(s.routes[r].vehicle.break_count):
        if rest_of(s, r, k).gap == gap:
            times = merge(times, rest_of(s, r, k).times)
    return times


@inline
def _view_section(s: Search, first: int, last: int, earlier: DurationSegment, later: DurationSegment) -> None:
    """Fill in the views of a section, given the times of all sections before it and after it."""
    route, duration_s = s.routes[s.nodes[first].route], s.timings[last].own.duration
    if s.nodes[last].rests:
        later, duration_s = merge(breaks_in(s, last), later), s.timings[last].head.duration
    # Waiting is not free for a truck paid by the hour, since it could leave later.
    is_paid = s.cost_weight * driving_cost(route.vehicle, 0.0, 1.0) > 0
    idle_s = idle_time(route)
    now_s = earlier.earliest_end
    for n in follow(s.nodes, first):
        node, timing, view = s.nodes[n], s.timings[n], s.views[n]
        rest_s = 0.0 if n == last else duration_s - node.end_s - node.free_s
        view.version = route.version
        view.before = merge(earlier, timing.head)
        view.after = merge(DurationSegment(rest_s, 0.0, timing.latest_s, 0.0), later)
        end_s = view.before.earliest_end
        wait_s = max(0.0, end_s - node.busy_s - node.leg_s - now_s)
        free_s = route.times.earliest_end - end_s - view.after.duration
        unpaid_s = min(free_s, node.free_s + idle_s)
        forward_s = min(view.after.latest_start - end_s, unpaid_s + route.vehicle.max_duration_s - route.busy_s)
        free_s = unpaid_s if is_paid else free_s
        view.slack = Slack(earlier.earliest_end, end_s, wait_s, max(0.0, free_s), max(0.0, forward_s))
        if n == last:
            return
        now_s = end_s


def _view_around(s: Search, n: int) -> None:
    last = section_end(s, n)
    earlier, later = around(s, last)
    _view_section(s, section_start(s, n), last, earlier, later)
    s.view_versions[s.nodes[n].route] = NONE


def view_route(s: Search, r: int) -> None:
    """Work out all of a route's views in two passes, which is quicker than asking for most of them one by one."""
    if s.view_versions[r] == s.routes[r].version:
        return
    s.view_versions[r], earlier, later = s.routes[r].version, AT_ONCE, AT_ONCE
    for n in follow(s.nodes, end_of(s, r), "prev"):
        s.views[n].after = later
        later = merge(s.timings[n].own, later)
    first = start_of(s, r)
    while first != NONE:
        last = section_end(s, first)
        _view_section(s, first, last, earlier, s.views[last].after)
        first, earlier = s.nodes[last].next, merge(earlier, s.timings[last].own)


def view_from(s: Search, n: int) -> View:
    """The times of a route before and after the end of an event. Only where absolute times matter."""
    if s.views[n].version != s.routes[s.nodes[n].route].version:
        _view_around(s, n)
    return s.views[n]


@inline
def slack_after(s: Search, n: int) -> Slack:
    """When an event happens, and how much delay the gap after it can take."""
    if s.timed:
        return view_from(s, n).slack
    node = s.nodes[n]
    times = s.routes[node.route].times
    return Slack(0.0, node.end_s, node.wait_s, node.free_s, node.free_s + times.latest_start - best_start(times))


def arrival_slack(s: Search, flight: Flight) -> tuple[float, float]:
    """The free and the forward slack of a flight's arrival. The windows of later flights are not counted."""
    last = s.flights[last_flight(s, flight.head)]
    arrival_s = end_when_begun(last.arrival, slack_after(s, launch_of(s, flight.head)).section_s)
    recover_s = drone_of(s, flight).recover_s
    if last.homing:
        return s.routes[last.route].finish_s - recover_s - arrival_s, max(0.0, s.horizon_s - recover_s - arrival_s)
    recovery = slack_after(s, recovery_of(s, flight.head))
    early_s = max(0.0, recovery.end_s - recover_s - arrival_s)
    return early_s + recovery.free_s, early_s + recovery.forward_s
