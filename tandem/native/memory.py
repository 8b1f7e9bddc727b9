"""Blocks of records that kernels point at, and that therefore must be kept alive."""

from typing import Any

from numpy.typing import ArrayLike, DTypeLike, NDArray

from tandem.native.records import Record, address_of, block_of

Block = NDArray[Any]


def fill(block: Block, rows: list[dict[str, Any]]) -> Block:
    """Set each record of a block from its dict, and return the block. All dicts have the same keys."""
    for name in rows[0] if rows else ():
        block[name] = [row[name] for row in rows]
    return block


class Memory:
    """Owns blocks."""

    def __init__(self) -> None:
        self._blocks: list[Block] = []

    def block(self, item: type[Record] | DTypeLike, count: int, **columns: ArrayLike) -> Block:
        """A zeroed block with some fields set."""
        block = block_of(item, count)
        for name, values in columns.items():
            block[name] = values
        self._blocks.append(block)
        return block

    def rows(self, item: type[Record] | DTypeLike, count: int, **columns: ArrayLike) -> int:
        """The address of a new block."""
        return address_of(self.block(item, count, **columns))

    def numbers(self, values: NDArray[Any], dtype: DTypeLike) -> int:
        """The address of a flat copy of an array."""
        block = self.block(dtype, values.size)
        block.reshape(values.shape)[...] = values
        return address_of(block)

    def records(self, item: type[Record], rows: list[dict[str, Any]]) -> Block:
        """A block with a record for each dict."""
        return fill(self.block(item, len(rows)), rows)
