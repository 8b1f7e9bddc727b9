"""Records: C-like structures that kernels reach through pointers, and Python through NumPy."""

from functools import cache
from typing import Annotated, Any, ClassVar, Generic, NamedTuple, TypeVar, get_args, get_origin, get_type_hints

import numpy as np
from numpy.typing import DTypeLike, NDArray

# These name how a field is stored. In a kernel every integer is 64 bits wide and every float a double.
I8 = Annotated[int, "i1"]
I16 = Annotated[int, "i2"]
I32 = Annotated[int, "i4"]
U64 = Annotated[np.uint64, "u8"]
F32 = Annotated[float, "f4"]
Signal = Annotated[bool, "?", "volatile"]
"""A flag that another thread may set while a kernel runs."""

CACHE_LINE = 64
_STORED_AS: dict[Any, str] = {bool: "?", int: "i8", float: "f8"}
_POINTER = "u8"

Item = TypeVar("Item")


class Record:
    """A subclass lists its fields as annotations: numbers, values, other records (as pointers) and `Rows`.

    A value is a NamedTuple of floats, which kernels pass and store whole. A record may extend one other record, and a
    kernel that asks for that one accepts it.
    """

    size: ClassVar[int | None] = None
    """The bytes to pad it to, if any."""


class Rows(Generic[Item]):
    """A pointer to consecutive numbers or records. Indexes are checked only under NUMBA_BOUNDSCHECK=1."""

    def __getitem__(self, index: int) -> Item:
        raise TypeError("rows are read in kernels only")

    def __setitem__(self, index: int, value: Item) -> None:
        raise TypeError("rows are written in kernels only")


class Field(NamedTuple):
    """Where and how a record keeps one field."""

    annotation: Any
    offset: int
    owner: type
    """The record that declares it."""


def is_record(annotation: Any) -> bool:
    """Whether an annotation names a kind of record."""
    return isinstance(annotation, type) and issubclass(annotation, Record)


def is_value(annotation: Any) -> bool:
    """Whether an annotation names a NamedTuple."""
    return isinstance(annotation, type) and issubclass(annotation, tuple)


def stored_as(annotation: Any) -> np.dtype[Any]:
    """The type in memory of a field with this annotation."""
    if get_origin(annotation) is Annotated:
        return np.dtype(get_args(annotation)[1])  # type: ignore[no-any-return]
    if is_value(annotation):
        return np.dtype([(name, "f8") for name in annotation._fields], align=True)
    return np.dtype(_STORED_AS.get(annotation, _POINTER))


def _annotations(record: type) -> dict[str, Any]:
    return {name: hint for name, hint in get_type_hints(record, include_extras=True).items() if name != "size"}


@cache
def dtype_of(record: type) -> np.dtype[np.void]:
    """The NumPy type of a record."""
    packed = np.dtype([(name, stored_as(hint)) for name, hint in _annotations(record).items()], align=True)
    assert packed.fields is not None
    formats, offsets = [field[0] for field in packed.fields.values()], [field[1] for field in packed.fields.values()]
    size = getattr(record, "size", None) or packed.itemsize
    return np.dtype({"names": list(packed.fields), "formats": formats, "offsets": offsets, "itemsize": size})


@cache
def fields_of(record: type) -> dict[str, Field]:
    """A record's fields by name."""
    layout = dtype_of(record).fields
    assert layout is not None
    owners = {name: base for base in record.__mro__ for name in _annotations(base)}
    return {name: Field(hint, layout[name][1], owners[name]) for name, hint in _annotations(record).items()}


def block_of(item: type[Record] | DTypeLike, count: int) -> NDArray[Any]:
    """Zeroed memory for `Rows` to point at. It starts on a cache line, and its length is stored just before it."""
    dtype = dtype_of(item) if is_record(item) else np.dtype(item)  # type: ignore[arg-type]
    size = count * dtype.itemsize
    raw = np.zeros(size + 3 * CACHE_LINE, dtype=np.uint8)
    start = CACHE_LINE + -address_of(raw) % CACHE_LINE
    raw[start - 8 : start].view(np.int64)[0] = count
    return raw[start : start + size].view(dtype)


def address_of(block: NDArray[Any]) -> int:
    """What to store in a pointer field. The caller keeps the block alive."""
    return int(block.ctypes.data)
