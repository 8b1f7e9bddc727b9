"""The default method: ruin and recreate under simulated annealing, compiled. docs/search.md explains it."""

from importlib import import_module

from tandem.search.driver import run
from tandem.search.runtime.chain import PROGRAM

__all__ = ["is_compiled", "run", "warm_up"]


def is_compiled() -> bool:
    """Whether the search can start without compiling."""
    return PROGRAM.is_compiled()


def warm_up() -> None:
    """Compile the search or load it from the cache, and import what graphs and zones would import on the clock."""
    import_module("tandem.travel.detours")
    PROGRAM.load()
