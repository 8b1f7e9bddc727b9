"""Which column of a table holds which field."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from tandem.formats.stops.columns import FIELD_NAMES, WINDOW_FIELDS, Heading, read_heading, unit_fault
from tandem.formats.stops.numbers import decimal_marks
from tandem.formats.stops.table import Table, letters
from tandem.model import Fault, InvalidInput, Notice
from tandem.model.messages import suggestion

KINDS = {
    **dict.fromkeys(("customer", "stop", "delivery", "waypoint"), "customers"),
    **dict.fromkeys(("depot", "warehouse"), "depots"),
    **dict.fromkeys(("site", "satellite"), "sites"),
}
"""The list of the instance that a row goes to, by its `kind` cell."""
COORDINATES = (("lat", "lon"), ("lat_lon",), ("lon_lat",), ("x", "y"))

_NUMERIC = ("lat", "lon", "x", "y", "demand", "service_s", "drone_service_s", "drone_surcharge", "skip_penalty")


class Column(NamedTuple):
    """A column that is read: where it is, counted from 0, and its decimal mark if the file shows it."""

    at: int
    heading: Heading
    mark: str | None


class Layout(NamedTuple):
    """The columns by field and number, and a warning for each that is not read."""

    columns: dict[tuple[str, int], Column]
    warnings: list[Notice]


def read_layout(table: Table) -> Layout:
    """Raises InvalidInput if the headings contradict each other."""
    rivals = defaultdict(list)
    for at, cell in enumerate(table.headings.cells):
        if (heading := read_heading(cell)) and not _own_categories(table, at, heading):
            rivals[heading.field, heading.number].append((heading.rank, at, heading))
    faults, chosen = [], {}
    for key, candidates in rivals.items():
        (rank, at, heading), *others = sorted(candidates)
        chosen[key] = Column(at, heading, None)
        if others and others[0][0] == rank:
            message = f"gives the {heading.field}, and so does column {letters(at)}; rename or remove one"
            faults.append(Fault(table.where(None, others[0][1]), message))
        if wrong_unit := unit_fault(heading):
            faults.append(Fault(table.where(None, at), wrong_unit))
    if faults := [*faults, *_coordinate_faults(table, {field for field, _ in chosen})]:
        raise InvalidInput(faults)
    return Layout(_with_marks(table, chosen), list(_unused(table, chosen)))


def _own_categories(table: Table, at: int, heading: Heading) -> bool:
    """Whether a `type` column holds the user's own words, such as home and office."""
    return heading.field == "kind" and not any(str(row.cell(at)).lower() in KINDS for row in table.rows)


def _coordinate_faults(table: Table, fields: set[str]) -> Iterator[Fault]:
    where = f"row {table.headings.number}"
    given = [names for names in COORDINATES if fields & set(names)]
    if len(given) > 1:
        yield Fault(where, f"gives coordinates twice, as {' and as '.join(map('/'.join, given))}; keep one kind")
    elif given and (missing := set(given[0]) - fields):
        yield Fault(where, f"has a {(set(given[0]) - missing).pop()} column, but no {missing.pop()} column")


def _with_marks(table: Table, columns: dict[tuple[str, int], Column]) -> dict[tuple[str, int], Column]:
    """A column's own numbers show its decimal mark. Failing that, those of the file do, if they fit its separator."""
    shown = {
        (field, number): decimal_marks((row.cell(column.at) for row in table.rows), degrees=field in ("lat", "lon"))
        for (field, number), column in columns.items()
        if field in _NUMERIC or (field in WINDOW_FIELDS and column.heading.unit)
    }
    in_file = set[str]().union(*shown.values()) or ({"."} if table.separator == "," else set())
    marked = {}
    for key, column in columns.items():
        marks = shown.get(key) or in_file
        if not shown.get(key) and (marks, table.separator) != ({"."}, ","):
            foreign = {".", ","} - marks
            if any(
                mark in cell for row in table.rows if isinstance(cell := row.cell(column.at), str) for mark in foreign
            ):
                marks = set()
        marked[key] = column._replace(mark=next(iter(marks)) if len(marks) == 1 else None)
    return marked


def _unused(table: Table, columns: dict[tuple[str, int], Column]) -> Iterator[Notice]:
    used = {column.at for column in columns.values()}
    for at in range(max(len(row.cells) for row in (table.headings, *table.rows))):
        cell = table.headings.cell(at)
        if at in used or (cell is None and all(row.cell(at) is None for row in table.rows)):
            continue
        heading = read_heading(cell)
        if heading and (winner := columns.get((heading.field, heading.number))):
            why = f", because column {letters(winner.at)} gives the {heading.field}"
        elif cell is None:
            why = ", because it has no heading"
        else:
            free = [] if heading else [name for name in FIELD_NAMES if (name, 1) not in columns]
            why = suggestion(str(cell), free)
        yield Notice(code="unused_column", path=table.where(None, at), message=f"was not read{why}")
