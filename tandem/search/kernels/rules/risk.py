"""Margins for the delays of a real day.

A sum of lognormal times is taken to be lognormal itself, with the sum's mean and variance (Fenton 1960). So a margin
grows with the path that it covers, and more slowly over many short legs than over one long one.
"""

import math

from tandem.native import follow

from ..data import LAUNCH, NONE, RECOVER, SERVE, Exposure, Node, Plan, Problem, last_flight, launch_of, vehicle_of
from .traffic import leg_parts

UNEXPOSED = Exposure(0.0, 0.0, 0.0)
_FAR_APART = 3.0


def after_driving(s: Problem, exposure: Exposure, seconds: float) -> Exposure:
    """With one more leg of a truck."""
    variance = exposure.variance + s.driving_variance * seconds * seconds
    return Exposure(exposure.seconds + seconds, exposure.driven_s + seconds, variance)


def after_serving(s: Problem, exposure: Exposure, node: Node) -> Exposure:
    """With what an event itself takes. Only a service varies."""
    seconds = node.busy_s if node.kind == SERVE else 0.0
    variance = exposure.variance + s.service_variance * seconds * seconds
    return Exposure(exposure.seconds + seconds, exposure.driven_s, variance)


def after_flying(s: Problem, exposure: Exposure, seconds: float) -> Exposure:
    """With one more cruise of a drone."""
    seconds = max(0.0, seconds)
    variance = exposure.variance + s.flying_variance * seconds * seconds
    return Exposure(exposure.seconds + seconds, exposure.driven_s, variance)


def driving_to(s: Plan, node: Node) -> float:
    """The seconds in motion on the leg to an event."""
    return node.leg_s - leg_parts(s, vehicle_of(s, node), s.nodes[node.prev], node)[1] if node.new_stop else 0.0


def spread_of(s: Problem, exposure: Exposure) -> float:
    """The standard deviation. The day's factor moves all of a truck's legs together."""
    return math.sqrt(exposure.variance + s.day_variance * exposure.driven_s * exposure.driven_s)


def margin_for(s: Problem, exposure: Exposure, score: float) -> float:
    """The delay at the quantile that has that normal score."""
    if exposure.seconds <= 0:
        return 0.0
    variation = spread_of(s, exposure) / exposure.seconds
    squared = math.log(1 + variation * variation)
    return exposure.seconds * max(0.0, math.exp(score * math.sqrt(squared) - squared / 2) - 1)


def sortie_caution(s: Plan, f: int) -> float:
    """The least margin that a flight's customers ask for."""
    caution_s = 0.0
    for c in follow(s.nodes, s.flights[f].first):
        caution_s = max(caution_s, s.places[c].sortie_caution_s)
    return caution_s


def _margin_behind(s: Plan, recovery: Node, exposure: Exposure, score: float) -> float:
    """The margin for a path that begins with another drone's flight, for which the truck may have to wait."""
    flight = s.flights[last_flight(s, recovery.owner)]
    early_s = recovery.end_s - recovery.busy_s - flight.arrival.duration
    return margin_for(s, after_flying(s, exposure, flight.seconds), score) - early_s


def _held_between(s: Plan, first: int, second: int) -> float:
    """How long a truck waits for the clock after one launch and up to another; 0 if they come the other way round.

    A late truck skips those waits. The first drone then comes back that much later, counting from the second launch.
    """
    held_s = 0.0
    for n in follow(s.nodes, second if s.nodes[first].end_s <= s.nodes[second].end_s else NONE, "prev"):
        if n == first:
            return held_s
        held_s += s.nodes[n].wait_s if s.nodes[n].kind != RECOVER else 0.0
    return 0.0


def recovery_margin(s: Plan, n: int) -> tuple[float, float]:
    """How late a truck may come to a recovery, counting from the launch, and the spread of its time.

    A wait on the way takes up earlier delay. A launch on the way is never early, so delay can build up from it anew,
    which about doubles the risk (the reflection principle).
    """
    recovery, launch = s.nodes[n], launch_of(s, s.nodes[n].owner)
    exposure, score = after_driving(s, UNEXPOSED, driving_to(s, recovery)), s.sortie_score
    margin_s, waits_s = sortie_caution(s, last_flight(s, recovery.owner)), 0.0
    for earlier in follow(s.nodes, recovery.prev, "prev"):
        node = s.nodes[earlier]
        exposure = after_serving(s, exposure, node)
        if earlier == launch or node.wait_s > 0:
            margin_s = max(margin_s, margin_for(s, exposure, score) - waits_s)
        if node.kind == RECOVER:
            held_s = _held_between(s, launch_of(s, node.owner), launch)
            if node.wait_s > 0 or held_s > 0:
                margin_s = max(margin_s, _margin_behind(s, node, exposure, score) + held_s - waits_s)
        if earlier == launch:
            break
        score = s.held_sortie_score if node.kind == LAUNCH and node.new_stop else score
        waits_s += node.wait_s
        exposure = after_driving(s, exposure, driving_to(s, node))
    return margin_s, spread_of(s, exposure)


def meeting_drift(spread_s: float, apart_s: float) -> float:
    """The mean delay that a meeting adds, since the earlier of two waits for the later: the normal loss function."""
    apart = abs(apart_s) / spread_s if spread_s > 0 else math.inf
    return 0.4 * spread_s * math.exp(-apart * (1.25 + 0.35 * apart)) if apart < _FAR_APART else 0.0
