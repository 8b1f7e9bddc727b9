"""How the search's time and memory grow with the number of customers."""

import gc
import time
from collections.abc import Callable
from typing import NamedTuple

import tandem
from benchmarks.catalogue import CORES
from benchmarks.processes import peak_bytes
from benchmarks.results import Size
from benchmarks.service_load import random_instance
from tandem.generate import city
from tandem.model import limits, parse_instance

_SHORT_SHARE = 0.1
"""Of the iterations, in the run that stands for the set-up. A run of none ends on a plan that is quicker to check."""


def uniform(customers: int) -> tandem.Instance:
    """As Agatz's: a drone without limits, twice as fast as its truck, and the shortest makespan."""
    fleet = {
        "trucks": [{"id": "van", "start": "p0", "drones": {"type": "quad", "count": 1}}],
        "drone_types": [{"id": "quad"}],
        "profiles": {name: {"source": "straight", "speed_mps": mps} for name, mps in (("road", 8), ("air", 16))},
    }
    return parse_instance(random_instance(customers) | fleet)


class Family(NamedTuple):
    title: str
    build: Callable[[int], tandem.Instance]
    iterations: int
    """Enough to take a few seconds."""


FAMILIES = {
    "uniform": Family("A truck and a drone", uniform, 300_000),
    "city": Family("City day", lambda customers: city(customers=customers), 40_000),
}


def measure_size(family: str, customers: int, seed: int, effort: float) -> Size:
    """To be called in a fresh process, for its peak memory. `effort` scales the iterations."""
    tandem.warm_up()
    instance = FAMILIES[family].build(customers)
    first_plan_s, _ = first_plan(instance, seed)
    seconds = iteration_s(instance, seed, effort * FAMILIES[family].iterations)
    return Size(customers, seconds, first_plan_s, peak_bytes())


def iteration_s(instance: tandem.Instance, seed: int, iterations: float) -> float:
    """The CPU time of one iteration, from the difference between a short and a long solve."""
    (short_s, few), (long_s, many) = (
        _cpu_time(instance, seed, round(n)) for n in (_SHORT_SHARE * iterations, iterations)
    )
    return (long_s - short_s) / (many - few)


def first_plan(instance: tandem.Instance, seed: int) -> tuple[float | None, tandem.Plan]:
    """The seconds until a solve with the default limit hands over a plan that serves everyone, if it ever does."""
    complete_at: list[float] = []

    def note(plan: tandem.Plan) -> None:
        if not plan.unassigned:
            complete_at.append(time.perf_counter())

    started = time.perf_counter()
    plan = tandem.solve(instance, {"seed": seed, "threads": CORES}, note, lambda: bool(complete_at))
    note(plan)
    return complete_at[0] - started if complete_at else None, plan


def _cpu_time(instance: tandem.Instance, seed: int, iterations: int) -> tuple[float, int]:
    """Of a solve on one thread, with the iterations that it made."""
    options = {"seed": seed, "threads": 1, "max_iterations": iterations, "time_limit_s": limits.MAX_TIME_LIMIT_S}
    gc.collect()
    started = time.process_time()
    summary = tandem.solve(instance, {"method": "search", **options}).summary
    assert summary is not None
    return time.process_time() - started, summary.iterations or 0
