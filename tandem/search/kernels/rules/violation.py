"""Limits are soft during the search. What passes one is a violation, and each kind of violation has its own penalty."""

from ..data import TOLERANCE, Violation

NO_VIOLATION = Violation(0.0, 0.0, 0.0)


def over(amount: float) -> float:
    """By how much a limit is passed, given the value less the limit; 0 if only by rounding."""
    return amount if amount > TOLERANCE else 0.0


def add_violation(total: Violation, more: Violation, times: float) -> Violation:
    """The total with a multiple of another violation added."""
    return Violation(total.load + times * more.load, total.time + times * more.time, total.other + times * more.other)


def kinds_in(violation: Violation) -> Violation:
    """1 for each kind that is violated, and 0 for the others."""
    return Violation(1.0 * (violation.load > 0), 1.0 * (violation.time > 0), 1.0 * (violation.other > 0))


def is_violated(violation: Violation) -> bool:
    """Whether any limit is passed."""
    return violation.load + violation.time + violation.other > 0


def penalty_for(violation: Violation, penalty: Violation) -> float:
    """What a violation costs at those prices."""
    return violation.load * penalty.load + violation.time * penalty.time + violation.other * penalty.other
