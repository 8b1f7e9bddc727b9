"""Records and kernels in plain Python, on the very memory that the machine code uses."""

import ctypes
import sys
from collections.abc import Callable
from functools import cache
from types import FunctionType
from typing import Any, get_args, get_origin

import numpy as np

from tandem.native import Rows
from tandem.native.records import fields_of, is_record, stored_as


@cache
def structure_of(record: type) -> Any:
    """A ctypes structure that is laid out as the record is, and whose fields read as they do in a kernel."""
    fields: list[tuple[str, Any]] = []
    members: dict[str, Any] = {"_fields_": fields}
    for name, field in fields_of(record).items():
        if is_record(field.annotation):
            fields.append((f"{name}_pointer", ctypes.POINTER(structure_of(field.annotation))))
            members[name] = _target_of(f"{name}_pointer")
        else:
            fields.append((name, _c_type(field.annotation)))
    return type(record.__name__, (ctypes.Structure,), members)


def _target_of(pointer: str) -> property:
    return property(lambda structure: getattr(structure, pointer)[0])


def _c_type(annotation: Any) -> Any:
    if get_origin(annotation) is Rows:
        return ctypes.POINTER(_c_type(get_args(annotation)[0]))
    return structure_of(annotation) if is_record(annotation) else np.ctypeslib.as_ctypes_type(stored_as(annotation))


def interpreted(kernel: Any) -> Callable[..., Any]:
    """A kernel as a Python function, which calls other kernels as Python functions too."""
    namespaces: dict[str, dict[str, Any]] = {}

    def translated(source: Any) -> Callable[..., Any]:
        if source.__module__ not in namespaces:
            namespace = namespaces[source.__module__] = dict(vars(sys.modules[source.__module__]))
            for name, value in list(namespace.items()):
                if isinstance(getattr(value, "source", None), FunctionType):
                    namespace[name] = translated(value.source)
        return FunctionType(source.__code__, namespaces[source.__module__])

    return translated(kernel.source)
