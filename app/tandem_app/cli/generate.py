"""`tandem generate`: one subcommand for each generator, with a flag for each of its parameters."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, get_args

import typer

from tandem.generate import GENERATORS
from tandem.model import Instance
from tandem_app.cli.files import check_writable, save_instance
from tandem_app.cli.flags import PRINTED, InstanceOutput, faults_as_flags, flag_of

app = typer.Typer(no_args_is_help=True, help="Write a random instance of one kind.")


def _command(build: Callable[..., Instance]) -> Callable[..., None]:
    def run(*, output: Path, **parameters: Any) -> None:
        check_writable(output)
        with faults_as_flags({name: flag_of(name) for name in parameters}):
            instance = build(**parameters)
        save_instance(output, instance)

    options = [_option(parameter) for parameter in inspect.signature(build).parameters.values()]
    options.append(
        inspect.Parameter("output", inspect.Parameter.KEYWORD_ONLY, default=PRINTED, annotation=InstanceOutput)
    )
    run.__signature__ = inspect.Signature(options)  # type: ignore[attr-defined]
    run.__annotations__ = {option.name: option.annotation for option in options}
    return run


def _option(parameter: inspect.Parameter) -> inspect.Parameter:
    kind, field = get_args(parameter.annotation)
    return parameter.replace(annotation=Annotated[kind, typer.Option(help=field.description)])


for _kind, _build in GENERATORS.items():
    app.command(_kind, help=inspect.getdoc(_build))(_command(_build))
