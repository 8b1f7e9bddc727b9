"""Tells people why a first start is slow."""

from importlib import import_module

COMPILING = "Compiling the search. This happens once and takes up to a minute; later starts load it from a cache."


def needs_compiling() -> bool:
    """Whether the next `tandem.warm_up()` has to compile."""
    return not import_module("tandem.search").is_compiled()
