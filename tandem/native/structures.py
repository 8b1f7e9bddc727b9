"""Records as ctypes structures, on which kernels run as plain Python, in the very memory that the machine code uses."""

import ctypes
from functools import cache
from typing import Any, get_args, get_origin

import numpy as np

from tandem.native.records import Rows, dtype_of, fields_of, is_record, is_value, stored_as


@cache
def structure_of(record: type) -> Any:
    """A ctypes structure that is laid out as the record is, and whose fields read as they do in a kernel."""
    fields: list[tuple[str, Any]] = []
    members: dict[str, Any] = {}
    for name, field in fields_of(record).items():
        stored = f"stored_{name}"
        if is_record(field.annotation):
            fields.append((stored, ctypes.POINTER(structure_of(field.annotation))))
            members[name] = _record_at(stored)
        elif is_value(field.annotation):
            fields.append((stored, ctypes.c_double * len(field.annotation._fields)))
            members[name] = _value_at(stored, field.annotation)
        else:
            fields.append((name, _c_type(field.annotation)))
    unpadded = type(record.__name__, (ctypes.Structure,), {"_fields_": fields})
    padding = ctypes.c_byte * (dtype_of(record).itemsize - ctypes.sizeof(unpadded))
    return type(record.__name__, (ctypes.Structure,), {"_fields_": [*fields, ("padding", padding)], **members})


def _record_at(stored: str) -> property:
    return property(lambda self: getattr(self, stored)[0], lambda self, new: setattr(self, stored, ctypes.pointer(new)))


def _value_at(stored: str, value: type) -> property:
    return property(lambda self: value(*getattr(self, stored)), lambda self, new: setattr(self, stored, tuple(new)))


def _c_type(annotation: Any) -> Any:
    if get_origin(annotation) is Rows:
        return ctypes.POINTER(_c_type(get_args(annotation)[0]))
    return structure_of(annotation) if is_record(annotation) else np.ctypeslib.as_ctypes_type(stored_as(annotation))
