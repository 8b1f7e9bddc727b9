"""`tandem survey`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from tandem import build_survey
from tandem.model import Fault, InvalidInput
from tandem_app.cli.files import check_one_stream, check_writable, load, save_instance
from tandem_app.cli.flags import PRINTED, InstanceOutput, faults_as_flags, given
from tandem_app.cli.terminal import count, tell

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
    range_m: Annotated[float | None, typer.Option("--range", metavar="M", help="The longest sortie allowed.")] = None,
    output: InstanceOutput = PRINTED,
) -> None:
    """Turn an area, a road and a spacing into a survey instance. Flags take the place of the file's values."""
    check_writable(output, survey_file, road)
    check_one_stream(survey_file, road)
    flags = given(spacing_m=spacing, stop_spacing_m=stop_spacing, drones=drones, range_m=range_m)
    fields = load(survey_file, _fields) | ({"road": load(road, lambda document: document)} if road else {})
    with faults_as_flags({field: flag for field, flag in _FLAGS.items() if field in flags or field not in fields}):
        instance = build_survey({**fields, **flags})
    save_instance(output, instance)
    tell(f"{count(len(instance.customers), 'waypoint')}, {count(len(instance.sites), 'stop')} on the road.")


def _fields(document: Any) -> dict[str, Any]:
    if not isinstance(document, dict):
        raise InvalidInput([Fault("", "must be a JSON object")])
    return {"area": document, "road": document} if "type" in document else document
