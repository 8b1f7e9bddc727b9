"""`tandem methods`."""

import textwrap
from typing import Annotated

import typer

from tandem.methods import method_named
from tandem.model import Feature
from tandem_app.cli.flags import renaming_faults
from tandem_app.method_list import MethodInfo, MethodList, describe_method, describe_methods

_WIDTH = 100


def methods(
    name: Annotated[str | None, typer.Argument(metavar="[METHOD]", help="Show one method in full.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print what GET /v1/methods returns.")] = False,
) -> None:
    """List the methods, or show the features and parameters of one."""
    listed = describe_methods() if name is None else MethodList(items=[_named(name)])
    if as_json:
        print(listed.model_dump_json(indent=2))
    elif name is not None:
        print(_in_full(listed.items[0]))
    else:
        width = max(len(method.name) for method in listed.items)
        print("\n".join(f"{method.name:{width}}  {method.description}" for method in listed.items))


def _named(name: str) -> MethodInfo:
    with renaming_faults(lambda _: "METHOD"):
        return describe_method(method_named(name))


def _in_full(method: MethodInfo) -> str:
    refused = [feature.value for feature in Feature if feature.value not in method.features]
    sections = {
        "Honours": [", ".join(method.features)],
        "Refuses": [", ".join(refused)] if refused else [],
        "Parameters": [f"{parameter.name}: {parameter.description}" for parameter in method.parameters],
    }
    lines = [f"{method.name}: {method.description}"]
    for title, entries in sections.items():
        wrapper = textwrap.TextWrapper(_WIDTH, "  ", "      " if title == "Parameters" else "  ")
        lines += ["", title, *map(wrapper.fill, entries or ["none"])]
    return "\n".join(lines)
