"""One thread's cooling schedule.

A cooling settles on one of several shapes of plan, so where there is time a few short ones scout for the best shape,
which is then warmed and cooled slowly. That leaves small flaws here and there. They are mended by reheating one region
of the best plan after another, either for the objective or for the order among plans of equal value.
"""

import math
from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from tandem.search.encode.scales import GUIDE_SCALE
from tandem.search.kernels import commands, data
from tandem.search.runtime.budget import Budget
from tandem.search.runtime.chain import PENALTY_PERIOD, Chain
from tandem.search.runtime.fleet_reduction import FleetReduction
from tandem.search.runtime.operators import adapt_shares
from tandem.search.runtime.strategies import Strategy
from tandem.search.settings import Settings

_MAX_CYCLES = 25  # after so many a small instance has nothing more to give, and the search ends early
_BURN_IN = 0.02  # the part of a cycle that measures the pace
_QUICK_EFFORT, _QUICK_GROWTH, _QUICK_STAGES = (
    30,
    3,
    10,
)  # the first quick cooling has these iterations for each customer
_SCOUT_SHARE, _MAX_SCOUTS, _SCOUT_EFFORT = 0.5, 5, 130  # a scout needs this many iterations for each customer
_TIGHT_PENALTY = 10  # a factor for the cooling after trucks are shed, which has too few trucks to mend large violations
_STUCK_PENALTY = 300  # in seconds' worth; a plan that still has a violation at this penalty is given up for the best
_SHED_PRIORS = {data.EMPTY_ROUTE: 0, data.OPEN_ROUTE: 0}
_MERGE_PRIORS = {data.EMPTY_ROUTE: 100}  # the factor while a merge has yet to empty its route
_PENALTY_CHANGES, _LEAST_PENALTY_PERIOD = 1000, 5  # penalties adapt this often in a cycle, however short it is
_REWARMED = 0.28  # the temperature after the scouts, as a share of theirs
_QUENCH_SHARE, _COLD = 0.17, 0.01  # the part of a cooling that goes from `warm` to cold
_REGION_EFFORT, _REGION_HOT = 30, 0.4  # iterations for each customer of a region, and its temperature
_EARLY = 0.5  # the part of a cooling in which lateness may be cheap, and missed customers are worked in
_CHEAP_LATENESS = 8  # the most that it costs, in seconds' worth, while a scout gets rid of a truck
_CROWDED_PRIORS = {data.TWO_SEEDS: 100, data.CHANGE_VEHICLE: 5}  # their factors while missed customers are worked in
_EN_ROUTE_HEAT, _EN_ROUTE_SHARES = 0.25, (0.005, 0.5)  # iterations that try en-route points above it, and below
_SPREADS = (0.3, 0.03)  # how much a longest route or sortie is led by the mean of all, above `warm` and below
_TIE_SHARES, _TIE_FADING = (0.04, 0.9), 0.9  # the least and most of the reheats that break ties


