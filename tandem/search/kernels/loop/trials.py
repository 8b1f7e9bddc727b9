"""Trials. A large change rarely pays before its seams are mended, so it gets some iterations there to prove itself.

A move gets a short trial. A change of sites, microhubs or trucks affects many customers and gets a long one.
"""

from ..data import Search
from ..edit import end_trial, note_seam
from ..evaluate import penalised_cost

_SHORT_TRIAL, _LONG_TRIAL = 30, 200  # in iterations
_LONG_TRIAL_PER_CUSTOMER = 4
_SHORT_LEEWAY, _LONG_LEEWAY = 1.5, 12.0  # by how many typical legs a change may be too dear when its trial begins
_TRIAL_SHARE = 0.3  # the most of all iterations that go to short trials, and to long ones


def _length(s: Search) -> int:
    return min(_LONG_TRIAL, _LONG_TRIAL_PER_CUSTOMER * s.place_count) if s.is_long_trial else _SHORT_TRIAL


def _leeway(s: Search) -> float:
    return s.scale * s.leg_worth * (_LONG_LEEWAY if s.is_long_trial else _SHORT_LEEWAY)


def trial_allowance(s: Search) -> float:
    """By how much the change in hand may at first be too dear. Each kind of trial has its share of all iterations."""
    if s.trial_left or s.seam_count == 0 or (s.long_credit if s.is_long_trial else s.short_credit) < 0:
        return 0.0
    for i in range(s.pending_count):
        note_seam(s, s.pending[i])
    return _leeway(s)


def begin_trial(s: Search, goal: float) -> None:
    """From the next commit on, the plan is on trial until its penalised cost is down to the goal."""
    s.trial_left, s.trial_goal = _length(s), goal


def judge_trial(s: Search) -> None:
    """After each iteration: end a trial that has reached its goal, or is not closing in fast enough."""
    is_on = s.trial_left > 0
    s.short_credit = min(s.short_credit + _TRIAL_SHARE, _SHORT_TRIAL) - (is_on and not s.is_long_trial)
    s.long_credit = min(s.long_credit + _TRIAL_SHARE, _LONG_TRIAL) - (is_on and s.is_long_trial)
    if is_on:
        s.trial_left -= 1
        shortfall, share_left = penalised_cost(s) - s.trial_goal, s.trial_left / _length(s)
        if shortfall <= 0 or shortfall > _leeway(s) * share_left * (share_left if s.is_long_trial else 1.0):
            end_trial(s, shortfall <= 0)
