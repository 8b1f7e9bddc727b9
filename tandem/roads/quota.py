"""An engine's `cells_per_minute`, shared by all the work that uses the engine."""

import hashlib
import json
import threading
import time

from tandem.roads.settings import EngineSettings
from tandem.roads.store import Store

WINDOW_S = 60.0

Ledger = list[tuple[float, int]]
"""When each recent request was sent, and its cells; oldest first."""

_ledgers: dict[str, Ledger] = {}
_lock = threading.Lock()


class Quota:
    """Counted in the store, across the service's processes. Without a store it is counted across this process."""

    def __init__(self, settings: EngineSettings, store: Store | None) -> None:
        self._limit, self._store = settings.cells_per_minute, store
        account = [settings.url, settings.api_key and settings.api_key.get_secret_value()]
        self._key = hashlib.sha256(json.dumps(account).encode()).hexdigest()

    def spend(self, cells: int) -> float:
        """Count the cells and return 0; or, if they do not fit yet, return the seconds to wait before asking again."""
        if not (self._limit and cells):
            return 0.0
        if self._store and (wait_s := self._store.spend(self._key, cells, self._limit)) is not None:
            return wait_s
        with _lock:
            return book(_ledgers.setdefault(self._key, []), time.monotonic(), cells, self._limit)


def book(ledger: Ledger, now: float, cells: int, limit: float) -> float:
    """`Quota.spend` on a ledger, which is changed in place."""
    ledger[:] = [(sent_at, spent) for sent_at, spent in ledger if sent_at + WINDOW_S > now]
    if ledger and sum(spent for _, spent in ledger) + cells > limit:
        return ledger[0][0] + WINDOW_S - now
    ledger.append((now, cells))
    return 0.0
