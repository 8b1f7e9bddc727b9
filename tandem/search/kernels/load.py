"""Building a given plan from a script of its steps, with the locked part of the day pinned."""

from tandem.native import kernel
from tandem.search.kernels.anneal import accept
from tandem.search.kernels.construct import calm_mood
from tandem.search.kernels.docks import split_flight
from tandem.search.kernels.events import enlist, link, link_spare
from tandem.search.kernels.flights import link_visit
from tandem.search.kernels.insert import tidy
from tandem.search.kernels.journal import edit_hub, edit_node, edit_route, roll_back, spoil
from tandem.search.kernels.numbering import end_of, hitch_of, last_flight, launch_of, recovery_of, start_of
from tandem.search.kernels.pricing import total_excess, update
from tandem.search.kernels.problem import DOCKING, NO_LIMIT, NONE, Cue
from tandem.search.kernels.solution import END, HITCH, LAUNCH, PARK, RECOVER, RELOAD, REPLENISH, SERVE, START, VISIT
from tandem.search.kernels.sorties import new_flight, recall, settle_robot, span
from tandem.search.kernels.state import Search
from tandem.search.kernels.stops import place_hub


@kernel
def _load_start(s: Search, cue: Cue) -> int:
    """A truck that has left stays in use whatever is taken off its route, so its start counts as an event."""
    if cue.pinned:
        edit_route(s, cue.route).events += 1
        enlist(s, start_of(s, cue.route))
        enlist(s, end_of(s, cue.route))
    return start_of(s, cue.route)


@kernel
def _load_launch(s: Search, cue: Cue, gap: int) -> int:
    head = new_flight(s, cue.route, cue.place, cue.goal)
    flight, n = s.flights[head], launch_of(s, head)
    flight.homing, flight.pinned, flight.drone = cue.homing, cue.pinned, cue.owner
    edit_node(s, n).owner, s.pins[recovery_of(s, head)] = head, cue.landing_s
    link(s, n, gap, LAUNCH, cue.place, s.carriers[cue.route].drone.launch_s)
    return n


@kernel
def _load_sortie_step(s: Search, cue: Cue, gap: int) -> int:
    head = s.nodes[s.script[cue.owner].node].owner
    f = last_flight(s, head)
    if cue.kind == VISIT:
        recall(s, cue.place)
        link_visit(s, cue.place, f, s.flights[f].last)
        return cue.place
    if cue.kind == DOCKING:
        s.flights[split_flight(s, f, NONE, cue.place)].pinned = cue.pinned
        return NONE
    edit_node(s, recovery_of(s, head)).owner = head
    link(s, recovery_of(s, head), gap, RECOVER, cue.place, s.carriers[cue.route].drone.recover_s)
    return recovery_of(s, head)


@kernel
def _load_hub_step(s: Search, cue: Cue, gap: int) -> int:
    h = cue.owner
    hub, n = edit_hub(s, h), hitch_of(s, h) + cue.kind - HITCH
    edit_node(s, n).owner, hub.pinned = h, cue.pinned
    link(s, n, gap, cue.kind, cue.place, s.microhubs[h].replenish_s if cue.kind == REPLENISH else 0.0)
    if cue.kind == PARK:
        place_hub(s, h, cue.place)
    hub.stocked = hub.stocked or cue.kind == REPLENISH
    return n


@kernel
def _load_cue(s: Search, cue: Cue) -> int:
    """Add a step at the end of its route or sortie. Returns its node, or NONE for a docking."""
    gap = s.nodes[end_of(s, cue.route)].prev
    if cue.kind == START:
        return _load_start(s, cue)
    if cue.kind == END:
        return end_of(s, cue.route)
    if cue.kind == SERVE:
        recall(s, cue.place)
        link(s, cue.place, gap, SERVE, cue.place, s.places[cue.place].service_s)
        return cue.place
    if cue.kind == LAUNCH:
        return _load_launch(s, cue, gap)
    if cue.kind == RELOAD:
        return link_spare(s, gap, RELOAD, cue.place)
    if HITCH <= cue.kind <= REPLENISH:
        return _load_hub_step(s, cue, gap)
    return _load_sortie_step(s, cue, gap)


@kernel
def load(s: Search) -> None:
    """Turn the empty plan into that of the script, whose trucks come before its robots and which fits the records.

    If that is feasible it becomes the best, and `cursor` is 1. If not, it is left for reading until the next load.
    """
    roll_back(s)
    for i in range(s.budget):
        cue = s.script[i]
        n = cue.node = _load_cue(s, cue)
        if n != NONE:
            node = edit_node(s, n) if cue.kind == VISIT else spoil(s, n)
            node.pinned, node.glued, s.pins[n] = cue.pinned, cue.glued, cue.start_s
    for i in range(s.budget):
        if s.script[i].kind == LAUNCH:
            span(s, s.nodes[s.script[i].node].owner, 1)
    for r in range(s.truck_count, s.route_count):
        settle_robot(s, r)
    calm_mood(s)
    update(s)
    tidy(s)
    if total_excess(s) == 0:
        s.best_missed, s.cursor = NO_LIMIT, 1
        accept(s)
