"""What ties robots to trucks: when each microhub is stocked, what it holds, and where its robots end."""

from tandem.native import kernel
from tandem.search.kernels.journal import edit_hub, edit_route, spoil
from tandem.search.kernels.numbering import carrier_of, hitch_of, replenish_of, start_of
from tandem.search.kernels.problem import NONE
from tandem.search.kernels.solution import END, LAUNCH, START
from tandem.search.kernels.state import Search
from tandem.search.kernels.windows import over


@kernel
def is_in_use(s: Search, h: int) -> bool:
    """Whether any robot leaves from a microhub or lands there."""
    n = s.nodes[s.hubs[h].site].next_here
    while n != NONE and not carrier_of(s, s.nodes[n]).is_robot:
        n = s.nodes[n].next_here
    return n != NONE


@kernel
def robot_surplus(s: Search, h: int) -> int:
    """How many more robots a microhub ends with than it began with."""
    surplus, n = 0, s.nodes[s.hubs[h].site].next_here
    while n != NONE:
        surplus += int(s.nodes[n].kind == END) - int(s.nodes[n].kind == START)
        n = s.nodes[n].next_here
    return surplus


@kernel
def weigh_hubs(s: Search) -> None:
    """Work out what each microhub's robots carry, and have its truck carry that too."""
    for h in range(s.hub_count):
        hub, load = s.hubs[h], 0.0
        n = s.nodes[hub.site].next_here
        while n != NONE:
            node = s.nodes[n]
            if node.kind == LAUNCH and carrier_of(s, node).is_robot:
                load += s.flights[node.owner].load
            n = node.next_here
        if load != hub.load:
            if hub.stocked:
                edit_route(s, s.nodes[replenish_of(s, h)].route).load += load - hub.load
            edit_hub(s, h).load = load


@kernel
def pass_on_readiness(s: Search) -> None:
    """Have the robots timed again whose microhub is now stocked at another time."""
    for h in range(s.hub_count):
        hub, ready_s = s.hubs[h], s.nodes[replenish_of(s, h)].end_s
        if hub.stocked and ready_s != hub.ready_s:
            edit_hub(s, h).ready_s = ready_s
            first = s.microhubs[h].first_robot
            for r in range(first, first + s.microhubs[h].robot_count):
                spoil(s, start_of(s, r))
            n = s.nodes[hub.site].next_here
            while n != NONE:
                if carrier_of(s, s.nodes[n]).is_robot:
                    spoil(s, n)
                n = s.nodes[n].next_here


@kernel
def price_hubs(s: Search) -> None:
    """Add up the cost of towing, and the excess of the microhubs."""
    cost, excess = 0.0, 0.0
    for h in range(s.hub_count):
        hub, microhub = s.hubs[h], s.microhubs[h]
        if (hub.stocked or hub.pinned) and hub.site != microhub.home:
            cost += microhub.tow_cost_per_m * s.nodes[hitch_of(s, h) + 1].leg_m
        excess += s.load_s * over(hub.load - microhub.capacity)
        if not hub.stocked and is_in_use(s, h):
            excess += s.hole_s
        if s.any_hub:
            excess += s.fault_s * abs(robot_surplus(s, h))
    s.totals.hub_cost, s.totals.hub_excess = cost, excess
