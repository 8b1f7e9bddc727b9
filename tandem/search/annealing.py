"""One thread's run: cooling, reheating, and keeping to the budget."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tandem.search.chain import Chain
from tandem.search.first_plan import typical_leg_s
from tandem.search.kernels import commands
from tandem.search.tuning import Settings

_SLICE_S = 0.01
_FIRST_SLICE = 50
_MIN_STEPS = 40
"""A cooling has at least this many temperatures."""
_COUNTED_SLICE = 2_000
_MIN_CYCLE = 2_000
_MAX_CYCLES = 50
"""After so many coolings a small instance has nothing more to give, and the search ends early."""
_GUIDE_UNTIL = 0.9


@dataclass(frozen=True)
class Budget:
    """When a thread must stop. With `iterations`, the clock only cuts the run short and never steers it."""

    deadline: float
    iterations: int | None


class Annealing:
    """Cools a chain, again and again if the budget is more than one cooling can use."""

    def __init__(self, chain: Chain, settings: Settings, budget: Budget, may_miss: int, patience: float) -> None:
        """If more than `may_miss` customers are missed at `patience` of a cooling, excess is no longer allowed."""
        self._chain, self._settings, self._budget = chain, settings, budget
        self._may_miss, self._patience = may_miss, patience
        self._started, self._leg_s = time.monotonic(), typical_leg_s(chain)
        self._cycle = max(_MIN_CYCLE, settings.cycle_factor * len(chain.encoding.instance.customers) ** 2)

    def run(self, after_slice: Callable[[], None]) -> None:
        """Anneal until the budget is used or the chain is halted."""
        for _ in range(_MAX_CYCLES):
            if self._left() < 1 or self._chain.state["halt"]:
                return
            self._cool(after_slice)

    @property
    def _done(self) -> int:
        return int(self._chain.state["iterations"])

    def _rate(self) -> float:
        """Iterations a second."""
        return max(self._done, 1) / max(time.monotonic() - self._started, 1e-6)

    def _left(self) -> float:
        """The iterations that are left, or are expected to fit in the time."""
        if self._budget.iterations is not None:
            return self._budget.iterations - self._done
        return self._rate() * (self._budget.deadline - time.monotonic())

    def _cool(self, after_slice: Callable[[], None]) -> None:
        chain, first, progress = self._chain, self._done, 0.0
        chain.be_lenient(self._settings.min_penalty)
        while progress < 1 and not chain.state["halt"]:
            available = self._done - first + self._left()
            length = available / max(1, available // self._cycle)
            if length < 1:
                return
            size = self._slice(length, length - (self._done - first))
            if progress >= self._patience and chain.score[0] > self._may_miss and not chain.state["strict"]:
                chain.be_strict()
                chain.adopt(chain.best)
            self._set_heat(progress)
            chain.execute(commands.ANNEAL, self._done + size)
            progress = (self._done - first) / length if self._done > _FIRST_SLICE or self._budget.iterations else 0.0
            after_slice()

    def _slice(self, length: float, left: float) -> int:
        if self._budget.iterations is not None:
            return math.ceil(min(_COUNTED_SLICE, length / _MIN_STEPS, left))
        if self._done == 0:
            return _FIRST_SLICE
        return max(1, math.ceil(min(_SLICE_S * self._rate(), length / _MIN_STEPS)))

    def _set_heat(self, progress: float) -> None:
        """Set the temperature, and lead a maximum over many routes or sorties by their mean."""
        chain, settings, fields = self._chain, self._settings, self._chain.encoding.fields
        state, worth = chain.state, fields["second_worth"]
        spread = settings.spread_weight * (progress < _GUIDE_UNTIL or 0.1)
        routes, sorties = max(1, int(chain.routes["counted"].sum())), max(1, int(chain.routes["launches"].sum()))
        if len(chain.routes) > 1:
            state["busy_weight"] = fields["busy_weight"] + spread * fields["makespan_weight"] / routes
        state["flown_weight"] = fields["flown_weight"] + spread * fields["longest_weight"] / sorties
        stages = (0, 1 - settings.quench_share, 1), np.log([settings.hot, settings.warm, settings.cold])
        heat = math.exp(np.interp(progress, *stages))
        state["leg_worth"] = worth * self._leg_s
        state["temperature"] = heat * state["leg_worth"]
