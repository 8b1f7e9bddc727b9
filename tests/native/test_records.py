"""A record has one layout, whether NumPy, ctypes or the machine code reads it."""

from typing import NamedTuple

from tandem.native import Memory, Record, address_of
from tandem.native.structures import structure_of


class Pair(NamedTuple):
    first: float
    second: float


class Flagged(Record):
    flag: bool
    pair: Pair


def test_a_value_after_a_short_field_is_read_where_it_was_written():
    memory = Memory()
    block = memory.block(Flagged, 1)
    block["pair"] = (1.5, -2.0)

    assert structure_of(Flagged).from_address(address_of(block)).pair == Pair(1.5, -2.0)
