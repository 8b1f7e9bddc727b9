"""Getting by with fewer trucks. A truck's fixed cost is saved only with its last customer, so cooling seldom does."""

import math
from collections.abc import Callable

from tandem.search.runtime.budget import Budget
from tandem.search.runtime.chain import Chain

_SLICE = 0.01  # the most of a cycle between two looks at the plan

_SHED_SHARE, _SHED_PATIENCE = 0.7, 0.4  # of a cycle: the most for shedding trucks, and the most for one truck
_HOPEFUL_MISSES = 2  # with more customers than this left out, the patience is shorter in proportion
_SHED_HEAT = 1.0

_MERGE_FROM, _MERGE_UNTIL = 0.1, 0.5  # the part of a cycle in which a merge may begin
_MERGE_PATIENCE = 0.25  # the part of a cycle that one merge may take
_HOPELESS_PENALTY = 3000  # in seconds' worth; a merge that still has a violation at this penalty is given up

Cool = Callable[[int, float, float], None]
"""Runs so many iterations, from one temperature to another."""


class FleetReduction:
    """Two ways to begin a cycle. After either, the chain has the best plan, and may use no more trucks than that."""

    def __init__(self, chain: Chain, budget: Budget, cool: Cool) -> None:
        self._chain, self._budget, self._cool = chain, budget, cool
        self.is_merging = False

    def shed_trucks(self) -> None:
        """Give up one route after another, for as long as absence counters work its customers in soon enough."""
        chain, budget, state = self._chain, self._budget, self._chain.state
        chain.be_strict()
        chain.adopt(chain.best)
        state["sheds_trucks"] = state["counts_absences"] = True
        closest, closest_at = (math.inf, math.inf), chain.iterations
        while (rest := budget.rest_of_cycle()) >= 1:
            cycle = chain.iterations - budget.cycle_start + rest
            patience = _SHED_PATIENCE * min(1.0, _HOPEFUL_MISSES / max(1, closest[1] - state["may_miss"]))
            if rest < (1 - _SHED_SHARE) * cycle or chain.iterations - closest_at > max(patience, _SLICE) * cycle:
                break
            self._run_slice(cycle, _SHED_HEAT)
            if (reached := (chain.rank.trucks, int(chain["totals"]["missed"][0]))) < closest and reached[1]:
                closest, closest_at = reached, chain.iterations
        state["sheds_trucks"] = state["counts_absences"] = False
        self._settle()
        chain["absences"][:] = 0
        budget.cycle_start = chain.iterations

    def merge_routes(self, heat: float) -> None:
        """Force one route after another into the rest, for as long as that soon gives a feasible and better plan."""
        chain, budget, state = self._chain, self._budget, self._chain.state
        self.is_merging, merged_at = True, 0.0
        while (rest := budget.rest_of_cycle()) >= 1 and chain.rank.trucks > 1:
            used = chain.iterations - budget.cycle_start
            progress = used / (used + rest)
            if state["max_trucks"] < chain.rank.trucks:
                if progress > merged_at + _MERGE_PATIENCE or chain.is_stuck(_HOPELESS_PENALTY):
                    break
            elif progress > _MERGE_UNTIL or budget.strategy.misses_too_many(chain):
                break
            elif progress > _MERGE_FROM:
                state["max_trucks"], merged_at = chain.rank.trucks - 1, progress
                chain.be_lenient()
            self._run_slice(used + rest, heat)
        self.is_merging = False
        self._settle()

    def _run_slice(self, cycle: float, heat: float) -> None:
        self._cool(min(self._budget.slice_of(int(cycle)), math.ceil(_SLICE * cycle)), heat, heat)
        self._budget.strategy.catch_up(self._chain)

    def _settle(self) -> None:
        self._budget.strategy.return_to_best(self._chain)
        self._chain.state["max_trucks"] = self._chain.rank.trucks
