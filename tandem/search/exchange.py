"""How threads share their best plans."""

import threading
from contextlib import suppress

from tandem.search.chain import Chain, Score
from tandem.search.memory import Block


class Exchange:
    """Holds the best plan of all chains. In step, each call waits for every chain's, so that a run repeats exactly."""

    def __init__(self, chain_count: int, in_step: bool) -> None:
        self._barrier = threading.Barrier(chain_count) if in_step else None
        self._lock = threading.Lock()
        self.best: tuple[Score, int, Block] | None = None
        """Its score, the number of the chain that found it, and a copy of its slots."""

    def offer(self, chain: Chain, number: int) -> None:
        """Keep a chain's best plan if none is better. Call it from that chain's thread."""
        with self._lock:
            if self.best is None or (chain.score, number) < self.best[:2]:
                self.best = chain.score, number, chain.best.copy()

    def share(self, chain: Chain, number: int) -> None:
        """Have a chain go on from the best plan of all."""
        self.offer(chain, number)
        self._wait()
        assert self.best is not None
        score, _, slots = self.best
        self._wait()
        chain.adopt_best(score, slots)

    def close(self) -> None:
        """Release whoever waits, now or later."""
        if self._barrier:
            self._barrier.abort()

    def _wait(self) -> None:
        if self._barrier:
            with suppress(threading.BrokenBarrierError):
                self._barrier.wait()
