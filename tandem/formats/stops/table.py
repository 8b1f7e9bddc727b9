"""The rows of a sheet, and the heading row among them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from typing import NamedTuple

from tandem.formats.stops.columns import COORDINATE_FIELDS, read_heading
from tandem.formats.text import refusal
from tandem.model import Notice, limits

Cell = str | float | bool | date | time | timedelta | None
"""None is an empty cell. A CSV file has only text."""

MAX_TITLE_ROWS = 50
MAX_ROWS = limits.MAX_PLACES + MAX_TITLE_ROWS
MAX_COLUMNS = 500

NO_HEADINGS = "has no row of headings; name the columns, such as id, lat, lon and demand"
_TOTALS = ("total", "totals", "grand total", "sum", "summe", "gesamt")
_BLANKS = " \t\r\n\xa0\u202f\u2009\u3000\u200b\u200e\u200f\u202a\u202c\u202d\ufeff"


class Row(NamedTuple):
    """A row that is not empty, numbered from 1 as a spreadsheet shows it. `width` counts empty cells at its end."""

    number: int
    cells: list[Cell]
    width: int

    def cell(self, column: int) -> Cell:
        """The cell in a column, counted from 0."""
        return self.cells[column] if column < len(self.cells) else None


@dataclass
class Table:
    """The heading row and the rows below it. `separator` is None for a workbook."""

    headings: Row
    rows: list[Row]
    separator: str | None = None
    warnings: list[Notice] = field(default_factory=list)

    def where(self, row: int | None, column: int) -> str:
        """A cell, or with no row a column, in words."""
        heading = self.headings.cell(column)
        named = "" if heading is None else f" ({' '.join(str(heading).split())[:40]})"
        return f"row {row or self.headings.number}, column {letters(column)}{named}"


def letters(column: int) -> str:
    """The name of a column, counted from 0: A, B, … Z, AA."""
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def filled_row(number: int, given: Sequence[Cell]) -> Row | None:
    """A row with its text trimmed; None if it is empty."""
    cells = [cell.strip(_BLANKS) or None if isinstance(cell, str) else cell for cell in given]
    while cells and cells[-1] is None:
        cells.pop()
    if len(cells) > MAX_COLUMNS:
        raise refusal(f"has more than {MAX_COLUMNS} columns", f"row {number}")
    return Row(number, cells, len(given)) if cells else None


def known_headings(row: Row) -> int:
    """How many fields a row would name as the heading row. A lone heading counts only if it is all the row holds."""
    fields = {heading.field for cell in row.cells if (heading := read_heading(cell))}
    return 0 if len(fields) == 1 and (fields != {"id"} or len(row.cells) > 1) else len(fields)


def tabulate(rows: Iterable[Row], separator: str | None = None) -> Table | None:
    """The table under the row that names the most fields, if any row does."""
    kept: list[Row] = []
    for row in rows:
        kept.append(row)
        if len(kept) == MAX_TITLE_ROWS and not any(map(known_headings, kept)):
            return None
        if len(kept) > MAX_ROWS:
            raise refusal(f"has more than {limits.MAX_PLACES:,} rows of stops", f"row {row.number}")
    headings = max(kept[:MAX_TITLE_ROWS], key=known_headings, default=None)
    if headings is None or not known_headings(headings):
        return None
    below = [row for row in kept if row.number > headings.number and row.cells != headings.cells]
    warnings = [
        Notice(code="unused_row", path=f"row {row.number}", message="is above the headings, and was not read")
        for row in kept
        if row.number < headings.number and sum(cell is not None for cell in row.cells) > 2
    ]
    if below and _is_total(below[-1], headings):
        total = below.pop()
        warnings.append(Notice(code="unused_row", path=f"row {total.number}", message="is a total, and was not read"))
    return Table(headings, below, separator, warnings)


def _is_total(row: Row, headings: Row) -> bool:
    """Whether a row sums the others. With coordinates it is a stop, whatever its name."""
    filled = [(read_heading(headings.cell(at)), cell) for at, cell in enumerate(row.cells) if cell is not None]
    located = any(heading and heading.field in COORDINATE_FIELDS for heading, _ in filled)
    return not located and str(filled[0][1]).lower().rstrip(":") in _TOTALS
