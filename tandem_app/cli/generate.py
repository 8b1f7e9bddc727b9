"""`tandem generate`: one subcommand for each generator, with a flag for each of its parameters."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, get_args

import typer

from tandem.generate import GENERATORS
from tandem.model import Fault, Instance, InvalidInput
from tandem_app.cli.files import check_writable, save
from tandem_app.documents import STANDARD_STREAM

Output = Annotated[
    Path, typer.Option("--output", "-o", metavar="FILE", help="Where to write the instance; - prints it.")
]
PRINTED = Path(STANDARD_STREAM)

app = typer.Typer(no_args_is_help=True, help="Write a random instance of one kind of operation.")


def save_instance(output: Path, instance: Instance) -> None:
    """Write an instance as JSON, without the fields that it leaves to their defaults."""
    save(output, instance.model_dump_json(indent=2, exclude_unset=True) + "\n")


def _command(build: Callable[..., Instance]) -> Callable[..., None]:
    def run(*, output: Path, **parameters: Any) -> None:
        check_writable(output)
        try:
            instance = build(**parameters)
        except InvalidInput as error:
            flags = {name: f"--{name.replace('_', '-')}" for name in parameters}
            raise InvalidInput(Fault(flags.get(path, path), message) for path, message in error.faults) from None
        save_instance(output, instance)

    options = [_option(parameter) for parameter in inspect.signature(build).parameters.values()]
    options.append(inspect.Parameter("output", inspect.Parameter.KEYWORD_ONLY, default=PRINTED, annotation=Output))
    run.__signature__ = inspect.Signature(options)  # type: ignore[attr-defined]
    run.__annotations__ = {option.name: option.annotation for option in options}
    return run


def _option(parameter: inspect.Parameter) -> inspect.Parameter:
    kind, field = get_args(parameter.annotation)
    return parameter.replace(annotation=Annotated[kind, typer.Option(help=field.description)])


for _kind, _build in GENERATORS.items():
    app.command(_kind, help=inspect.getdoc(_build))(_command(_build))
