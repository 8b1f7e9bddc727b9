"""Random numbers from the search's own generator (xorshift64*), so that a seed gives the same run anywhere."""

import numpy as np

from .data import Search

_MULTIPLIER = np.uint64(0x2545F4914F6CDD1D)
_PER_STEP = 2.0**-53


def uniform(s: Search) -> float:
    """A number in [0, 1)."""
    bits = s.random
    bits ^= bits >> np.uint64(12)
    bits ^= bits << np.uint64(25)
    bits ^= bits >> np.uint64(27)
    s.random = bits
    return float((bits * _MULTIPLIER) >> np.uint64(11)) * _PER_STEP


def chance(s: Search, probability: float) -> bool:
    """True with that probability."""
    return uniform(s) < probability


def below(s: Search, count: int) -> int:
    """A whole number from 0 to `count` - 1."""
    return int(uniform(s) * count)


def skewed(s: Search) -> float:
    """A number in [0, 1), more often small."""
    return uniform(s) * uniform(s)
