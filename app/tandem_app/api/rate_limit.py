"""A token bucket for each tenant, in this front end's memory."""

import time

from tandem_app.problems import over_limit


class RateLimiter:
    """Allows `per_s` requests a second, and bursts of one second's worth. Use it from the event loop only."""

    def __init__(self, per_s: float) -> None:
        self._per_s = per_s
        self._burst = max(1.0, per_s)
        self._buckets: dict[str, tuple[float, float]] = {}

    def admit(self, tenant: str) -> None:
        """Count a request, or refuse it."""
        now = time.monotonic()
        tokens, then = self._buckets.get(tenant, (self._burst, now))
        tokens = min(self._burst, tokens + (now - then) * self._per_s)
        if tokens < 1:
            raise over_limit("rate_limited", "max_requests_per_s", self._per_s, "Too many requests a second")
        self._buckets[tenant] = (tokens - 1, now)
