"""One adapter for each kind of road engine. Importing this package loads httpx."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

from tandem.roads.engines.adapter import Adapter, Unanswerable, Waypoint
from tandem.roads.engines.google import Google
from tandem.roads.engines.line import Line
from tandem.roads.engines.osrm import Osrm
from tandem.roads.engines.valhalla import Valhalla
from tandem.roads.settings import EngineSettings
from tandem.roads.store import Store

__all__ = ["Adapter", "Unanswerable", "Waypoint", "connect"]

_ADAPTERS: dict[str, type[Adapter]] = {"osrm": Osrm, "valhalla": Valhalla, "google": Google}


@contextmanager
def connect(name: str, settings: EngineSettings, store: Store | None) -> Iterator[Adapter]:
    """An engine's adapter, for any number of threads. Leaving the block ends the retries that are under way."""
    with closing(Line(name, settings, store)) as line:
        yield _ADAPTERS[settings.kind](line, settings)
