"""Opening, closing and moving the stops that no customer of their own justifies."""

from tandem.native import follow

from ..chance import below, chance, uniform
from ..data import ANCHOR, LAUNCH, MEETING, NONE, PAUSE, SERVE, VISIT, Search, launch_of, recovery_of, start_of
from ..edit import drop_event, link_spare, note_seam, stop_end
from ..recreate.stops import anchor_near, land_robot, open_site, stock_hub, truck_near, unstock_hub
from ..rules import may_park, may_stop
from .removal import ruin_nearest, ruin_route
from .seeds import some_neighbour

_CLOSE_HUB_SHARE = 0.05
_CLOSE_EFFORT = 8
_SITE_PATIENCE = 0.5
_ANOTHER_SITE_SHARE = 0.6
_LAND_ELSEWHERE_SHARE = 0.4
_HUB_AWAY_SHARE = 0.8
_HUB_SHARE, _SITE_SHARE, _REVISIT_SHARE = 0.7, 0.8, 0.3  # each is a share of what those before it leave


def _close_site(s: Search, site: int) -> None:
    """Drop the sorties that trucks launch or recover at a site. A busy site is closed less often."""
    s.bias.keep_stops = False
    customers = 0
    for n in follow(s.nodes, s.nodes[site].next_here, "next_here"):
        customers += s.flights[s.nodes[n].owner].count if s.nodes[n].kind == LAUNCH else 0
    n = s.nodes[site].next_here if uniform(s) * customers < _CLOSE_EFFORT else NONE
    while n != NONE:
        node = s.nodes[n]
        if node.kind & (MEETING | PAUSE) and node.route < s.truck_count and not node.pinned:
            drop_event(s, n)
            n = site
        n = s.nodes[n].next_here


def _change_sites(s: Search, seed: int, count: int) -> None:
    """Close the site that the seed's sortie uses, open one near the seed, or both."""
    node = s.nodes[seed]
    closes = node.kind == VISIT and chance(s, 0.5)
    if closes:
        head = s.flights[node.owner].head
        site = s.nodes[launch_of(s, head) if s.flights[head].homing or chance(s, 0.5) else recovery_of(s, head)].place
        if s.depot_count <= site < s.first_customer:
            _close_site(s, site)
    while not closes or chance(s, _ANOTHER_SITE_SHARE):
        closes, site = True, anchor_near(s, seed, _SITE_PATIENCE)
        if site >= s.depot_count and open_site(s, truck_near(s, site), site):
            s.bias.sortie_first = True
            ruin_nearest(s, site, count)


def _close_hub(s: Search, h: int) -> None:
    """Leave a microhub unstocked, with no robot out."""
    first = s.microhubs[h].first_robot
    for r in range(first, first + s.microhubs[h].robot_count):
        ruin_route(s, r)
    if not s.hubs[h].pinned:
        unstock_hub(s, h)


def _change_hubs(s: Search, seed: int, count: int) -> None:
    """Move a microhub or its visit, or have the seed's robot end at another hub."""
    node, h = s.nodes[seed], below(s, s.hub_count)
    if s.any_hub and node.kind == VISIT and node.route >= s.truck_count and chance(s, _LAND_ELSEWHERE_SHARE):
        if s.hubs[h].stocked and not s.flights[node.owner].pinned:
            land_robot(s, node.route, recovery_of(s, s.flights[node.owner].head), s.hubs[h].site)
            s.spared_robot = node.route
        return
    if s.hubs[h].stocked and s.hub_count > 1 and chance(s, _CLOSE_HUB_SHARE):
        _close_hub(s, h)
        return
    site = anchor_near(s, seed, _SITE_PATIENCE) if chance(s, _HUB_AWAY_SHARE) else s.microhubs[h].home
    if site < s.depot_count or not may_park(s, h, site):
        site = s.hubs[h].site
    was_stocked = s.hubs[h].stocked
    for r in range(s.truck_count, s.route_count if site != s.hubs[h].site else 0):
        if s.routes[r].vehicle.hub == h and s.routes[r].events:
            flight = s.flights[s.nodes[s.nodes[start_of(s, r)].next].owner]
            note_seam(s, flight.first if flight.count else seed)
    if stock_hub(s, h, site) and (not was_stocked or chance(s, 0.5)):
        s.bias.sortie_first = not was_stocked or chance(s, 0.5)
        ruin_nearest(s, site, 2 * count)


def _try_revisit(s: Search, seed: int) -> None:
    """Have the truck pause once more at a place near the seed, after another."""
    place, c = some_neighbour(s, seed), some_neighbour(s, seed)
    if s.nodes[c].kind != SERVE or not s.places[place].is_pad or not s.routes[s.nodes[c].route].vehicle.drone_count:
        return
    if s.nodes[place].kind == ANCHOR or (s.nodes[place].kind == SERVE and s.nodes[place].route == s.nodes[c].route):
        gap = stop_end(s, c)
        if may_stop(s, gap, place):
            link_spare(s, gap, PAUSE, place)


def change_stops(s: Search, seed: int, count: int) -> None:
    """Change a microhub, a site or a revisit near the seed."""
    if s.hub_count and chance(s, _HUB_SHARE):
        _change_hubs(s, seed, count)
    elif s.has_sites and chance(s, _SITE_SHARE):
        _change_sites(s, seed, count)
    elif chance(s, _REVISIT_SHARE):
        _try_revisit(s, seed)
    if s.has_sites and s.dirty_node_count:
        note_seam(s, seed)
