"""Putting all pending customers back, one by one (Christiaens and Vanden Berghe 2020)."""

from ..chance import below, chance
from ..data import PENDING, Search
from ..evaluate import penalised_cost, total_violation
from ..rules import parcel_of, penalty_for
from ..travel import travel
from .candidates import ALL_MEANS, SORTIE, TRUCK
from .insert import insert, tidy
from .refits import refit_changed

_ORDERS = 5
_BY_DEADLINE, _BY_LOAD, _NEAR_FIRST, _FAR_FIRST, _BY_ABSENCE = range(_ORDERS)


def _sort_key(s: Search, c: int, order: int) -> float:
    if order == _BY_ABSENCE and s.counts_absences:
        return -s.absences[c]
    if order == _BY_DEADLINE and s.has_windows:
        return s.places[c].closes_s
    if order == _BY_DEADLINE or order == _BY_LOAD:
        return -parcel_of(s, c)
    seconds = travel(s, s.air, s.depot_near[c], c)[0]
    return seconds if order == _NEAR_FIRST else -seconds


def _order_pending(s: Search) -> None:
    """Shuffle the pending customers, and sometimes sort them."""
    for i in range(1, s.pending_count):
        j = below(s, i + 1)
        s.pending[i], s.pending[j] = s.pending[j], s.pending[i]
    if not chance(s, s.settings.sorted_share):
        return
    order = below(s, _ORDERS)
    for i in range(s.pending_count):
        c, j = s.pending[i], i
        key = _sort_key(s, c, order)
        while j and s.sort_keys[j - 1] > key:
            s.pending[j], s.sort_keys[j] = s.pending[j - 1], s.sort_keys[j - 1]
            j -= 1
        s.pending[j], s.sort_keys[j] = c, key


def recreate(s: Search, threshold: float) -> bool:
    """Gives up once the plan is past the threshold, since more customers rarely make it cheaper."""
    if s.bias.refits:
        refit_changed(s)
    _order_pending(s)
    count = s.pending_count
    curable = penalty_for(total_violation(s), s.penalty)
    for i in range(count):
        if s.nodes[s.pending[i]].kind != PENDING:
            continue
        wished = ALL_MEANS
        if i == 0 and s.bias.sortie_first:
            wished = SORTIE
        elif chance(s, s.bias.truck_only * (count - i) / count):
            wished = TRUCK
        insert(s, s.pending[i], wished)
        s.effort += 1
        may_shrink = s.pause_count or s.hub_count > 1 or (s.has_mixed_family and not s.bias.refits)
        least_cost = penalised_cost(s) - min(curable, penalty_for(total_violation(s), s.penalty))
        if s.halt or (least_cost > threshold and not may_shrink):
            return False
    s.pending_count = 0
    tidy(s)
    s.bias.penalty = s.penalty
    refit_changed(s)
    return True
