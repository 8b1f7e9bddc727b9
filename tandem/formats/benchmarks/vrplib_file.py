"""Reads the keywords and sections of a VRPLIB file, naming the line of each fault.

The `vrplib` package drops the numbers of the rows and passes over what it does not know, so it would take a file with
a row missing, or with a rule that is not carried over.
"""

from pathlib import Path

from tandem.formats.benchmarks.lines import Lines, is_number, read_text
from tandem.formats.text import refusal
from tandem.model import limits

_REMARKS = ("NAME", "COMMENT", "TYPE")
_NUMBERS = ("CAPACITY", "SERVICE_TIME", "DISTANCE", "SCALE", "VEHICLES_MAX_DURATION")
_COUNTS = {"DIMENSION": ("nodes", limits.MAX_CUSTOMERS + 1), "VEHICLES": ("vehicles", limits.MAX_VEHICLES)}
_CHOICES = {"EDGE_WEIGHT_TYPE": ("EUC_2D", "EXPLICIT", "EXACT_2D"), "EDGE_WEIGHT_FORMAT": ("FULL_MATRIX",)}
_TABLES = {
    # The count that gives its rows, and how many numbers follow each row's own.
    "NODE_COORD_SECTION": ("DIMENSION", 2),
    "DEMAND_SECTION": ("DIMENSION", 1),
    "SERVICE_TIME_SECTION": ("DIMENSION", 1),
    "TIME_WINDOW_SECTION": ("DIMENSION", 2),
    "PRIZE_SECTION": ("DIMENSION", 1),
    "CAPACITY_SECTION": ("VEHICLES", 1),
    "VEHICLES_FIXED_COST_SECTION": ("VEHICLES", 1),
    "VEHICLES_UNIT_DISTANCE_COST_SECTION": ("VEHICLES", 1),
    "RELEASE_TIME_SECTION": ("DIMENSION", 1),
    "PICKUP_AND_DELIVERY_SECTION": ("DIMENSION", 6),
    "VEHICLES_RELOAD_DEPOT_SECTION": ("VEHICLES", 1),
}
_LISTS = "VEHICLES_ALLOWED_CLIENTS_SECTION"
_ON_REQUEST = {"DISTANCE", "SCALE", "VEHICLES_MAX_DURATION", _LISTS}
_ON_REQUEST |= {"RELEASE_TIME_SECTION", "PICKUP_AND_DELIVERY_SECTION", "VEHICLES_RELOAD_DEPOT_SECTION"}
"""These are refused unless the format says that it deals with them."""


class VrplibFile:
    """A file whose only depot is node 1."""

    def __init__(self, path: Path, *requested: str) -> None:
        self._unread = _ON_REQUEST.difference(requested)
        self.counts: dict[str, int] = {}
        self.numbers: dict[str, float] = {}
        self.choices: dict[str, str] = {}
        self.tables: dict[str, list[list[float]]] = {}
        self._lines = lines = Lines(read_text(path), ":")
        seen = set()
        while lines.left:
            keyword, *words = lines.words("a keyword")
            if keyword == "EOF":
                break
            if keyword in seen and keyword not in _REMARKS:
                raise lines.fault(f"gives {keyword} a second time")
            seen.add(keyword)
            if keyword != "-1" or "DEPOT_SECTION" not in seen:  # That section may end in -1.
                self._read(keyword, " ".join(words))

    def count(self, keyword: str) -> int:
        """A count that the file must have given."""
        if keyword not in self.counts:
            raise refusal(f"must give {keyword} before its sections")
        return self.counts[keyword]

    def table(self, section: str) -> list[list[float]]:
        """The rows of a section that the file must have."""
        if section not in self.tables:
            raise refusal(f"has no {section}")
        return self.tables[section]

    def column(self, name: str, size: int) -> list[float] | None:
        """A value for each node or vehicle, from the section of that name or else from the keyword."""
        if rows := self.tables.get(f"{name}_SECTION"):
            return [value for (value,) in rows]
        return [self.numbers[name]] * size if name in self.numbers else None

    def _read(self, keyword: str, value: str) -> None:
        lines = self._lines
        if keyword in self._unread:
            raise lines.fault(f"has {keyword!r}, which is not a keyword that this format reads")
        if keyword in _COUNTS:
            self.counts[keyword] = lines.count(value, *_COUNTS[keyword])
        elif keyword in _NUMBERS:
            if not is_number(value):
                raise lines.fault(f"{keyword} must be a number, not {value[:60]!r}")
            self.numbers[keyword] = float(value)
        elif keyword in _CHOICES:
            if value not in _CHOICES[keyword]:
                raise lines.fault(f"{keyword} must be {' or '.join(_CHOICES[keyword])}, not {value[:60]!r}")
            self.choices[keyword] = value
        elif keyword in _TABLES:
            count, width = _TABLES[keyword]
            rows = range(1, self.count(count) + 1)
            self.tables[keyword] = [lines.numbered(row, width, f"a row of {keyword}") for row in rows]
        elif keyword == _LISTS:
            self.tables[keyword] = [self._list(row) for row in range(1, self.count("VEHICLES") + 1)]
        elif keyword == "EDGE_WEIGHT_SECTION":
            size = self.count("DIMENSION")
            self.tables[keyword] = [lines.numbers(size, "a row of the full matrix") for _ in range(size)]
        elif keyword == "DEPOT_SECTION":
            if lines.numbers(1, "the depot") != [1]:
                raise lines.fault("node 1 must be the only depot")
        elif is_number(keyword):
            raise lines.fault("is beyond the entries that the file announces")
        elif keyword not in _REMARKS:
            raise lines.fault(f"has {keyword[:60]!r}, which is not a keyword that is read")

    def _list(self, row: int) -> list[float]:
        words = self._lines.words(f"a row of {_LISTS}")
        if not all(map(is_number, words)) or float(words[0]) != row:
            raise self._lines.fault(f"must give the number {row}, and then the nodes that this vehicle may serve")
        return [float(word) for word in words[1:]]
