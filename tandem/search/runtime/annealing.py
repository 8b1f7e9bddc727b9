"""One thread's cooling schedule.

A cooling settles on one of several shapes of plan, so where there is time a few short ones scout for the best shape,
which is then warmed and cooled slowly. That leaves small flaws here and there. They are mended by reheating one region
of the best plan after another, either for the objective or for the order among plans of equal value.
"""

import math

import numpy as np

from tandem.search.encode.scales import GUIDE_SCALE
from tandem.search.kernels import commands
from tandem.search.runtime.budget import Budget
from tandem.search.runtime.chain import Chain
from tandem.search.runtime.operators import adapt_shares
from tandem.search.runtime.strategies import Strategy
from tandem.search.settings import Settings

_MAX_CYCLES = 25  # after so many a small instance has nothing more to give, and the search ends early
_BURN_IN = 500  # iterations that measure the pace
_SCOUT_SHARE, _MAX_SCOUTS, _SCOUT_EFFORT = 0.45, 5, 200  # a scout needs this many iterations for each customer
_REWARMED = 0.28  # the temperature after the scouts, as a share of theirs
_QUENCH_SHARE, _COLD = 0.17, 0.01  # the part of a cooling that goes from `warm` to cold
_REGION_EFFORT, _REGION_HOT = 30, 0.4  # iterations for each customer of a region, and its temperature
_EARLY = 0.7  # the part of a cooling in which lateness stays cheap, and missed customers are worked in
_EARLY_TIME_PENALTY = (3, 9)  # its most at the start and at the end of that part, in seconds' worth
_EN_ROUTE_HEAT, _EN_ROUTE_SHARES = 0.25, (0.005, 0.5)  # iterations that try en-route points above it, and below
_SPREADS = (0.3, 0.03)  # how much a longest route or sortie is led by the mean of all, above `warm` and below
_TIE_SHARES, _TIE_FADING = (0.04, 0.9), 0.9  # the least and most of the reheats that break ties


