"""Reads a text file of numbers line by line, naming the line of each fault."""

import re
from pathlib import Path

from tandem.formats.text import decode_any, refusal
from tandem.model import InvalidInput, limits

MAX_MAGNITUDE = 1e12
_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")


def read_text(path: Path) -> str:
    """The text of a file."""
    try:
        return decode_any(path.read_bytes(), "text")[0]
    except OSError as error:
        raise refusal(f"cannot be read: {error.strerror}") from None


def is_number(word: str) -> bool:
    """Whether a word is a number of a size that a benchmark could hold."""
    return _NUMBER.fullmatch(word) is not None and abs(float(word)) <= MAX_MAGNITUDE


class Lines:
    """The lines of a text that are neither empty nor `#` or `%` comments, split into words at spaces or `separator`."""

    def __init__(self, text: str, separator: str = " ") -> None:
        split = ((at, line.replace(separator, " ").split()) for at, line in enumerate(text.splitlines(), 1))
        self._rest = [(at, words) for at, words in split if words and not words[0].startswith(("#", "%"))][::-1]
        self._at = 0

    @property
    def left(self) -> int:
        """How many lines are still to be read."""
        return len(self._rest)

    @property
    def at_number(self) -> bool:
        """Whether there is a next line, and it begins with a number."""
        return bool(self._rest) and is_number(self._rest[-1][1][0])

    def fault(self, message: str) -> InvalidInput:
        """The error for the line last read."""
        return refusal(message, f"line {self._at}")

    def words(self, what: str) -> list[str]:
        """The next line. `what` says what it should hold."""
        if not self._rest:
            raise refusal(f"ends where {what} should come")
        self._at, words = self._rest.pop()
        return words

    def numbers(self, count: int, what: str, *, more: bool = False) -> list[float]:
        """The next line, which has `count` numbers, and other words after them only if `more`."""
        words = self.words(what)
        if len(words) < count or (len(words) > count and not more) or not all(map(is_number, words[:count])):
            raise self.fault(f"must give {what} as {count} number{'s' * (count > 1)}, not {' '.join(words)[:60]!r}")
        return [float(word) for word in words[:count]]

    def count(self, value: float | str, what: str, most: int = limits.MAX_CUSTOMERS) -> int:
        """A number of things, from the line last read."""
        if not is_number(str(value)) or not float(value).is_integer() or not 1 <= float(value) <= most:
            raise self.fault(f"the number of {what} must be a whole number from 1 to {most:,}")
        return int(float(value))

    def numbered(self, expected: int, count: int, what: str, *, more: bool = False) -> list[float]:
        """The `count` numbers that follow a line's own number."""
        given, *numbers = self.numbers(count + 1, what, more=more)
        if given != expected:
            raise self.fault(f"must be numbered {expected}, not {given:g}")
        return numbers

    def end(self) -> None:
        """Refuse whatever the file's own counts leave over."""
        if self._rest and self.words("") != ["EOF"]:
            raise self.fault("is beyond the entries that the file announces")
