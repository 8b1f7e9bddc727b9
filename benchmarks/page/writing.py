"""Fills in the template."""

from pathlib import Path
from string import Template

from benchmarks.catalogue import SETS, SOURCES, TANDEM
from benchmarks.page.carrier import carrier, carrier_scale
from benchmarks.page.curves import curves
from benchmarks.page.delays import confidence, replanning
from benchmarks.page.fleets import fleets
from benchmarks.page.plots import save
from benchmarks.page.published import published
from benchmarks.page.scale import handling_scale, search_scale, windows_scale
from benchmarks.page.service import service
from benchmarks.page.side_by_side import side_by_side
from benchmarks.results import Results
from benchmarks.stamp import Stamp
from benchmarks.tables import table

_TEMPLATE = Path(__file__).with_name("template.md")
_STUDIES = Path(__file__).with_name("studies.md")
_LATE_S = 0.1
"""An overrun of a limit beyond this is a loss."""
_SMOKE = "**Some of these figures are from a smoke run, with few cases and short limits. They mean nothing.**"
_SECTIONS = (
    published,
    side_by_side,
    fleets,
    carrier,
    curves,
    search_scale,
    carrier_scale,
    windows_scale,
    handling_scale,
    confidence,
    replanning,
    service,
)
"""The template names each by its function."""


def write_page(results: Results, docs: Path) -> Path:
    """Write the page and its plots into that folder, and return the page's path."""
    sections, shown = {}, list[Stamp]()
    for build in _SECTIONS:
        name, section = build.__name__, build(results)
        stamps = results.take_consulted()
        if section.blocks:
            shown += stamps
            section.blocks.append(f"Measured with {' and '.join(dict.fromkeys(stamp.release for stamp in stamps))}.")
        sections[name] = section
        for plot in section.plots:
            save(plot, docs)
    runs = [f"- {run}" for run in dict.fromkeys(map(_run, shown))]
    runs += ["", _SMOKE] if any(stamp.smoke for stamp in results.stamps()) else []
    losses = [loss for section in sections.values() for loss in section.losses] + _overruns(results)
    sources = [[f"`{name}`", source.origin, source.files] for name, source in SOURCES.items()]
    text = Template(_TEMPLATE.read_text("utf-8")).substitute(
        sections,
        runs="\n".join(runs),
        losses="\n".join(f"- {loss}" for loss in losses) or "Nowhere, in what was measured.",
        studies=_STUDIES.read_text("utf-8").strip(),
        sources=table([["Subfolder", "Files from", "Holds"], *sources]),
    )
    docs.mkdir(parents=True, exist_ok=True)
    page = docs / "benchmarks.md"
    page.write_text(text, "utf-8")
    return page


def _run(stamp: Stamp) -> str:
    return f"`{stamp.command}`, {stamp.started}, seed {stamp.seed}. {stamp.hardware}. {stamp.versions}."


def _overruns(results: Results) -> list[str]:
    late = [
        (run.seconds - run.limit_s, of.name, run.limit_s)
        for of in SETS
        for limit_s in of.limits_s
        for run in results.runs(of, TANDEM, limit_s)
        if run.seconds - run.limit_s > _LATE_S
    ]
    if not late:
        return []
    by_s, name, limit_s = max(late)
    return [
        f"Solves that returned over {_LATE_S:g} s after their limit, validation included: {len(late)}. "
        f"The worst was {by_s:.2f} s late (`{name}`, {limit_s:g} s)."
    ]
