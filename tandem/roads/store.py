"""What the service keeps for one tenant, as the library sees it."""

from typing import Protocol

from tandem.model import MatrixProfile


class Store(Protocol):
    """Stored matrices, a cache of engines' tables, and the count of their quotas."""

    def matrix(self, matrix_id: str) -> MatrixProfile | None:
        """A stored matrix with its places and grids, if there is one with that id."""

    def cached(self, key: str) -> bytes | None:
        """What was kept under a key, unless it has expired."""

    def keep(self, key: str, content: bytes, seconds: float) -> None:
        """Cache something for that long at most."""

    def spend(self, key: str, cells: int, limit: float) -> float | None:
        """`quota.book` on the ledger that all tenants share under a key; None if it is out of reach."""