class Annealing:
    """Runs one cycle, or several if the budget is more than one can use."""

    def __init__(self, chain: Chain, settings: Settings, strategy: Strategy, budget: Budget, patience: float) -> None:
        """If customers are still missed `patience` of the way into a cooling, limits become hard."""
        self._chain, self._settings, self._strategy, self._budget = chain, settings, strategy, budget
        self._patience, self._tie_share = patience, 0.5

    def run(self) -> None:
        """Anneal until the budget is used or the chain is halted."""
        for _ in range(_MAX_CYCLES):
            self._budget.cycle_start = self._chain.iterations
            if self._budget.rest_of_cycle() >= 1:
                self._cool_whole(self._settings.whole_share, self._scout())
            while self._budget.rest_of_cycle() >= 1:
                self._strategy.return_to_best(self._chain)
                self._reheat_region()
        self._strategy.release()

    def _scout(self) -> float:
        """Run the short coolings that there is time for, and go on from the best. Returns the temperature for that."""
        chain, hot = self._chain, self._settings.hot
        chain.be_lenient()
        self._cool(int(min(_BURN_IN, self._budget.rest_of_cycle() / 50)), hot, hot)
        affordable = _SCOUT_SHARE * self._budget.rest_of_cycle() / (_SCOUT_EFFORT * len(chain.seeds))
        scouts = 0 if self._settings.divides else int(min(_MAX_SCOUTS, affordable))
        for number in range(1, scouts + 1):
            self._cool_whole(_SCOUT_SHARE * number / scouts, hot)
        if scouts > 0:
            self._strategy.return_to_best(chain)
        return hot * _REWARMED if scouts > 0 else hot

    def _cool_whole(self, until: float, hot: float) -> None:
        """Cool the whole plan from `hot`, up to that share of the cycle."""
        chain, budget, begun, progress = self._chain, self._budget, self._chain.iterations, 0.0
        stages = (0, 1 - _QUENCH_SHARE, 1), np.log([hot, self._settings.warm, _COLD])
        chain.be_lenient()
        chain.state["region"] = 0
        while progress < 1 and (rest := budget.rest_of_cycle()) >= 1:
            end = math.ceil(budget.cycle_start + until * (chain.iterations - budget.cycle_start + rest))
            size = max(1, min(budget.slice_of(end - begun), end - chain.iterations))
            reached = (chain.iterations + size - begun) / max(1, end - begun)
            self._set_limits(progress)
            self._cool(size, *np.exp(np.interp([progress, reached], *stages)))
            progress = reached
            self._strategy.after_slice(chain)
        chain.state["counts_absences"], chain.state["max_time_penalty"] = False, math.inf

    def _set_limits(self, progress: float) -> None:
        """A hot plan has long routes, so lateness stays cheap at first, or it would call out trucks that stay out.

        If customers are missed for too long, limits become hard and absence counters work them in. Some may not fit
        at all, so the end of the cooling makes the best of leaving them out.
        """
        chain, state, misses = self._chain, self._chain.state, self._strategy.misses_too_many(self._chain)
        is_early, insists = progress < _EARLY, misses and progress >= self._patience
        most = np.interp(progress, (0, _EARLY), _EARLY_TIME_PENALTY)
        state["max_time_penalty"] = most if is_early and not misses else math.inf
        turns_strict, gives_up = insists and not state["strict"], insists and state["counts_absences"] and not is_early
        state["counts_absences"] = insists and is_early
        if turns_strict or gives_up:
            chain.be_strict()
            self._strategy.fall_back(chain)

    def _reheat_region(self) -> None:
        """Ties get more of the reheats for as long as breaking them gains, and the objective does not."""
        chain, settings, random, before = self._chain, self._settings, self._chain.random, self._chain.rank
        is_everyone = settings.region == len(chain.encoding.instance.customers)
        chain.state["centre"] = random.choice(chain.seeds)
        chain.state["region"] = 0 if is_everyone else round(settings.region * random.uniform(0.7, 1.3))
        breaks_ties = random.random() < self._tie_share
        chain.state["scale"] = GUIDE_SCALE if breaks_ties else 1.0
        length = int(min(self._budget.rest_of_cycle(), settings.region * _REGION_EFFORT))
        self._cool(length - int(length * _QUENCH_SHARE), _REGION_HOT, settings.warm)
        self._cool(int(length * _QUENCH_SHARE), settings.warm, _COLD)
        chain.state["scale"] = 1.0
        if chain.rank[:2] < before[:2]:
            self._tie_share = _TIE_SHARES[0]
        elif breaks_ties:
            self._tie_share = np.clip(self._tie_share * (2 if chain.rank < before else _TIE_FADING), *_TIE_SHARES)

    def _cool(self, iterations: int, heat: float, final_heat: float) -> None:
        chain, state = self._chain, self._chain.state
        state["temperature"] = heat * state["leg_worth"] * state["scale"]
        state["cooling"] = (final_heat / heat) ** (1 / max(1, iterations))
        is_late = final_heat <= _EN_ROUTE_HEAT or self._strategy.misses_too_many(chain)
        state["en_route_share"] = _EN_ROUTE_SHARES[int(is_late)]
        self._lead_maxima(0.0 if state["scale"] < 1 else _SPREADS[int(heat <= self._settings.warm)])
        adapt_shares(chain["operators"], self._settings.priors)
        chain.execute(commands.ANNEAL, chain.iterations + iterations)

    def _lead_maxima(self, spread: float) -> None:
        """A maximum over many routes or sorties is a plateau, so their mean is added to guide the search."""
        state, routes, fields = self._chain.state, self._chain["routes"], self._chain.encoding.fields
        if fields["makespan_weight"] and len(routes) > 1:
            used = max(1, routes["counted"].sum())
            state["busy_weight"] = fields["busy_weight"] + spread * fields["makespan_weight"] / used
        if fields["longest_weight"]:
            sorties = max(1, routes["launches"].sum())
            state["flown_weight"] = fields["flown_weight"] + spread * fields["longest_weight"] / sorties
