"""Walking a linked list of records in a `for` loop, in Python and in machine code alike."""

from collections.abc import Iterator
from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.imputils import RefType, iternext_impl
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin, models, register_model

from tandem.native.lowering import RecordPointer, RowsPointer, field_cell, row_address
from tandem.native.records import Rows


def follow(rows: Rows[Any], first: int, link: str = "next") -> Iterator[int]:
    """The indexes from `first` on, each named by a field of the row before, up to a negative one.

    A row's link is read before the loop's body sees the row, so the body may take it off the list.
    """
    while first >= 0:
        index, first = first, getattr(rows[first], link)
        yield index


class _Walk(types.SimpleIteratorType):  # type: ignore[misc]
    def __init__(self, rows: RowsPointer, link: str) -> None:
        self.rows, self.link = rows, link
        super().__init__(f"follow({rows}, {link})", types.int64)


@register_model(_Walk)
class _WalkModel(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, walk: _Walk) -> None:
        super().__init__(manager, walk, [("rows", walk.rows), ("cursor", types.EphemeralPointer(types.int64))])


@infer_global(follow)
class _Follow(AbstractTemplate):  # type: ignore[misc]
    prefer_literal = True

    def generic(self, arguments: Any, keywords: Any) -> Any:
        rows, _, *link = arguments
        return _Walk(rows, link[0].literal_value if link else "next")(rows, types.int64, *link)


@lower_builtin(follow, RowsPointer, types.int64, types.VarArg(types.Any))  # type: ignore[untyped-decorator]
def _begin(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    walk = context.make_helper(builder, signature.return_type)
    walk.rows, walk.cursor = arguments[0], cgutils.alloca_once_value(builder, arguments[1])
    return walk._getvalue()


@lower_builtin("iternext", _Walk)  # type: ignore[untyped-decorator]
@iternext_impl(RefType.UNTRACKED)  # type: ignore[untyped-decorator]
def _advance(context: Any, builder: Any, signature: Any, arguments: Any, result: Any) -> None:
    kind = signature.args[0]
    walk = context.make_helper(builder, kind, arguments[0])
    index = builder.load(walk.cursor)
    is_row = builder.icmp_signed(">=", index, index.type(0))
    result.set_valid(is_row)
    with builder.if_then(is_row):
        row = row_address(context, builder, kind.rows, walk.rows, index)
        builder.store(field_cell(context, builder, RecordPointer(kind.rows.item), row, kind.link).load(), walk.cursor)
        result.yield_(index)
