"""The scaling curve, and its targets."""

import math
from collections.abc import Callable

from benchmarks.figures import Figure
from benchmarks.page.plots import Panel, Plot
from benchmarks.page.section import Section
from benchmarks.results import Handling, Iteration, Results, Size
from benchmarks.scaling import FAMILIES
from benchmarks.tables import Row
from benchmarks.windows import SETTINGS

_IMAGE = "images/benchmarks-scale.png"
_MB, _US_PER_S, _MS_PER_S = 1e6, 1e6, 1e3
_ITERATION_RATIO = _WINDOWS_RATIO = 2
_FIRST_PLAN_CUSTOMERS, _FIRST_PLAN_S = 2000, 3
_PEAK_MB = 1500
_LINEAR_POWER = 1.2
"""A power of 1, and what timings scatter by."""

_MEASURES: dict[str, tuple[str, Callable[[Size], float | None]]] = {
    "One iteration": ("µs", lambda size: _US_PER_S * size.iteration_s),
    "First complete plan": ("s", lambda size: size.first_plan_s),
    "Peak memory": ("MB", lambda size: size.peak_bytes / _MB),
}


def search_scale(results: Results) -> Section:
    section = Section(unmeasured=[f"`{name}`" for name in FAMILIES if not results.sizes(name)])
    curves = {family.title: sizes for name, family in FAMILIES.items() if (sizes := results.sizes(name))}
    if not curves:
        return section
    panels = []
    for title, (unit, value) in _MEASURES.items():
        lines = {name: [(s.customers, y) for s in sizes if (y := value(s))] for name, sizes in curves.items()}
        panels.append(Panel(title, "Customers", unit, lines))
    caption = "An iteration, the first plan and memory against the number of customers"
    section.add_plot(Plot(panels, _IMAGE, columns=len(panels)), caption)
    section.add_figures({name: _figures(sizes) for name, sizes in curves.items()})
    for name, sizes in curves.items():
        if never := [f"{size.customers:,}" for size in sizes if size.first_plan_s is None]:
            section.losses.append(f"{name}: no complete plan within the default limit at {', '.join(never)} customers.")
    return section


def _figures(sizes: list[Size]) -> list[Figure]:
    least, most = sizes[0], sizes[-1]
    ratio = most.iteration_s / least.iteration_s
    figures = [
        *(Figure(f"an iteration at {s.customers:,} customers", _US_PER_S * s.iteration_s, "µs") for s in (least, most)),
        Figure(f"an iteration at {most.customers:,} over one at {least.customers:,}", ratio, "", _ITERATION_RATIO),
    ]
    for size in sizes:
        if size.first_plan_s is not None and (size.customers == _FIRST_PLAN_CUSTOMERS or size is most):
            target = _FIRST_PLAN_S if size.customers == _FIRST_PLAN_CUSTOMERS else None
            figures.append(Figure(f"the first complete plan at {size.customers:,}", size.first_plan_s, "s", target))
    return [*figures, Figure(f"peak memory at {most.customers:,}", most.peak_bytes / _MB, "MB", _PEAK_MB)]


def windows_scale(results: Results) -> Section:
    measured = {setting.title: results.iterations(name) for name, setting in SETTINGS.items()}
    section = Section(unmeasured=[title.lower() for title, iterations in measured.items() if not iterations])
    section.add_figures({title: _windows_figures(iterations) for title, iterations in measured.items() if iterations})
    return section


def _windows_figures(iterations: list[Iteration]) -> list[Figure]:
    seconds = {(each.customers, each.windows): each.seconds for each in iterations}
    least, most = iterations[0].customers, iterations[-1].customers
    figures = []
    for size in (least, most):
        plain_s, timed_s = seconds[size, False], seconds[size, True]
        figures += [
            Figure(f"an iteration at {size:,} customers, without windows", _US_PER_S * plain_s, "µs"),
            Figure(f"an iteration at {size:,} customers, with windows", _US_PER_S * timed_s, "µs"),
            Figure(f"with windows over without, at {size:,}", timed_s / plain_s, "", _WINDOWS_RATIO),
        ]
    for words, windows in (("without", False), ("with", True)):
        growth = seconds[most, windows] / seconds[least, windows]
        figures.append(Figure(f"at {most:,} over at {least:,}, {words} windows", growth, "", _ITERATION_RATIO))
    return figures


def handling_scale(results: Results) -> Section:
    section, tasks = Section(), dict[str, list[Handling]]()
    for each in results.handling():
        tasks.setdefault(each.task, []).append(each)
    if not tasks:
        return Section(unmeasured=["validation, checking and storage"])
    rows: list[Row] = []
    for task, sizes in tasks.items():
        middle, most = sizes[len(sizes) // 2], sizes[-1]
        input_growth = math.log(most.input_bytes / middle.input_bytes)
        growths = {"time": most.seconds / middle.seconds, "memory": most.peak_bytes / middle.peak_bytes}
        time_power, memory_power = (
            section.check(
                Figure(f"the growth of {task.lower()}'s {name}", math.log(by) / input_growth, "", _LINEAR_POWER)
            )
            for name, by in growths.items()
        )
        time, memory = Figure("", _MS_PER_S * most.seconds, "ms"), Figure("", most.peak_bytes / _MB, "MB")
        rows.append([task, time.measured, time_power, memory.measured, memory_power])
    at, growth = f"at {most.customers:,}", f"Growth from {middle.customers:,}"
    section.add_table(["Task", f"Time {at}", growth, f"Memory {at}", growth], rows)
    return section
