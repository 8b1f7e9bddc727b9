"""What the service keeps for one tenant, as the library sees it."""

from typing import Protocol

from tandem.model import MatrixProfile


class Store(Protocol):
    """Stored matrices, and a cache of engines' tables."""

    def matrix(self, matrix_id: str) -> MatrixProfile | None:
        """A stored matrix with its places and grids, if there is one with that id."""

    def cached(self, key: str) -> bytes | None:
        """What was kept under a key, unless it has expired."""

    def keep(self, key: str, content: bytes, seconds: float) -> None:
        """Cache something for that long at most."""
