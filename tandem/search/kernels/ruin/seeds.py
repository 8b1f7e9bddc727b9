"""Choosing the customer around whom an iteration works."""

from ..chance import below, chance, skewed
from ..data import NONE, PENDING, Search, neighbour

_SWEEP = 128  # seeds are drawn from so many customers in a row
_NEAR_RANKS = 16
_EDGE_SHARE = 0.3
_MISSED_SHARE = 0.3
_LATER_MISSED_SHARE = 0.8


def some_neighbour(s: Search, c: int) -> int:
    """A place near a customer, more often one of the nearest."""
    return neighbour(s, c, int(skewed(s) * min(s.near_count, _NEAR_RANKS)))


def any_seed(s: Search) -> int:
    """Any customer of this part of the plan."""
    return s.seeds[below(s, s.seed_count)]


def _is_in_hand(s: Search, place: int) -> bool:
    """Whether a place is a customer of this part of the plan."""
    return place >= s.first_customer and s.nodes[place].kind != PENDING


def _seed_in_region(s: Search) -> int:
    """Sometimes one just outside, since a ruin reaches past the edge and that must be mended too."""
    c = neighbour(s, s.centre, below(s, min(s.region, s.near_count)))
    if chance(s, _EDGE_SHARE):
        c = some_neighbour(s, c)
    return c if _is_in_hand(s, c) else s.centre


def _seed_in_sweep(s: Search) -> int:
    """One of a row of customers that moves on with each iteration, so that their records stay in the cache."""
    return s.seeds[(s.iterations + below(s, min(_SWEEP, s.seed_count))) % s.seed_count]


def pick_seed(s: Search) -> int:
    """Any customer, with a leaning to those missed; in a trial, one near a seam."""
    if s.trial_left:
        seam = s.seams[below(s, s.seam_count)]
        other = neighbour(s, seam, int(skewed(s) * s.near_count)) if s.is_long_trial else some_neighbour(s, seam)
        return other if _is_in_hand(s, other) and (s.is_long_trial or chance(s, 0.5)) else seam
    if s.totals.missed and chance(s, _MISSED_SHARE):
        c = s.totals.first_unassigned
        while s.nodes[c].next != NONE and (chance(s, _LATER_MISSED_SHARE) or not s.places[c].mandatory):
            c = s.nodes[c].next
        return c
    return _seed_in_region(s) if s.region else _seed_in_sweep(s)
