"""Steering the penalties, so that the plan is feasible part of the time and no customer stays out for long."""

import math

from tandem.native import follow

from ..data import Search, Violation
from ..edit import commit, count_unassigned
from ..evaluate import total_violation
from ..rules import NO_VIOLATION, add_violation, kinds_in

_UP, _DOWN = 1.06, 0.958
_MIN_LOAD_PENALTY = 5.0  # overload does not melt away as routes get shorter, as lateness does
_MAX_PENALTY = 1e7
"""In seconds' worth. Far above what missing a customer costs, so that the search can always become feasible."""
_ABSENCE_PERIOD = 20


def _adapted(s: Search, penalty: float, violated: float, least: float, most: float) -> float:
    penalty *= _UP if violated > (1 - s.settings.feasible_share) * s.penalty_period else _DOWN
    return max(min(penalty, s.second_worth * min(most, _MAX_PENALTY)), s.second_worth * least)


def _count_absences(s: Search) -> None:
    """A customer who stays out weighs ever more, until it pays to leave out others (Christiaens and Vanden Berghe)."""
    for c in follow(s.nodes, s.totals.first_unassigned):
        count_unassigned(s, c, -1)
        s.absences[c] += 1
        count_unassigned(s, c, 1)
    commit(s)


def adapt_penalties(s: Search) -> None:
    """After each iteration. A kind of violation gets dearer if the plan has had it too often, or else cheaper."""
    lately = s.violated_lately = add_violation(s.violated_lately, kinds_in(total_violation(s)), 1)
    if s.iterations % s.penalty_period == 0 and not s.strict:
        load = _adapted(s, s.penalty.load, lately.load, _MIN_LOAD_PENALTY, math.inf)
        time = _adapted(s, s.penalty.time, lately.time, s.settings.min_penalty, s.max_time_penalty)
        other = _adapted(s, s.penalty.other, lately.other, s.settings.min_penalty, math.inf)
        s.penalty, s.violated_lately = Violation(load, time, other), NO_VIOLATION
    if s.counts_absences and s.totals.missed and s.trial_left == 0 and s.iterations % _ABSENCE_PERIOD == 0:
        _count_absences(s)
