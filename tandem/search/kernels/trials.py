"""Trials. A large change rarely pays before its seams are mended, so it gets some iterations there to prove itself.

A reshaping gets a short trial. A change of sites, microhubs or trucks affects many customers and gets a long one.
"""

from tandem.native import inline_kernel
from tandem.search.kernels.journal import end_trial, note_seam
from tandem.search.kernels.pricing import energy
from tandem.search.kernels.state import Search


@inline_kernel
def _length(s: Search) -> int:
    return s.tuning.long_trial if s.is_long_trial else s.tuning.short_trial


@inline_kernel
def _leeway(s: Search) -> float:
    return s.leg_worth * (s.tuning.long_leeway if s.is_long_trial else s.tuning.short_leeway)


@inline_kernel
def trial_allowance(s: Search) -> float:
    """By how much the change in hand may at first be too dear. Each kind of trial has its share of all iterations."""
    if s.trial_left or s.seam_count == 0 or (s.long_credit if s.is_long_trial else s.short_credit) < 0:
        return 0.0
    for i in range(s.pending_count):
        note_seam(s, s.pending[i])
    return _leeway(s)


@inline_kernel
def begin_trial(s: Search, goal: float) -> None:
    """From the next commit on, the plan is on trial until its energy is down to the goal."""
    s.trial_left, s.trial_goal = _length(s), goal


@inline_kernel
def judge_trial(s: Search) -> None:
    """After each iteration: end a trial that has reached its goal, or is not closing in fast enough."""
    is_on, share = s.trial_left > 0, s.tuning.trial_share
    s.short_credit = min(s.short_credit + share, s.tuning.short_trial) - (is_on and not s.is_long_trial)
    s.long_credit = min(s.long_credit + share, s.tuning.long_trial) - (is_on and s.is_long_trial)
    if is_on:
        s.trial_left -= 1
        short, share_left = energy(s) - s.trial_goal, s.trial_left / _length(s)
        if short <= 0 or short > _leeway(s) * share_left * (share_left if s.is_long_trial else 1.0):
            end_trial(s, short <= 0)
