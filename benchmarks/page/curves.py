"""Quality against time."""

import math
from statistics import mean

from benchmarks.catalogue import SETS, TANDEM, Public, Set
from benchmarks.page.gaps import EQUAL, gaps_to_reference, mean_gap
from benchmarks.page.plots import Line, Panel, Plot
from benchmarks.page.section import Section
from benchmarks.page.side_by_side import duel
from benchmarks.results import Results

_IMAGE = "images/benchmarks-quality.png"


def curves(results: Results) -> Section:
    section, panels = Section(), []
    for of in (each for each in SETS if each.shorter_limits_s):
        if not any(results.runs(of, TANDEM, limit_s) for limit_s in of.shorter_limits_s):
            section.unmeasured.append(f"`{of.name}`")
            continue
        reference = of.reference if isinstance(of, Public) else "best found"
        lines = {solver: _line(results, of, solver) for solver in of.solvers}
        lines = {solver if line else f"{solver} (no point)": line for solver, line in lines.items()}
        panels.append(Panel(of.name, "Time limit (s)", f"Gap to {reference} (%)", lines, level=0))
        section.losses += _losses(results, of)
    if panels:
        section.add_plot(Plot(panels, _IMAGE, columns=2), "Each solver's mean gap against its time limit")
    return section


def _line(results: Results, of: Set, solver: str) -> Line:
    measured = filter(None, (results.runs(of, solver, limit_s) for limit_s in of.limits_s))
    points = ((runs[0].limit_s, 100 * mean(gaps_to_reference(results, of, runs))) for runs in measured)
    return [point for point in points if math.isfinite(point[1])]


def _losses(results: Results, of: Set) -> list[str]:
    """By the mean, at the shorter limits."""
    behind: dict[str, list[str]] = {}
    for limit_s in of.shorter_limits_s:
        ours = results.runs(of, TANDEM, limit_s)
        others = {rival: list(duel(ours, results.runs(of, rival, limit_s)).values()) for rival in of.rivals}
        if isinstance(of, Public) and not of.rivals:
            others = {f"the {of.reference}": gaps_to_reference(results, of, ours)}
        for other, gaps in others.items():
            if gaps and (math.inf in gaps or mean(gaps) > EQUAL):
                behind.setdefault(other, []).append(f"{mean_gap(gaps)} at {ours[0].limit_s:g} s")
    return [f"`{of.name}` with less time: behind {other} on average, {', '.join(at)}." for other, at in behind.items()]
