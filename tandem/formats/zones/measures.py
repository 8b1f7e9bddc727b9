"""Lengths and heights, in the units of aviation."""

import math
import re
from typing import Any, NamedTuple

METRES_PER_NAUTICAL_MILE = 1852.0

_UNITS = {
    1.0: "m meter meters metre metres",
    1000.0: "km kilometer kilometers kilometre kilometres",
    0.3048: "f ft foot feet",
    METRES_PER_NAUTICAL_MILE: "nm nmi nauticalmile nauticalmiles",
    1609.344: "mi sm mile miles statutemile statutemiles",
}
_METRES_PER_UNIT = {name: metres for metres, names in _UNITS.items() for name in names.split()}
_MEASURE = re.compile(r"(-?\d+(?:\.\d+)?) ?([a-z][a-z _]*|)", re.IGNORECASE | re.ASCII)
_ABOVE_GROUND = re.compile(r"(.*?) ?(?:agl|agnd|gnd|asfc|sfc)", re.IGNORECASE)
_GROUND_WORDS = ("", "gnd", "sfc", "ground", "surface")
_ZERO = re.compile(r"(?:fl ?)?0+(?:\.0+)?(?: ?[a-z][a-z ]*)?", re.IGNORECASE)
_LONGEST_TEXT = 60


class Floor(NamedTuple):
    """The height at which a zone begins."""

    above_ground_m: float | None
    """None if it is not known: the file counts from sea level or a pressure, or does not say from what."""
    text: str
    """As the file has it."""


GROUND = Floor(0.0, "the ground")


def plain(name: Any) -> str:
    """A name without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", str(name).lower())


def metres_per(unit: Any) -> float | None:
    """The length of a unit, if it is one."""
    return _METRES_PER_UNIT.get(plain(unit))


def length_m(value: Any, unit: Any = None) -> float | None:
    """A number in `unit`, or text such as `3 NM`, in metres. None if it cannot be read, or has two units or none."""
    if type(value) in (int, float):
        number, own_unit = float(value) if abs(value) < 1e300 else math.nan, ""
    elif isinstance(value, str) and (found := _MEASURE.fullmatch(" ".join(value.split()))):
        number, own_unit = float(found[1]), found[2]
    else:
        return None
    scales = {metres_per(name) for name in (own_unit, unit) if name}
    scale = scales.pop() if len(scales) == 1 else None
    return number * scale if scale and math.isfinite(number) else None


def read_floor(*words: Any) -> Floor:
    """A floor from text such as `GND`, `150 ft AGL` or `FL95`, or from its number, unit and reference apart."""
    text = " ".join(" ".join(str(word) for word in words if word is not None).split())[:_LONGEST_TEXT]
    if text.lower() in _GROUND_WORDS or _ZERO.fullmatch(text):
        return GROUND
    found = _ABOVE_GROUND.fullmatch(text.replace("'", " ft"))
    metres = length_m(found[1]) if found else None
    return GROUND if metres is not None and metres <= 0 else Floor(metres, text)
