"""The one way in from Python."""

from .commands import ANNEAL, CONSTRUCT, EXPORT, FIND_NEIGHBOURS, LOAD, RESTART, SHORTEN_TOUR, START_EMPTY, TAKE_PART
from .data import Search
from .evaluate import prepare_export
from .loop.anneal import anneal, restart
from .loop.construct import construct, start_empty
from .loop.parts import take_part
from .loop.tour import shorten_tour
from .loop.warm_start import load
from .travel import find_neighbours


def execute(s: Search, command: int) -> int:
    """Run one of the `commands`. Returns how far its cursor came."""
    if command == ANNEAL:
        anneal(s)
    elif command == START_EMPTY:
        start_empty(s)
    elif command == FIND_NEIGHBOURS:
        find_neighbours(s)
    elif command == SHORTEN_TOUR:
        shorten_tour(s)
    elif command == CONSTRUCT:
        construct(s)
    elif command == EXPORT:
        prepare_export(s)
    elif command == LOAD:
        load(s)
    elif command == RESTART:
        restart(s)
    elif command == TAKE_PART:
        take_part(s)
    return s.cursor
