"""`tandem convert`."""

from pathlib import Path
from typing import Annotated

import typer

from tandem.formats.benchmarks import FORMATS, read
from tandem.model import Fault, InvalidInput
from tandem_app.cli.files import check_writable
from tandem_app.cli.generate import PRINTED, Output, save_instance


def convert(
    format_name: Annotated[str, typer.Argument(metavar="FORMAT", help=f"One of {', '.join(FORMATS)}.")],
    path: Annotated[Path, typer.Argument(metavar="FILE", help="The file; for murray-raj, the problem's folder.")],
    drone_model: Annotated[int | None, typer.Option(metavar="N", help="murray-raj: 101, 102, 103 or 104.")] = None,
    drones: Annotated[int | None, typer.Option(metavar="N", help="murray-raj: drones on the truck.")] = None,
    scenario: Annotated[
        str | None, typer.Option(metavar="S", help="fargo: drones, truck, or the truck's cost of a metre.")
    ] = None,
    occupied: Annotated[str | None, typer.Option(metavar="'X:Y …'", help="tang: parkings with a microhub.")] = None,
    empty: Annotated[str | None, typer.Option(metavar="'X:Y …'", help="tang: parkings without one.")] = None,
    output: Output = PRINTED,
) -> None:
    """Turn a public benchmark file into an instance, under the rules of its paper."""
    check_writable(output, path)
    flags = {"drone_model": drone_model, "drones": drones, "scenario": scenario, "occupied": occupied, "empty": empty}
    try:
        instance = read(format_name, path, **{name: value for name, value in flags.items() if value is not None})
    except InvalidInput as error:
        names = {name: f"--{name.replace('_', '-')}" for name in flags} | {"format": "FORMAT"}
        raise InvalidInput(Fault(names.get(where, where), message) for where, message in error.faults) from None
    save_instance(output, instance)
