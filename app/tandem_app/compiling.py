"""Compiles ahead of the clock, and tells people why a first start is slow."""

import threading
from collections.abc import Callable
from importlib import import_module

from tandem.methods import Method

COMPILING = "Compiling the search. This happens once and takes up to a minute; later starts load it from a cache."


def needs_compiling() -> bool:
    """Whether the next `tandem.warm_up()` has to compile."""
    return not import_module("tandem.search").is_compiled()


def is_baseline(method: Method) -> bool:
    """Whether a method is one of the papers' own, which do not use the search."""
    return method.entry.startswith("tandem.baselines.")


def warm_up_baseline(method: Method, tell: Callable[[str], None]) -> None:
    """Load one of the papers' methods, saying so if it has to be compiled."""
    method.load()
    if not method.entry.startswith("tandem.baselines.survey."):
        from tandem.baselines.lan import compiled

        if not compiled.PROGRAM.is_compiled():
            tell("Compiling Lan's methods. This happens once and takes a few seconds.")
        compiled.warm_up()


def prepare_baselines() -> None:
    """Have the papers' methods compiled in the background, at the lowest priority, before a job asks for one."""
    threading.Thread(target=lambda: import_module("tandem.baselines.lan.compiled").prepare(), daemon=True).start()
