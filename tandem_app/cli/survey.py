"""`tandem survey`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from tandem import build_survey
from tandem.model import Fault, InvalidInput
from tandem_app.cli.files import check_writable, load
from tandem_app.cli.generate import PRINTED, Output, save_instance
from tandem_app.cli.itinerary import count
from tandem_app.cli.terminal import tell

_FLAGS = {"spacing_m": "--spacing", "stop_spacing_m": "--stop-spacing", "drones": "--drones", "range_m": "--range"}


def survey(
    survey_file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE", help="A survey as JSON, or GeoJSON with one polygon and one line; - for standard input."
        ),
    ],
    road: Annotated[Path | None, typer.Option(metavar="FILE", help="The road, as GeoJSON of its own.")] = None,
    spacing: Annotated[float | None, typer.Option(metavar="M", help="Metres between waypoints.")] = None,
    stop_spacing: Annotated[float | None, typer.Option(metavar="M", help="The most road between two stops.")] = None,
    drones: Annotated[int | None, typer.Option(metavar="N", help="Drones on the truck.")] = None,
    range_m: Annotated[float | None, typer.Option("--range", metavar="M", help="The longest flight allowed.")] = None,
    output: Output = PRINTED,
) -> None:
    """Turn an area, a road and a spacing into a survey instance. Flags take the place of the file's values."""
    check_writable(output, survey_file, road)
    flags = {"spacing_m": spacing, "stop_spacing_m": stop_spacing, "drones": drones, "range_m": range_m}
    given = {field: value for field, value in flags.items() if value is not None}
    fields = load(survey_file, _fields) | ({"road": load(road, lambda document: document)} if road else {})
    try:
        instance = build_survey({**fields, **given})
    except InvalidInput as error:
        flagged = {field: flag for field, flag in _FLAGS.items() if field in given or field not in fields}
        raise InvalidInput(Fault(flagged.get(path, path), message) for path, message in error.faults) from None
    save_instance(output, instance)
    tell(f"{count(len(instance.customers), 'waypoint')}, {count(len(instance.sites), 'stop')} on the road.")


def _fields(document: Any) -> dict[str, Any]:
    if not isinstance(document, dict):
        raise InvalidInput([Fault("", "must be a JSON object")])
    return {"area": document, "road": document} if "type" in document else document
