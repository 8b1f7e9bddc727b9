"""The public surface of the Tandem on the import path: routes, JSON fields, flags, settings and the library.

Run as a script, it prints the record that `surface.json` holds.
"""

import enum
import inspect
import json
from importlib import import_module

import typer
from pydantic import BaseModel

from tandem_app.api.app import create_app
from tandem_app.cli import app
from tandem_app.settings import Settings, variable

MODULES = ("tandem", "tandem.model", "tandem.generate")
NEEDS = "needs "
"""Starts a fact that is a demand on the caller. A demand may go but not come; any other fact may come but not go."""


def surface():
    """For each subject, such as a route or a class, the facts that a caller may rely on."""
    spec = create_app().openapi()
    subjects = [
        *_routes(spec),
        *_schemas(spec),
        *_commands("tandem", typer.main.get_command(app)),
        *_library(),
        ("settings", map(variable, Settings.model_fields)),
    ]
    return {subject: sorted(set(facts)) for subject, facts in subjects}


def breaks(released, present):
    """In words, each difference that could stop a program written against `released`."""
    found = []
    for subject, facts in released.items():
        if subject not in present:
            found.append(f"{subject} is gone")
            continue
        lost, gained = set(facts) - set(present[subject]), set(present[subject]) - set(facts)
        found += [f"{subject} lost {fact}" for fact in sorted(lost) if not fact.startswith(NEEDS)]
        found += [f"{subject} now {fact}" for fact in sorted(gained) if fact.startswith(NEEDS)]
    return found


def _routes(spec):
    for path, operations in {**spec["paths"], **spec["webhooks"]}.items():
        for method, operation in operations.items():
            yield f"route {method.upper()} {path}", _route_facts(operation)


def _route_facts(operation):
    yield f"operation {operation['operationId']}"
    for parameter in operation.get("parameters", []):
        name = f"{parameter['in']} {parameter['name']}"
        yield from (f"{name}: {kind}" for kind in _types(parameter["schema"]))
        if parameter.get("required"):
            yield NEEDS + name
    successes = {status: reply for status, reply in operation["responses"].items() if status.startswith("2")}
    for name, message in {"body": operation.get("requestBody", {}), **successes}.items():
        if message:
            yield name
        for media_type, content in message.get("content", {}).items():
            yield from (f"{name} {media_type}: {kind}" for kind in _types(content.get("schema", {})))


def _types(schema):
    """Each form that a value may take, so that a wider type still has the facts of a narrower one."""
    if "$ref" in schema:
        return [schema["$ref"].rpartition("/")[2]]
    if choices := schema.get("anyOf") or schema.get("oneOf"):
        return [kind for choice in choices for kind in _types(choice)]
    if "enum" in schema or "const" in schema:
        return [repr(value) for value in schema.get("enum") or [schema["const"]]]
    if "properties" in schema:
        return [f"{name}: {kind}" for name, field in schema["properties"].items() for kind in _types(field)]
    if "items" in schema:
        return [f"list of {kind}" for kind in _types(schema["items"])]
    if isinstance(schema.get("additionalProperties"), dict):
        return [f"map of {kind}" for kind in _types(schema["additionalProperties"])]
    return [schema.get("type", "any")]


def _schemas(spec):
    """A required field is a demand where callers send the schema, and a promise where they only receive it."""
    schemas = spec["components"]["schemas"]
    bodies = [operation.get("requestBody") for path in spec["paths"].values() for operation in path.values()]
    sent = _reachable(bodies, schemas)
    for name, schema in schemas.items():
        required = [(NEEDS if name in sent else "always has ") + field for field in schema.get("required", [])]
        yield f"schema {name}", [*_types(schema), *required]


def _reachable(start, schemas):
    found, unread = set(), [start]
    while unread:
        text = json.dumps(unread.pop())
        named = {name for name in schemas if f'/schemas/{name}"' in text} - found
        found |= named
        unread += [schemas[name] for name in named]
    return found


def _commands(name, command):
    yield f"command {name}", _command_facts(command)
    for word, subcommand in getattr(command, "commands", {}).items():
        yield from _commands(f"{name} {word}", subcommand)


def _command_facts(command):
    arguments = [parameter for parameter in command.params if parameter.param_type_name == "argument"]
    for parameter in command.params:
        names = [*parameter.opts, *parameter.secondary_opts]
        if parameter in arguments:
            names = [f"argument {arguments.index(parameter) + 1}"]
        yield from (f"{name} alone" if getattr(parameter, "is_flag", False) else name for name in names)
        if isinstance(choices := parameter.type_descriptor.annotation, enum.EnumType):
            yield from (f"{names[0]} {choice.value}" for choice in choices)
        if parameter.required:
            yield NEEDS + names[0]


def _library():
    for module in map(import_module, MODULES):
        yield f"module {module.__name__}", module.__all__
        for name in module.__all__:
            member = getattr(module, name)
            if inspect.isfunction(member):
                yield f"function {module.__name__}.{name}", _argument_facts(member)
            elif inspect.isclass(member):
                yield from _class(f"{module.__name__}.{name}", member)


def _class(name, cls):
    own = [base for base in cls.__mro__ if base.__module__.startswith("tandem")]
    members = {member for base in own for member in (*vars(base), *inspect.get_annotations(base))}
    public = {member for member in members if not member.startswith(("_", "model_"))}
    exceptions = [f"is a {base.__name__}" for base in cls.__mro__[1:] if issubclass(base, Exception)]
    yield f"class {name}", [*public, *exceptions, *_constructor_facts(cls)]
    for member in sorted(public):
        if inspect.isroutine(method := getattr(cls, member, None)) and hasattr(method, "__code__"):
            yield f"method {name}.{member}", _argument_facts(method)


def _constructor_facts(cls):
    if issubclass(cls, BaseModel):
        return [NEEDS + name for name, field in cls.model_fields.items() if field.is_required()]
    if issubclass(cls, enum.Enum):
        return [f"{member.name} = {member.value!r}" for member in cls]
    return _argument_facts(cls) if inspect.isfunction(cls.__init__) or inspect.isfunction(cls.__new__) else []


def _argument_facts(function):
    for position, argument in enumerate(inspect.signature(function).parameters.values(), 1):
        if argument.kind in (argument.VAR_POSITIONAL, argument.VAR_KEYWORD):
            yield argument.kind.description
            continue
        if argument.kind is not argument.POSITIONAL_ONLY:
            yield f"{argument.name} by name"
        if argument.kind is not argument.KEYWORD_ONLY:
            yield f"{argument.name} as argument {position}"
        if argument.default is argument.empty:
            yield NEEDS + argument.name


if __name__ == "__main__":
    lines = [f"{json.dumps(subject)}: {json.dumps(facts)}" for subject, facts in sorted(surface().items())]
    print("{\n" + ",\n".join(lines) + "\n}")
