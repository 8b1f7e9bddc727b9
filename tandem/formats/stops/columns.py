"""Which field a column's heading stands for."""

import re
import unicodedata
from typing import NamedTuple

SECONDS_IN = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1),
    **dict.fromkeys(("min", "mins", "minute", "minutes"), 60),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 3600),
}
KILOGRAMS = ("kg", "kgs", "kilogram", "kilograms")
COORDINATE_FIELDS = ("lat", "lon", "lat_lon", "lon_lat", "x", "y")
WINDOW_FIELDS = ("window", "window_start", "window_end")

_OTHER_WEIGHTS = ("g", "grams", "lb", "lbs", "pounds", "oz", "t", "tons", "tonnes")
_DEGREES = ("deg", "degrees", "dd", "wgs84", "n", "e")
_UNITS = {*SECONDS_IN, *KILOGRAMS, *_OTHER_WEIGHTS, *_DEGREES, "m", "metres", "meters", "km", "ft", "mi"}
_MAX_HEADING_LENGTH = 80

# Spellings without spaces or accents. Where a file has two, an earlier group wins; within a group neither does.
_SPELLINGS = {
    "id": (
        "id",
        "stopid customerid placeid locationid siteid pointid",
        "orderid orderno ordernumber order reference ref customerno customernumber",
        "name stopname customername placename locationname nom nombre",
        "customer stop client kunde cliente place label",
    ),
    "kind": ("kind", "type stoptype placetype"),
    "lat": ("lat latitude latitud latitudine breitengrad breedtegraad gpslat gpslatitude stoplat",),
    "lon": (
        "lon lng long longitude longitud longitudine langengrad laengengrad lengtegraad gpslon gpslng gpslongitude "
        "stoplon",
    ),
    "lat_lon": ("latlon latlng latlong latitudelongitude",),
    "lon_lat": ("lonlat lnglat longlat longitudelatitude",),
    "x": ("x xcoord xcoordinate easting",),
    "y": ("y ycoord ycoordinate northing",),
    "demand": ("demand", "weight load quantity qty parcelweight packageweight gewicht menge poids peso"),
    "service_s": ("service servicetime serviceduration", "duration stoptime stopduration dwell dwelltime"),
    "drone_service_s": ("droneservice droneservicetime droneserviceduration",),
    "window": ("window windows timewindow timewindows deliverywindow timeslot slot zeitfenster",),
    "window_start": (
        "windowstart timewindowstart twstart windowopen windowfrom timewindowfrom deliverywindowstart",
        "start starttime from timefrom fromtime earliest earliesttime earliestarrival open opens opentime ready "
        "readytime notbefore deliverafter von",
    ),
    "window_end": (
        "windowend timewindowend twend windowclose windowto timewindowto deliverywindowend",
        "end endtime to timeto totime until latest latesttime latestarrival close closes closetime due duetime "
        "deadline notafter deliverby bis",
    ),
    "served_by": ("servedby serveby deliveredby",),
    "drone_surcharge": ("dronesurcharge",),
    "skip_penalty": ("skippenalty",),
}
_FIELDS = {
    spelling: (field, rank)
    for field, groups in _SPELLINGS.items()
    for rank, group in enumerate(groups)
    for spelling in group.split()
}
FIELD_NAMES = tuple(_SPELLINGS)


class Heading(NamedTuple):
    """What a heading means. `number` tells a second time window from the first; a lower `rank` is a surer match."""

    field: str
    number: int
    rank: int
    unit: str | None


def read_heading(cell: object) -> Heading | None:
    """The meaning of `Latitude`, `service_min` or `Window start 2`; None for any other text."""
    if not isinstance(cell, str) or len(cell) > _MAX_HEADING_LENGTH:
        return None
    plain = "".join(c for c in unicodedata.normalize("NFKD", cell) if not unicodedata.combining(c))
    plain = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).casefold()
    words = re.findall(r"wgs84|[^\W\d_]+|[0-9]+", re.sub(r"h?h:mm(:ss)?|\(optional\)|wgs 84", "", plain))
    if len(words) == 1 and words[0] in KILOGRAMS:
        words.insert(0, "weight")
    unit = words.pop() if len(words) > 1 and words[-1] in _UNITS and "".join(words) not in _FIELDS else None
    if unit and words[-1] == "in":
        words.pop()
    numbers = [int(word) for word in words if word.isascii() and word.isdigit()]
    field, rank = _FIELDS.get("".join(word for word in words if not word.isdigit()), ("", 0))
    if not field or len(numbers) > (field in WINDOW_FIELDS):
        return None
    return Heading(field, numbers[0] if numbers else 1, rank, unit)


def unit_fault(heading: Heading) -> str | None:
    """Why the unit in a heading does not fit its field, if it does not."""
    field, unit = heading.field, heading.unit
    if unit is None:
        return None
    if field == "demand":
        advice = "demand is in the unit of the fleet's capacities: give kilograms, or take the unit out of the heading"
        return None if unit in KILOGRAMS else f"{unit} is not converted; {advice}"
    if field in ("x", "y"):
        return None if unit in ("m", "metres", "meters") else f"must be in metres, not {unit}"
    if field in COORDINATE_FIELDS:
        return None if unit in _DEGREES else f"must be in degrees north and east, not {unit}"
    if field in WINDOW_FIELDS or field.endswith("_s"):
        return None if unit in SECONDS_IN else f"must be in s, min or h, not {unit}"
    return f"takes no unit, but has {unit}"
