"""Compiles annotated Python to machine code with Numba, as one program that is cached on disk.

Plain `njit` functions are each optimised again inside every caller, and pass their arrays by value with reference
counts. Here a kernel is typed by its annotations and compiled once, and its state is records behind one pointer.
"""

from tandem.native.kernels import inline
from tandem.native.memory import Block, Memory, fill
from tandem.native.program import Program
from tandem.native.records import F32, I8, I16, I32, U64, Record, Rows, Signal, address_of, block_of
from tandem.native.walks import follow

__all__ = [
    "F32",
    "I8",
    "I16",
    "I32",
    "U64",
    "Block",
    "Memory",
    "Program",
    "Record",
    "Rows",
    "Signal",
    "address_of",
    "block_of",
    "fill",
    "follow",
    "inline",
]