class Annealing:
    """Runs one cycle, or several if the budget is more than one can use."""

    def __init__(
        self, chain: Chain, settings: Settings, strategy: Strategy, budget: Budget, patience: float, sheds: bool
    ) -> None:
        """If customers are still missed `patience` of the way into a cooling, limits become hard.

        It `sheds` trucks first where a truck fewer is worth any detour.
        """
        self._sheds = sheds
        self._chain, self._settings, self._strategy, self._budget = chain, settings, strategy, budget
        self._patience, self._tie_share, self._heat = patience, 0.5, settings.hot
        self._reduction = FleetReduction(chain, budget, self._cool)

    def scout(self) -> None:
        """Begin a cycle with the short coolings that there is time for, if at least two, and go on from the best.

        Where trucks are shed, that takes the scouts' place. Otherwise every second scout must do with one truck fewer
        than the best plan, and the last cooling with no more.
        """
        chain, settings, budget = self._chain, self._settings, self._budget
        budget.cycle_start, self._heat = chain.iterations, settings.hot
        chain.be_lenient()
        self._burn_in()
        if self._sheds and not self._strategy.misses_too_many(chain):
            self._reduction.shed_trucks()
            return
        scouts = int(min(_MAX_SCOUTS, _SCOUT_SHARE * budget.rest_of_cycle() / (_SCOUT_EFFORT * len(chain.seeds))))
        if scouts < 2:
            if not budget.cycle_start:  # a later one is only the little that is left of the budget
                self._begin_short_cycle()
            return
        for number in range(scouts):
            wants_fewer = number % 2 and chain.rank.trucks > 1 and not self._strategy.misses_too_many(chain)
            chain.state["max_trucks"] = chain.rank.trucks - 1 if wants_fewer else data.NO_LIMIT
            heat = settings.hot * (settings.hottest / settings.hot) ** chain.random.random()
            self._cool_whole(_SCOUT_SHARE * (number + 1) / scouts, heat, is_scout=True)
        self._strategy.return_to_best(chain)
        chain.state["max_trucks"] = chain.rank.trucks
        self._heat *= _REWARMED

    def run(self, strategy: Strategy) -> None:
        """After `scout`: finish that cycle, and run more until the budget is used or the chain is halted."""
        self._strategy = self._budget.strategy = strategy
        for cycle in range(_MAX_CYCLES):
            if cycle:
                self.scout()
            self._cool_whole(self._settings.whole_share, self._heat)
            self._chain.state["max_trucks"] = data.NO_LIMIT
            while self._budget.rest_of_cycle() >= 1:
                strategy.return_to_best(self._chain)
                self._reheat_region()
        strategy.release()

    def _begin_short_cycle(self) -> None:
        """With few iterations, penalties adapt sooner. With very few, heat would only spoil a given plan."""
        chain, rest = self._chain, self._budget.rest_of_cycle()
        chain.state["penalty_period"] = np.clip(rest // _PENALTY_CHANGES, _LEAST_PENALTY_PERIOD, PENALTY_PERIOD)
        if self._settings.has_initial_plan and rest < _QUICK_EFFORT * len(chain.seeds):
            self._heat = self._settings.warm
        elif chain.state["withheld"] and not chain.state["locked"]:
            self._reduction.merge_routes(self._heat)

    def _burn_in(self) -> None:
        """Measure the pace. Where the budget is long, quick coolings meanwhile give good plans to report early."""
        chain, budget, hot = self._chain, self._budget, self._settings.hot
        length = _QUICK_EFFORT * len(chain.seeds)
        while (left := int(_BURN_IN * budget.rest_of_cycle()) - chain.iterations + budget.cycle_start) > 0:
            if left < length or budget.cycle_start:
                self._cool(budget.slice_of(int(_BURN_IN * budget.rest_of_cycle())), hot, hot)
                continue
            heats = np.geomspace(hot * _REWARMED, _COLD, _QUICK_STAGES + 1)
            for heat, final_heat in pairwise(heats):
                self._cool(length // _QUICK_STAGES, heat, final_heat)
                self._strategy.after_slice(chain)
            length *= _QUICK_GROWTH

    def _cool_whole(self, until: float, hot: float, is_scout: bool = False) -> None:
        """Cool the whole plan from `hot`, up to that share of the cycle."""
        chain, budget, begun, progress = self._chain, self._budget, self._chain.iterations, 0.0
        stages = (0, 1 - _QUENCH_SHARE, 1), np.log([hot, self._settings.warm, _COLD])
        if not (chain.state["strict"] and self._strategy.misses_too_many(chain)):
            chain.be_lenient(_TIGHT_PENALTY if self._sheds else 1.0)
        chain.state["region"] = 0
        while progress < 1 and (rest := budget.rest_of_cycle()) >= 1:
            end = math.ceil(budget.cycle_start + until * (chain.iterations - budget.cycle_start + rest))
            size = max(1, min(budget.slice_of(end - begun), end - chain.iterations))
            reached = (chain.iterations + size - begun) / max(1, end - begun)
            self._set_limits(progress, is_scout)
            self._cool(size, *np.exp(np.interp([progress, reached], *stages)))
            progress = reached
            self._strategy.after_slice(chain)
        chain.state["counts_absences"], chain.state["max_time_penalty"] = False, math.inf

    def _set_limits(self, progress: float, is_scout: bool) -> None:
        """A hot plan has long routes, so lateness is cheap at first for a scout that must do with fewer trucks.

        If customers are missed for too long, limits become hard and absence counters work them in. Some may not fit
        at all, so the end of the last cooling makes the best of leaving them out.
        """
        chain, state = self._chain, self._chain.state
        is_cheap = state["max_trucks"] < chain.rank.trucks and progress < _EARLY
        state["max_time_penalty"] = _CHEAP_LATENESS if is_cheap else math.inf
        if not state["strict"] and state["max_trucks"] >= chain.rank.trucks and chain.is_stuck(_STUCK_PENALTY):
            self._strategy.fall_back(chain)
        insists = progress >= self._patience and self._strategy.misses_too_many(chain)
        counted, state["counts_absences"] = state["counts_absences"], insists and (is_scout or progress < _EARLY)
        if insists and (not state["strict"] or counted > state["counts_absences"]):
            self._patience = 0.0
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
        factors = self._prior_factors()
        adapt_shares(chain["operators"], [p * factors.get(i, 1) for i, p in enumerate(self._settings.priors)])
        chain.execute(commands.ANNEAL, chain.iterations + iterations)

    def _prior_factors(self) -> Mapping[int, float]:
        """By operator, how much more often than usual it is to be drawn now."""
        state = self._chain.state
        if state["sheds_trucks"]:
            return _SHED_PRIORS
        if self._reduction.is_merging and self._chain["totals"]["trucks"][0] > state["max_trucks"]:
            return _MERGE_PRIORS
        return _CROWDED_PRIORS if state["counts_absences"] else {}

    def _lead_maxima(self, spread: float) -> None:
        """A maximum over many routes or sorties is a plateau, so their mean is added to guide the search."""
        state, routes, fields = self._chain.state, self._chain["routes"], self._chain.encoding.fields
        if fields["makespan_weight"] and len(routes) > 1:
            used = max(1, routes["counted"].sum())
            state["busy_weight"] = fields["busy_weight"] + spread * fields["makespan_weight"] / used
        if fields["longest_weight"]:
            sorties = max(1, routes["launches"].sum())
            state["flown_weight"] = fields["flown_weight"] + spread * fields["longest_weight"] / sorties
