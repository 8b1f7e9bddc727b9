"""What each part of the page gives."""

from dataclasses import dataclass, field

from benchmarks.figures import Figure
from benchmarks.page.plots import Plot
from benchmarks.tables import Row, table


@dataclass
class Section:
    blocks: list[str] = field(default_factory=list)
    losses: list[str] = field(default_factory=list)
    unmeasured: list[str] = field(default_factory=list)
    plots: list[Plot] = field(default_factory=list)

    def add_plot(self, plot: Plot, caption: str) -> None:
        self.plots.append(plot)
        self.blocks.append(f"![{caption}]({plot.file})")

    def add_table(self, header: Row, rows: list[Row]) -> None:
        if rows:
            self.blocks.append(table([header, *rows]))

    def add_figures(self, columns: dict[str, list[Figure]]) -> None:
        """A table with a row for each name of a figure."""
        rows: dict[tuple[str, str], dict[str, str]] = {}
        for title, figures in columns.items():
            for figure in figures:
                rows.setdefault((figure.name, figure.target), {})[title] = self.check(figure, f" ({title})")
        body: list[Row] = [[*start, *(cells.get(title, "") for title in columns)] for start, cells in rows.items()]
        self.add_table(["Figure", "Target", *columns], body)

    def check(self, figure: Figure, where: str = "") -> str:
        """The figure as a cell. If it misses its target, it is bold and a loss."""
        if not figure.missed:
            return figure.measured
        self.losses.append(f"Target missed: {figure.name}{where} is {figure.measured}, and should be {figure.target}.")
        return f"**{figure.measured}**"

    def __str__(self) -> str:
        note = [f"Not measured: {', '.join(self.unmeasured)}."] if self.unmeasured else []
        return "\n\n".join([*self.blocks, *note])
