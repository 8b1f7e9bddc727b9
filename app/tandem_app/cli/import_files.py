"""`tandem import`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from tandem.formats.importing import import_instance
from tandem.formats.zones import is_json
from tandem.model import Fault
from tandem_app.cli.files import check_one_stream, check_writable, load, load_bytes, name_of, save_instance
from tandem_app.cli.flags import PRINTED, InstanceOutput, renaming_faults
from tandem_app.cli.terminal import count, tell
from tandem_app.documents import decode_json


def import_files(
    stops: Annotated[Path, typer.Argument(metavar="STOPS", help="A CSV or .xlsx file, or - for standard input.")],
    fleet: Annotated[Path, typer.Argument(metavar="FLEET", help="JSON: an instance without its customers.")],
    zones: Annotated[
        Path | None, typer.Option(metavar="FILE", help="No-fly zones: GeoJSON, ED-318, ED-269, KML, KMZ or OpenAir.")
    ] = None,
    start_time: Annotated[
        str | None, typer.Option(metavar="TIME", help="In place of the fleet's, such as 2030-05-17T08:00:00-05:00.")
    ] = None,
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="The sheet, if several hold stops.")] = None,
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="Of a CSV file that is not Unicode, such as cp1250.")
    ] = None,
    output: InstanceOutput = PRINTED,
) -> None:
    """Turn a spreadsheet of stops and a fleet file into an instance."""
    check_writable(output, stops, fleet, zones)
    check_one_stream(stops, fleet, zones)
    names = {"stops": name_of(stops), "fleet": name_of(fleet), "zones": name_of(zones), "start_time": "--start-time"}

    def renamed(path: str) -> str:
        part, colon, rest = path.partition(":")
        return names.get(part, part) + colon + rest

    content = load_bytes(stops)
    documents = load(fleet, lambda document: document), _load_zones(zones) if zones else None
    with renaming_faults(renamed):
        instance, warnings = import_instance(content, *documents, start_time=start_time, sheet=sheet, encoding=encoding)
    save_instance(output, instance)
    for notice in warnings:
        tell(f"warning: {Fault(renamed(notice.path), notice.message)}")
    tell(f"{count(len(instance.customers), 'customer')}, {count(len(instance.trucks), 'truck')}.")


def _load_zones(path: Path) -> Any:
    """Decoded JSON, or the bytes of a file in another format."""
    content = load_bytes(path)
    with renaming_faults(lambda _: name_of(path)):
        return decode_json(content) if is_json(content) else content
