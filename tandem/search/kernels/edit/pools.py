"""The list of unused routes of each vehicle type, so that a large fleet costs no more to search than a small one."""

from ..data import NONE, Search
from .journal import edit_pool, edit_route


def add_to_pool(s: Search, r: int) -> None:
    """List a route that is unused."""
    route = edit_route(s, r)
    pool = edit_pool(s, route.vehicle.type)
    route.prev_unused, route.next_unused = NONE, pool.first
    if pool.first != NONE:
        edit_route(s, pool.first).prev_unused = r
    pool.first = r


def take_from_pool(s: Search, r: int) -> None:
    """Take a route off its list."""
    route = s.routes[r]
    if route.prev_unused == NONE:
        edit_pool(s, route.vehicle.type).first = route.next_unused
    else:
        edit_route(s, route.prev_unused).next_unused = route.next_unused
    if route.next_unused != NONE:
        edit_route(s, route.next_unused).prev_unused = route.prev_unused


def fill_pools(s: Search) -> None:
    """List all unused routes afresh, so that the trucks listed first in the instance are taken first."""
    for vehicle_type in range(s.type_count):
        edit_pool(s, vehicle_type).first = NONE
    for r in range(s.route_count - 1, -1, -1):
        if not (s.routes[r].events or s.routes[r].barred):
            add_to_pool(s, r)
