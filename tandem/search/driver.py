"""Runs the search on several threads, while the calling thread watches the clock and reports."""

import time
from concurrent.futures import FIRST_EXCEPTION, Executor, Future, ThreadPoolExecutor, wait
from dataclasses import replace
from itertools import cycle, pairwise
from typing import Any

import numpy as np

from tandem.check.codes import UNPROVEN
from tandem.check.reasons import explain
from tandem.model import Notice, Plan
from tandem.native import Block, fill
from tandem.search.caution import search_with_caution
from tandem.search.encode.decoding import decode
from tandem.search.encode.encoding import Encoding
from tandem.search.encode.loading import Loader
from tandem.search.kernels import commands, data
from tandem.search.runtime import first_plan
from tandem.search.runtime.annealing import Annealing
from tandem.search.runtime.budget import Budget
from tandem.search.runtime.chain import Chain
from tandem.search.runtime.clock import Clock, tables_are_due
from tandem.search.runtime.division import Division, part_count
from tandem.search.runtime.misses import Misses
from tandem.search.runtime.strategies import Decomposition, MultiStart, Strategy
from tandem.search.settings import Settings, settings_for
from tandem.task import Result, Task

_POLL_S = 0.02
_WHOLE_SHARE_WITH_PLAN = 0.5
"""A given plan is often better than a fresh cooling, and then only the reheating of its regions improves it."""
_PATIENCE = (0.3, 0.1)  # by thread in turn: the part of a cooling after which missed customers make limits hard
_TRUCK_SAVING_LEGS = 12  # a larger saving would pay for more violations than the search can mend
_DEAR_LEGS = 100  # a skip penalty or a truck's fixed cost above so many typical legs counts before any distance
_NOT_LOADED = Notice(
    code="initial_plan_kept",
    path="initial_plan",
    message="the search could not build on the locked steps, so the plan was only repaired",
)


def run(task: Task) -> Result:
    """The best plan that the search finds within the task's budget."""
    instance = task.instance
    if not instance.customers or not instance.trucks:
        return Result(task.initial_plan or Plan())
    encoding = Encoding(task.travel, tables_are_due(task), task.lock)
    warnings = [_cut_short(profile, rows, len(encoding.places)) for profile, rows in encoding.cut_short.items()]
    if warnings and task.initial_plan:
        result = Result(task.initial_plan)
    elif instance.uncertainty:
        result = search_with_caution(task, encoding, lambda part: _Run(part, encoding).result())
    else:
        result = _Run(task, encoding).result()
    return replace(result, warnings=[*result.warnings, *warnings])


def _cut_short(profile: str, rows: int, places: int) -> Notice:
    message = f"time ran out with the travel on {profile!r} known for only {rows:,} of {places:,} places"
    return Notice(code="travel_cut_short", path="options.time_limit_s", message=f"{message}; allow more")


