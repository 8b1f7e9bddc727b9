"""A survey's area and road, read from GeoJSON."""

from typing import Any

from tandem.formats.shapes import as_list, locations, shapes
from tandem.model import Fault, InvalidInput

_KINDS = {"area": "Polygon", "road": "LineString"}


def without_geojson(survey: Any) -> Any:
    """A survey whose `area` and `road` are lists of locations, where they were GeoJSON. Other shapes are passed over.

    The area's inner rings are added to `holes`.
    """
    if not isinstance(survey, dict):
        return survey
    fields, faults = dict(survey), list[Fault]()
    for role in (role for role in _KINDS if isinstance(survey.get(role), dict)):
        try:
            fields[role], *holes = _lines(survey[role], role)
        except InvalidInput as error:
            faults += error.faults
            continue
        if holes and isinstance(given := fields.get("holes") or [], list):
            fields["holes"] = [*given, *holes]
    if faults:
        raise InvalidInput(faults)
    return fields


def _lines(document: dict[str, Any], role: str) -> list[list[dict[str, Any]]]:
    """The road, or the rings of the area."""
    try:
        found = [shape.coordinates for shape in shapes(document) if shape.kind == _KINDS[role]]
    except InvalidInput as error:
        raise InvalidInput(Fault(f"{role}.{path}", message) for path, message in error.faults) from None
    if len(found) != 1:
        raise InvalidInput([Fault(role, f"must hold exactly one {_KINDS[role]}, and holds {len(found)}")])
    return [locations(line, role) for line in (as_list(found[0]) or [[]] if role == "area" else found)]
