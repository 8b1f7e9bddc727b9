"""The engines and stored matrices that a piece of work may use.

They are found through a context variable, so that every solve and evaluation inside one job, frontier or command
shares what has been fetched, and so that the public functions need no argument that only the service would give.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cached_property
from typing import TYPE_CHECKING

from tandem.model import MatrixProfile
from tandem.roads.settings import EngineSettings, configured_engines
from tandem.roads.store import Store
from tandem.roads.waiting import Waiter

if TYPE_CHECKING:
    from tandem.roads.engine import Engine


class Roads:
    """Without `engines`, those of the environment are read when first needed."""

    def __init__(
        self,
        waiter: Waiter | None = None,
        store: Store | None = None,
        engines: Mapping[str, EngineSettings] | None = None,
    ) -> None:
        self.waiter, self.store, self._given = waiter or Waiter(), store, engines
        self._engines: dict[str, Engine] = {}
        self._matrices: dict[str, MatrixProfile | None] = {}

    @cached_property
    def configured(self) -> Mapping[str, EngineSettings]:
        """The operator's engines, by name."""
        return configured_engines() if self._given is None else self._given

    def engine(self, name: str) -> "Engine":
        """One of the configured engines."""
        from tandem.roads.engine import Engine

        if name not in self._engines:
            self._engines[name] = Engine(name, self.configured[name], self.waiter, self.store)
        return self._engines[name]

    def matrix(self, matrix_id: str) -> MatrixProfile | None:
        """A stored matrix, if there is one with that id."""
        if matrix_id not in self._matrices:
            self._matrices[matrix_id] = self.store.matrix(matrix_id) if self.store else None
        return self._matrices[matrix_id]

    @contextmanager
    def in_use(self) -> Iterator["Roads"]:
        """Make these the roads of everything that this thread does inside the block."""
        token = _current.set(self)
        try:
            yield self
        finally:
            _current.reset(token)


_current: ContextVar[Roads | None] = ContextVar("roads", default=None)


def current_roads(should_stop: Callable[[], bool] | None = None) -> Roads:
    """The roads in use; or else new ones, whose waits `should_stop` can end."""
    return _current.get() or Roads(Waiter(should_stop))
