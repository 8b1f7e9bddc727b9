"""Changing the plan so that it can be undone. Every write goes through one of the `edit_` functions."""

from tandem.native import inline_kernel, kernel
from tandem.search.kernels.solution import Flight, Hub, Node, Route, Stock
from tandem.search.kernels.state import MAX_SEAMS, Search


@inline_kernel
def _note(s: Search, slot: int) -> None:
    if not s.is_changed[slot]:
        s.is_changed[slot] = True
        s.changed[s.changed_count] = slot
        s.changed_count += 1


@inline_kernel
def edit_node(s: Search, n: int) -> Node:
    """A node, to be changed."""
    _note(s, n)
    return s.nodes[n]


@inline_kernel
def edit_flight(s: Search, f: int) -> Flight:
    """A flight, to be changed."""
    _note(s, s.flight_slot + f)
    return s.flights[f]


@inline_kernel
def edit_route(s: Search, r: int) -> Route:
    """A route, to be changed and then priced again."""
    route = s.routes[r]
    if not route.stale:
        _note(s, s.route_slot + r)
        route.stale = True
        s.stale_routes[s.stale_route_count] = r
        s.stale_route_count += 1
    return route


@inline_kernel
def edit_stock(s: Search, place: int) -> Stock:
    """A depot's or site's stock, to be changed."""
    _note(s, s.stock_slot + place)
    return s.stocks[place]


@inline_kernel
def edit_hub(s: Search, h: int) -> Hub:
    """A microhub, to be changed."""
    _note(s, s.hub_slot + h)
    return s.hubs[h]


@inline_kernel
def is_route_changed(s: Search, r: int) -> bool:
    """Whether this iteration has touched the route."""
    return s.is_changed[s.route_slot + r]


@inline_kernel
def spoil(s: Search, n: int) -> Node:
    """An event, to be changed and then timed again."""
    node = edit_node(s, n)
    if not node.stale:
        node.stale = True
        s.stale_nodes[s.stale_node_count] = n
        s.stale_node_count += 1
    return node


@inline_kernel
def next_stamp(s: Search) -> int:
    """A number that nothing is marked with yet."""
    s.stamp += 1
    return s.stamp


@inline_kernel
def _note_drift(s: Search, slot: int) -> None:
    if not s.is_drifted[slot]:
        s.is_drifted[slot] = True
        s.drifted[s.drifted_count] = slot
        s.drifted_count += 1


@inline_kernel
def note_seam(s: Search, c: int) -> None:
    """Remember a customer next to a large change."""
    if s.seam_count < MAX_SEAMS:
        s.seams[s.seam_count] = c
        s.seam_count += 1


@kernel
def commit(s: Search) -> None:
    """Keep all changes."""
    _note(s, s.totals_slot)
    for i in range(s.changed_count):
        slot = s.changed[i]
        if s.trial_left and not s.is_saved[slot]:
            s.saved[slot], s.is_saved[slot], s.saves[s.save_count] = s.kept[slot], True, slot
            s.save_count += 1
        s.kept[slot] = s.slots[slot]
        s.is_changed[slot] = False
        _note_drift(s, slot)
    s.changed_count = 0


@kernel
def roll_back(s: Search) -> None:
    """Undo all changes since the last commit."""
    _note(s, s.totals_slot)
    for i in range(s.changed_count):
        slot = s.changed[i]
        s.slots[slot] = s.kept[slot]
        s.is_changed[slot] = False
    s.changed_count = s.stale_node_count = s.stale_route_count = s.pending_count = s.pause_count = 0


@kernel
def save_best(s: Search) -> None:
    """Make the committed plan the best, copying only what differs."""
    for i in range(s.drifted_count):
        slot = s.drifted[i]
        s.best[slot] = s.slots[slot]
        s.is_drifted[slot] = False
    s.drifted_count = 0


@kernel
def end_trial(s: Search, passed: bool) -> None:
    """Keep what was committed since the trial began, or undo it all."""
    for i in range(s.save_count):
        slot = s.saves[i]
        s.is_saved[slot] = False
        if not passed:
            s.slots[slot] = s.kept[slot] = s.saved[slot]
            _note_drift(s, slot)
    s.save_count = s.trial_left = 0
