"""One thread's budget of time or iterations, and its division into cycles and slices."""

import math
import time

from tandem.search.runtime.chain import Chain
from tandem.search.runtime.strategies import Strategy

_SLICE_S = 0.01
_FIRST_SLICE, _COUNTED_SLICE, _MIN_SLICES = 50, 5_000, 10
_MIN_CYCLE, _CYCLE_FACTOR = 4_000, 100  # a cycle needs at most this factor times the square of the customers
_HOPE_UNTIL, _HOPELESS_PACE = 0.25, 0.5


class Budget:
    """Given a count of iterations, the clock steers the run only if they clearly cannot fit."""

    def __init__(self, chain: Chain, strategy: Strategy, deadline: float, iterations: int | None) -> None:
        self._chain, self.strategy, self._deadline, self._iterations = chain, strategy, deadline, iterations
        self._started = time.monotonic()
        self._least_cycle = max(_MIN_CYCLE, _CYCLE_FACTOR * len(chain.encoding.instance.customers) ** 2)
        self.cycle_start = 0

    def rest_of_cycle(self) -> float:
        """The iterations that the cycle has left, or that are expected to fit in its time."""
        if self._chain.state["halt"]:
            return 0
        self._drop_hopeless_count()
        used = self._chain.iterations - self.cycle_start
        if self._iterations is not None:
            available: float = self._iterations - self.cycle_start
        else:
            available = used + self._rate() * (self._deadline - time.monotonic())
        return available // max(1, available // self._least_cycle) - used

    def slice_of(self, length: int) -> int:
        """How many of a cooling's iterations to run before Python looks again."""
        size = _SLICE_S * self._rate() if self._chain.iterations else _FIRST_SLICE
        return math.ceil(min(size if self._iterations is None else _COUNTED_SLICE, length / _MIN_SLICES))

    def _rate(self) -> float:
        return max(self._chain.iterations, 1) / max(time.monotonic() - self._started, 1e-6)

    def _drop_hopeless_count(self) -> None:
        """A run that is cut off while still hot gives a poor plan, so cool by the clock instead."""
        used = (time.monotonic() - self._started) / max(self._deadline - self._started, 1e-9)
        expected = _HOPELESS_PACE * used * (self._iterations or 0)
        if used > _HOPE_UNTIL and self._chain.iterations < expected:
            self._iterations = None
            self.strategy.break_step()
