"""Teaches Numba the types of `records`: how to type and emit reads and writes through their pointers."""

import operator
from functools import cache
from typing import Annotated, Any, get_args, get_origin

import numpy as np
from llvmlite import ir
from numba import config, from_dtype, types
from numba.core import cgutils
from numba.core.typeconv import Conversion
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_global
from numba.extending import (
    infer_getattr,
    lower_builtin,
    lower_cast,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
)

from tandem.native.records import Rows, Signal, dtype_of, fields_of, is_record, is_value, stored_as

_INDEX = ir.IntType(64)
_VALUE_TYPES: dict[Any, Any] = {
    bool: types.boolean,
    int: types.int64,
    float: types.float64,
    np.uint64: types.uint64,
    None: types.none,
    type(None): types.none,
}


class RecordPointer(types.Type):  # type: ignore[misc]
    """Numba's type for a record."""

    def __init__(self, record: type) -> None:
        self.record = record
        super().__init__(f"{record.__module__}.{record.__name__}")

    def can_convert_to(self, context: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, RecordPointer) and issubclass(self.record, other.record) else None


class RowsPointer(types.Type):  # type: ignore[misc]
    """Numba's type for `Rows`."""

    def __init__(self, item: Any) -> None:
        self.item = item
        super().__init__(f"Rows[{value_type(item)}, {stored_as(item)}]")


register_model(RecordPointer)(models.OpaqueModel)
register_model(RowsPointer)(models.OpaqueModel)


@lower_cast(RecordPointer, RecordPointer)  # type: ignore[untyped-decorator]
def _as_base(context: Any, builder: Any, given: RecordPointer, wanted: RecordPointer, pointer: Any) -> Any:
    """The fields of a base record come first, so the address stays the same."""
    return pointer


@cache
def value_type(annotation: Any) -> Any:
    """The type that a kernel sees for an annotation."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return value_type(arguments[0])
    if origin is Rows:
        return RowsPointer(arguments[0])
    if origin is tuple:
        return types.BaseTuple.from_types([value_type(part) for part in arguments])
    if is_value(annotation):
        return types.NamedUniTuple(types.float64, len(annotation._fields), annotation)
    return RecordPointer(annotation) if is_record(annotation) else _VALUE_TYPES[annotation]


class _Cell:
    """One stored value. Cells with different labels never overlap, and LLVM is told so."""

    def __init__(self, context: Any, builder: Any, address: Any, annotation: Any, label: str) -> None:
        self._context, self._builder, self._value = context, builder, value_type(annotation)
        is_number = isinstance(self._value, types.Number | types.Boolean)
        self._stored = from_dtype(stored_as(annotation)) if is_number else self._value
        self._pointer = builder.bitcast(address, context.get_data_type(self._stored).as_pointer())
        self._shared = annotation == Signal
        module, zero = builder.module, ir.Constant(_INDEX, 0)
        kind = module.add_metadata([label, module.add_metadata(["records"]), zero])
        self._tag = module.add_metadata([kind, kind, zero])

    def load(self) -> Any:
        builder = self._builder
        raw = builder.load_atomic(self._pointer, "monotonic", 1) if self._shared else builder.load(self._pointer)
        raw.set_metadata("tbaa", self._tag)
        value = self._context.data_model_manager[self._stored].from_data(builder, raw)
        return self._context.cast(builder, value, self._stored, self._value)

    def store(self, value: Any, given: Any) -> None:
        value = self._context.cast(self._builder, value, given, self._stored)
        raw = self._context.data_model_manager[self._stored].as_data(self._builder, value)
        self._builder.store(raw, self._pointer).set_metadata("tbaa", self._tag)


def field_cell(context: Any, builder: Any, pointer: RecordPointer, record: Any, name: str) -> _Cell:
    """One field of a record."""
    field = fields_of(pointer.record)[name]
    address = builder.gep(record, [ir.Constant(_INDEX, field.offset)], inbounds=True)
    return _Cell(context, builder, address, field.annotation, f"{RecordPointer(field.owner)}.{name}")


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = RecordPointer

    def generic_resolve(self, pointer: RecordPointer, name: str) -> Any:
        field = fields_of(pointer.record).get(name)
        return field and value_type(field.annotation)


@lower_getattr_generic(RecordPointer)  # type: ignore[untyped-decorator]
def _get_field(context: Any, builder: Any, pointer: RecordPointer, record: Any, name: str) -> Any:
    return field_cell(context, builder, pointer, record, name).load()


@lower_setattr_generic(RecordPointer)  # type: ignore[untyped-decorator]
def _set_field(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    field_cell(context, builder, signature.args[0], arguments[0], name).store(arguments[1], signature.args[1])


def row_address(context: Any, builder: Any, rows: RowsPointer, base: Any, index: Any) -> Any:
    """Where a row lies."""
    if config.BOUNDSCHECK:
        length = builder.load(builder.gep(builder.bitcast(base, _INDEX.as_pointer()), [ir.Constant(_INDEX, -1)]))
        with cgutils.if_unlikely(builder, builder.icmp_unsigned(">=", index, length)):
            cgutils.printf(builder, f"index %lld of {rows} in {builder.function.name}\n", index)
            context.call_conv.return_user_exc(builder, IndexError)
    size = (dtype_of(rows.item) if is_record(rows.item) else stored_as(rows.item)).itemsize
    return builder.gep(base, [builder.mul(index, ir.Constant(_INDEX, size))], inbounds=True)


@infer_global(operator.getitem)
class _GetRow(AbstractTemplate):  # type: ignore[misc]
    def generic(self, arguments: Any, keywords: Any) -> Any:
        rows, index = arguments
        if isinstance(rows, RowsPointer) and isinstance(index, types.Integer):
            return value_type(rows.item)(rows, types.int64)
        return None


@infer_global(operator.setitem)
class _SetRow(AbstractTemplate):  # type: ignore[misc]
    def generic(self, arguments: Any, keywords: Any) -> Any:
        rows, index, _ = arguments
        if isinstance(rows, RowsPointer) and isinstance(index, types.Integer):
            return types.none(rows, types.int64, value_type(rows.item))
        return None


@lower_builtin(operator.getitem, RowsPointer, types.int64)  # type: ignore[untyped-decorator]
def _get_row(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    rows = signature.args[0]
    address = row_address(context, builder, rows, *arguments)
    return address if is_record(rows.item) else _Cell(context, builder, address, rows.item, str(rows)).load()


@lower_builtin(operator.setitem, RowsPointer, types.int64, types.Any)  # type: ignore[untyped-decorator]
def _set_row(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    rows, (base, index, value) = signature.args[0], arguments
    address = row_address(context, builder, rows, base, index)
    if is_record(rows.item):
        cgutils.raw_memmove(builder, address, value, ir.Constant(_INDEX, 1), dtype_of(rows.item).itemsize)
    else:
        _Cell(context, builder, address, rows.item, str(rows)).store(value, signature.args[2])
    return context.get_dummy_value()
