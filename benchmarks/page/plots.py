"""Line plots."""

import math
from pathlib import Path
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

Line = list[tuple[float, float]]

_PANEL_INCHES = (4.2, 3.1)
_DPI = 110
_HEADROOM = 1.15
_STYLES = [("#0072b2", "o"), ("#d55e00", "s"), ("#009e73", "^")]


class Panel(NamedTuple):
    title: str
    x_label: str
    y_label: str
    lines: dict[str, Line]
    level: float | None = None
    """Marked with a rule. Without one, the axis starts at zero."""


class Plot(NamedTuple):
    panels: list[Panel]
    file: str
    """From the page's folder."""
    columns: int


def save(plot: Plot, docs: Path) -> None:
    """The panels in a grid, each with a logarithmic x axis."""
    panels, file, columns = plot.panels, docs / plot.file, min(plot.columns, len(plot.panels))
    rows, (width, height) = math.ceil(len(panels) / columns), _PANEL_INCHES
    figure = Figure(figsize=(columns * width, rows * height), layout="constrained")
    for number, panel in enumerate(panels, 1):
        _draw(figure.add_subplot(rows, columns, number), panel)
    file.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(file, dpi=_DPI, metadata={"Software": None})


def _draw(axes: Axes, panel: Panel) -> None:
    for (label, line), (colour, marker) in zip(panel.lines.items(), _STYLES, strict=False):
        axes.plot([x for x, _ in line], [y for _, y in line], color=colour, marker=marker, label=label)
    if ticks := sorted({x for line in panel.lines.values() for x, _ in line}):
        axes.set_xscale("log")
        axes.set_xticks(ticks, [f"{tick:,g}" for tick in ticks])
        axes.xaxis.set_minor_locator(NullLocator())
    if panel.level is None:
        axes.set_ylim(0, _HEADROOM * max((y for line in panel.lines.values() for _, y in line), default=1))
    else:
        axes.axhline(panel.level, color="grey", linestyle="--", linewidth=1)
    axes.set(title=panel.title, xlabel=panel.x_label, ylabel=panel.y_label)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    axes.legend(frameon=False)
