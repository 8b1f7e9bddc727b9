"""The measurements of a run, each small enough to lose."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from benchmarks import confidence, replanning, service
from benchmarks.carrier import DRONES, measure_carrier
from benchmarks.cases import Case
from benchmarks.catalogue import SERVICE_RUNS, TANDEM, Carrier, Fleet, Public, Set
from benchmarks.handling import measure_handling
from benchmarks.processes import in_fresh_process
from benchmarks.results import (
    ANSWER_KEY,
    CONFIDENCE_KEY,
    HANDLING_KEY,
    carrier_key,
    iterations_key,
    loop_key,
    runs_key,
    scaling_key,
    service_key,
)
from benchmarks.scaling import FAMILIES, measure_size
from benchmarks.solvers import Solvers
from benchmarks.windows import SETTINGS, measure_iterations

PARTS = (
    "sets",
    "rivals",
    "curves",
    "fleets",
    "scaling",
    "carrier-scale",
    "iterations",
    "confidence",
    "replanning",
    "service",
    "chaos",
)
_FAMILY_S, _HANDLING_S, _SETTING_S, _CARRIER_S, _ANSWER_S = 35, 15, 30, 10, 10


@dataclass(frozen=True)
class Budget:
    """The default takes about an hour."""

    most_cases: int | None = None
    effort: float = 1
    """Scales time limits and iterations."""
    sizes: tuple[int, ...] = (100, 300, 1000, 2000, 5000)
    carrier_stops: int = 2000
    load: service.Load = service.Load()  # noqa: RUF009 (it is frozen)


SMOKE = Budget(
    most_cases=2,
    effort=0.1,
    sizes=(100, 200, 400),
    carrier_stops=100,
    load=service.Load(
        overhead_jobs=2,
        polls_per_s=10,
        polling_s=1,
        waiting_polls=5,
        upload_places=300,
        beside_s=0.5,
        heavy_scale=0.05,
        starts=1,
        chaos_jobs=10,
        kill_every_s=(5, 15),
    ),
)


class Step(NamedTuple):
    part: str
    key: str
    expected_s: float
    measure: Callable[[], Sequence[object]]
    solver: str = TANDEM


def set_steps(of: Set, cases: list[Case], parts: Sequence[str], solvers: Solvers, budget: Budget) -> Iterator[Step]:
    """Tandem runs again whenever its rivals do, so that they are compared under the same conditions."""

    def step(part: str, solver: str, listed_limit_s: float) -> Step:
        limit_s = budget.effort * listed_limit_s

        def measure() -> Sequence[object]:
            return [solvers.run(solver, case, limit_s) for case in cases]

        return Step(part, runs_key(of, solver, listed_limit_s), len(cases) * limit_s, measure, solver)

    if isinstance(of, Fleet | Carrier):
        yield from (step("fleets", solver, of.limit_s) for solver in of.solvers)
        return
    ours_in_sets = "sets" in parts and isinstance(of, Public)
    if ours_in_sets:
        yield step("sets", TANDEM, of.limit_s)
    if "rivals" in parts and of.rivals:
        yield from (step("rivals", solver, of.limit_s) for solver in (of.rivals if ours_in_sets else of.solvers))
    if "curves" in parts:
        yield from (step("curves", solver, limit_s) for limit_s in of.shorter_limits_s for solver in of.solvers)


def scaling_steps(seed: int, budget: Budget) -> Iterator[Step]:
    def curve(family: str) -> Sequence[object]:
        return [in_fresh_process(measure_size, family, size, seed, budget.effort) for size in budget.sizes]

    yield from (Step("scaling", scaling_key(family), _FAMILY_S, partial(curve, family)) for family in FAMILIES)
    yield Step("scaling", HANDLING_KEY, _HANDLING_S, partial(in_fresh_process, measure_handling, budget.sizes, seed))
    for drones in DRONES.values():
        day = partial(in_fresh_process, measure_carrier, budget.carrier_stops, drones, seed)
        yield Step("carrier-scale", carrier_key(drones), _CARRIER_S, day)
    for setting in SETTINGS:
        ends = budget.sizes[0], budget.sizes[-1]
        measure = partial(in_fresh_process, measure_iterations, setting, ends, seed, budget.effort)
        yield Step("iterations", iterations_key(setting), _SETTING_S, measure)


def delay_steps(seed: int, budget: Budget) -> Iterator[Step]:
    measure = partial(confidence.measure_confidence, seed, budget.effort)
    yield Step("confidence", CONFIDENCE_KEY, confidence.EXPECTED_S, measure)
    yield Step("replanning", ANSWER_KEY, _ANSWER_S, partial(replanning.answer_figures, seed, budget.effort))
    for delays in replanning.DELAYS:
        loop = partial(replanning.loop_figures, delays, seed, budget.effort)
        yield Step("replanning", loop_key(delays), replanning.EXPECTED_S, loop)


def service_steps(modes: Sequence[str], budget: Budget) -> Iterator[Step]:
    """The client has a fresh process too, or this one's garbage collections would count as latency."""
    for run in SERVICE_RUNS:
        if run.mode in modes:
            measure = partial(in_fresh_process, service.figures, run.parts, run.mode, budget.load)
            yield Step("chaos" if "chaos" in run.parts else "service", service_key(run), run.expected_s, measure)