class _Run:
    def __init__(self, task: Task, encoding: Encoding) -> None:
        self._task, self._encoding = task, encoding
        self._loader = Loader(self._encoding, task.initial_plan, task.lock) if task.initial_plan else None
        seeds = np.random.SeedSequence(task.options.seed).spawn(task.threads)
        self._chains = [Chain(self._encoding, seed) for seed in seeds]
        self._reported = self._chains[0].rank[:2]
        self._in_step = task.options.max_iterations is not None
        self._is_loaded = self._loader is None or self._loader.load(self._chains)
        self._clock = Clock(task)
        self._scouts = MultiStart(self._chains, self._in_step, self._clock.is_report_due)
        self._strategy: Strategy = self._scouts

    def result(self) -> Result:
        first, customers = self._chains[0], slice(self._encoding.fields["first_customer"], len(self._encoding.places))
        if not self._is_loaded:
            return Result(self._task.initial_plan or Plan(), warnings=[_NOT_LOADED])
        if first["nodes"]["pinned"][customers].all():
            return self._result_of(first.best)
        with ThreadPoolExecutor(len(self._chains), thread_name_prefix="search") as pool:
            try:
                self._build(pool)
                if not first.state["halt"] and time.monotonic() < self._clock.annealed_by:
                    self._anneal(pool)
            finally:
                self._halt()
        return self._result_of(self._strategy.final_best())

    def _build(self, pool: Executor) -> None:
        """The threads find the neighbours together, and then each builds a first plan."""
        chains, size, built_by = self._chains, len(self._encoding.places), self._clock.built_by
        self._configure(len(self._encoding.fleet.members))
        bounds = pairwise(size * i // len(chains) for i in range(len(chains) + 1))
        shares = zip(chains, bounds, strict=True)
        self._watch([pool.submit(chain.execute, commands.FIND_NEIGHBOURS, b, a) for chain, (a, b) in shares], built_by)
        if not chains[0].state["halt"]:
            self._watch([pool.submit(first_plan.build, chain) for chain in chains], built_by)

    def _set_aside_impossible(self) -> int:
        """Stop trying the customers who provably cannot be served. Returns how many of them are mandatory."""
        travel, places, first = self._task.travel, self._encoding.places, self._encoding.fields["first_customer"]
        missing = np.flatnonzero(self._chains[0]["nodes"]["kind"] == data.UNASSIGNED)
        entries = explain(travel, [travel.instance.customers[c - first] for c in missing])
        impossible = missing[[not any(r.code in UNPROVEN for r in entry.reasons) for entry in entries]]
        places["by_truck"][impossible] = places["by_drone"][impossible] = False
        return int(places["mandatory"][impossible].sum())

    def _misses(self, leg_worth: float) -> Misses:
        allowed, places = self._set_aside_impossible(), self._encoding.places
        might_fit = places["by_truck"] | places["by_drone"]
        dear = np.flatnonzero(might_fit & (places["skip_penalty"] > _DEAR_LEGS * leg_worth))
        return Misses(self._encoding.layout, allowed, dear)

    def _configure(self, tours: int) -> Settings:
        settings = settings_for(self._encoding, tours)
        for chain in self._chains:
            fill(chain["settings"], [settings.kernels])
        if self._task.initial_plan:
            return replace(settings, whole_share=_WHOLE_SHARE_WITH_PLAN, has_initial_plan=True)
        return settings

    def _truck_saving(self) -> float:
        """The least that a truck fewer saves. None counts where an overload is the way to a larger truck."""
        if self._encoding.fields["has_mixed_family"]:
            return 0.0
        instance = self._task.instance
        return instance.objective.cost * min(truck.fixed_cost for truck in instance.trucks)

    def _anneal(self, pool: Executor) -> None:
        """The threads scout on plans of their own. Then they may share out the routes of the best."""
        chains, total, deadline = self._chains, self._task.options.max_iterations, self._clock.annealed_by
        strategy, iterations = self._scouts, None if total is None else total // len(chains)
        settings, leg_s = self._configure(first_plan.count_tours(chains[0])), first_plan.typical_leg_s(chains[0])
        misses = self._misses(chains[0].state["second_worth"] * leg_s)
        strategy.misses, truck_saving, annealings = misses, self._truck_saving(), []
        for chain, patience in zip(chains, cycle(_PATIENCE)):
            chain.state["leg_worth"] = chain.state["second_worth"] * leg_s
            chain.state["withheld"] = max(0.0, truck_saving - _TRUCK_SAVING_LEGS * chain.state["leg_worth"])
            strategy.after_slice(chain)
            chain.state["may_miss"], sheds = misses.allowed, truck_saving > _DEAR_LEGS * chain.state["leg_worth"]
            budget = Budget(chain, strategy, deadline, iterations)
            annealings.append(Annealing(chain, settings, strategy, budget, patience, sheds))
        self._watch([pool.submit(annealing.scout) for annealing in annealings], deadline)
        if settings.divides and part_count(chains[0], len(chains)) > 1 and not chains[0].state["halt"]:
            whole = Chain(self._encoding, np.random.SeedSequence(self._task.options.seed))
            self._strategy = Decomposition(chains, self._in_step, Division(chains, whole), misses)
        self._watch([pool.submit(annealing.run, self._strategy) for annealing in annealings], deadline)

    def _watch(self, futures: list[Future[Any]], deadline: float) -> None:
        timeout = 0.0
        while True:
            done, running = wait(futures, timeout, FIRST_EXCEPTION)
            for future in done:
                future.result()
            for chain in self._chains if time.monotonic() >= self._clock.hurry_at else ():
                chain.state["hurry"] = True
            if time.monotonic() >= deadline or (self._task.stop_requested and self._task.stop_requested()):
                self._halt()
            else:
                self._report()
            if not running:
                return
            timeout = min(_POLL_S, abs(deadline - time.monotonic()))

    def _halt(self) -> None:
        for chain in self._chains:
            chain.halt()
        self._strategy.release()

    def _report(self) -> None:
        best = self._strategy.best
        if best is not None and best[0][:2] < self._reported and self._clock.is_report_due(best[0]):
            self._reported = best[0][:2]
            with self._clock.reporting(best[0]):
                self._task.report(self._result_of(best[1]))

    def _result_of(self, slots: Block) -> Result:
        plan, objective = decode(self._encoding, slots, self._loader.fixed_sorties if self._loader else None)
        return Result(plan, objective, sum(chain.iterations for chain in self._chains))
