"""From a spreadsheet to the places of an instance."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple, TypeVar

from tandem.formats.stops import numbers, times
from tandem.formats.stops.columns import COORDINATE_FIELDS, WINDOW_FIELDS
from tandem.formats.stops.delimited import read_delimited
from tandem.formats.stops.layout import KINDS, Column, Layout, read_layout
from tandem.formats.stops.table import Cell, Row, Table
from tandem.formats.stops.workbook import UNCALCULATED, is_workbook, read_workbook, unpacked_size
from tandem.formats.text import refusal
from tandem.model import Fault, Notice

T = TypeVar("T")

MAX_BYTES = 32 * 1024 * 1024
"""Of a CSV file or an unpacked workbook: several times what the largest instance needs."""

_AXES = ("lat", "lon", "x", "y")
_NOTHING = ("-", "\u2013", "\u2014", "n/a", "na", "null", "none")
_ANY_TIME = ("any", "anytime", "any time", "all day")
_SERVERS = {
    **dict.fromkeys(("any", "either", "both"), "any"),
    **dict.fromkeys(("truck", "truck only", "van", "van only"), "truck"),
    **dict.fromkeys(("drone", "drone only", "robot", "robot only"), "drone"),
}
_EXCEL_ERRORS = ("#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!")


@dataclass
class Stop:
    """One row as a place, not yet validated. `cells` gives the column of each path within it."""

    row: int
    kind: str = "customers"
    place: dict[str, Any] = field(default_factory=dict)
    cells: dict[str, int] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)


class Stops(NamedTuple):
    """A table, and a stop for each of its rows."""

    table: Table
    stops: list[Stop]
    warnings: list[Notice]


def read_stops(data: bytes, start: datetime | None, sheet: str | None, encoding: str | None) -> Stops:
    """Raises InvalidInput for a fault of the whole file; the faults of cells are left with their stops."""
    table = _read_table(data, sheet, encoding)
    layout = read_layout(table)
    if not table.rows:
        raise refusal(f"has no stops below the headings in row {table.headings.number}")
    warnings = [*table.warnings, *layout.warnings]
    if ("id", 1) not in layout.columns:
        warnings.append(Notice(code="no_id_column", message="has no id column, so each stop is named after its row"))
    return Stops(table, [_RowReader(table, layout, row, start).read() for row in table.rows], warnings)


def _read_table(data: bytes, sheet: str | None, encoding: str | None) -> Table:
    if max(len(data), unpacked_size(data)) > MAX_BYTES:
        raise refusal(f"holds more than {MAX_BYTES >> 20} MiB; save the stops alone in a file of their own")
    if is_workbook(data):
        if encoding is not None:
            raise refusal("is a workbook, which takes no encoding")
        return read_workbook(data, sheet)
    if sheet is not None:
        raise refusal("is not a workbook, and has no sheets")
    return read_delimited(data, encoding)


class _RowReader:
    def __init__(self, table: Table, layout: Layout, row: Row, start: datetime | None) -> None:
        self._table, self._columns, self._row, self._start = table, layout.columns, row, start
        self._stop = Stop(row.number)

    def read(self) -> Stop:
        stop = self._stop
        stop.kind = self._value("kind", lambda cell, _: _choice(cell, KINDS)) or stop.kind
        if ("id", 1) not in self._columns:
            stop.place["id"] = f"row {stop.row}"
        self._put("id", lambda cell, _: _id(cell))
        self._read_location()
        self._put("demand", lambda cell, column: numbers.weight(cell, column.mark))
        for name in ("service_s", "drone_service_s"):
            self._put(name, lambda cell, column: numbers.duration_s(cell, column.heading.unit, column.mark))
        for name in ("drone_surcharge", "skip_penalty"):
            self._put(name, lambda cell, column: numbers.number(cell, column.mark))
        self._put("served_by", lambda cell, _: _choice(cell, _SERVERS))
        for number in sorted({number for name, number in self._columns if name in WINDOW_FIELDS}):
            self._read_windows(number)
        if stop.kind != "customers":
            self._keep_to_place()
        return stop

    def _value(self, name: str, parse: Callable[[Cell, Column], T], number: int = 1) -> T | None:
        """What a cell says; None if it is empty or faulty."""
        column = self._columns.get((name, number))
        if column is None or (cell := self._row.cell(column.at)) is None:
            return None
        if name != "id" and str(cell).lower() in (*_NOTHING, *(_ANY_TIME if name in WINDOW_FIELDS else ())):
            return None
        try:
            return parse(_sound(cell), column)
        except ValueError as error:
            self._fault(column.at, str(error))
            return None

    def _fault(self, column: int, message: str) -> None:
        self._stop.faults.append(Fault(self._table.where(self._row.number, column), message))

    def _put(self, name: str, parse: Callable[[Cell, Column], object]) -> None:
        if column := self._columns.get((name, 1)):
            self._stop.cells[name] = column.at
        if (value := self._value(name, parse)) is not None:
            self._stop.place[name] = value

    def _read_location(self) -> None:
        location: dict[str, float] = {}
        for name in COORDINATE_FIELDS:
            if column := self._columns.get((name, 1)):
                axes = name.split("_")
                self._stop.cells.setdefault("location", column.at)
                self._stop.cells |= {f"location.{axis}": column.at for axis in axes}
                location |= self._value(name, _coordinates) or {}
        if len(location) == 1 and not self._stop.faults:
            (empty,) = (
                self._columns[axis, 1].at for axis in _AXES if (axis, 1) in self._columns and axis not in location
            )
            self._fault(empty, "has no value")
        elif location:
            self._stop.place["location"] = location

    def _read_windows(self, number: int) -> None:
        faults = len(self._stop.faults)
        opens, closes = (self._value(name, self._moment, number) for name in ("window_start", "window_end"))
        if (opens or closes) and len(self._stop.faults) == faults:
            name = "window_end" if closes else "window_start"
            self._value(name, lambda _, column: self._add_window(opens, closes, column), number)
        self._value("window", self._read_spans, number)

    def _read_spans(self, cell: Cell, column: Column) -> None:
        for ends in times.split_windows(cell):
            opens, closes = (None if end is None else self._moment(end, column) for end in ends)
            self._add_window(opens, closes, column)

    def _moment(self, cell: Cell, column: Column) -> times.Moment:
        return times.moment(cell, self._start, column.heading.unit, column.mark)

    def _add_window(self, opens: times.Moment | None, closes: times.Moment | None, column: Column) -> None:
        window = times.window(opens, closes)
        windows = self._stop.place.setdefault("time_windows", [])
        self._stop.cells |= {"time_windows": column.at, f"time_windows[{len(windows)}]": column.at}
        if column.heading.field == "window_end" and opens:
            first = self._columns["window_start", column.heading.number]
            self._stop.cells[f"time_windows[{len(windows)}].start_s"] = first.at
        windows.append(window)

    def _keep_to_place(self) -> None:
        """A depot or site takes only its id and location from a row. A zero elsewhere says nothing."""
        for name in [name for name in self._stop.place if name not in ("id", "location")]:
            if self._stop.place.pop(name) not in (0, "any"):
                kind = self._stop.kind.removesuffix("s")
                self._fault(self._stop.cells[name], f"applies only to customers, and this row is a {kind}")


def _sound(cell: Cell) -> Cell:
    if cell == UNCALCULATED:
        raise ValueError("is a formula without a saved result; open the workbook in a spreadsheet and save it again")
    if cell in _EXCEL_ERRORS:
        raise ValueError(f"holds the spreadsheet error {cell}")
    return cell


def _id(cell: Cell) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return re.sub(r"[\t\r\n]+", " ", str(cell))


def _choice(cell: Cell, meanings: dict[str, str]) -> str:
    if (word := numbers.plain(cell)) not in meanings:
        first_words = {meaning: word for word, meaning in reversed(meanings.items())}
        raise ValueError(f"must be {' or '.join(reversed(first_words.values()))}, not {numbers.shown(cell)}")
    return meanings[word]


def _coordinates(cell: Cell, column: Column) -> dict[str, float]:
    axes = column.heading.field.split("_")
    if axes in (["x"], ["y"]):
        return {axes[0]: numbers.number(cell, column.mark)}
    parts = numbers.halves(cell) if len(axes) == 2 else [cell]
    return {
        axis: numbers.degrees(part, "ns" if axis == "lat" else "ew") for axis, part in zip(axes, parts, strict=True)
    }
