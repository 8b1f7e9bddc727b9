"""Places that share an address, and so have no travel between them."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property

import numpy as np

from tandem.travel.legs import STAY, Leg, Numbers, Pair, Table
from tandem.travel.sources import Source, Tabulated
from tandem.travel.tables import Row


def numbered(keys: Iterable[Hashable]) -> Numbers:
    """For each key, the position of the first that equals it. None equals nothing."""
    first: dict[Hashable, int] = {}
    return np.array([at if key is None else first.setdefault(key, at) for at, key in enumerate(keys)], dtype=np.int64)


class SharedAddresses(Tabulated):
    """Another source, with every leg within one address made 0. That can break the triangle inequality."""

    def __init__(self, source: Source, addresses: Numbers) -> None:
        self._source, self._addresses, self.size = source, addresses, source.size

    def leg(self, a: int, b: int) -> Leg:
        return STAY if self._addresses[a] == self._addresses[b] else self._source.leg(a, b)

    def legs(self, pairs: Sequence[Pair]) -> list[Leg]:
        legs = zip(pairs, self._source.legs(pairs), strict=True)
        return [STAY if self._addresses[a] == self._addresses[b] else leg for (a, b), leg in legs]

    def rows(self) -> Iterator[Row]:
        for address, (seconds, metres) in zip(self._addresses, self._source.rows(), strict=True):
            shared = self._addresses == address
            yield np.where(shared, 0.0, seconds), np.where(shared, 0.0, metres)

    def table(self) -> Table:
        return self._table

    @cached_property
    def _table(self) -> Table:
        return super().table()
