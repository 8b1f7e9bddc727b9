"""Time windows. One that is missed counts as met at its close, and the lateness is excess (time warp)."""

from tandem.native import inline_kernel
from tandem.search.kernels.problem import TOLERANCE, Place
from tandem.search.kernels.state import Search


@inline_kernel
def over(amount: float) -> float:
    """By how much a limit is passed, given the value less the limit; 0 if only by rounding."""
    return amount if amount > TOLERANCE else 0.0


@inline_kernel
def _window_at(s: Search, place: Place, now: float) -> int:
    w, last = place.first_window, place.first_window + place.window_count - 1
    while w < last and now > s.windows[w].closes_s + TOLERANCE:
        w += 1
    return w


@inline_kernel
def meet_window(s: Search, place: Place, arrival: float) -> tuple[float, float]:
    """When service starts after that arrival, and how late it is."""
    if arrival > place.closes_s + TOLERANCE:
        return place.closes_s, arrival - place.closes_s
    if place.window_count > 1:
        return max(arrival, s.windows[_window_at(s, place, arrival)].opens_s), 0.0
    return max(arrival, place.opens_s), 0.0


@inline_kernel
def window_close(s: Search, place: Place, start: float) -> float:
    """When the window closes in which a service starts."""
    return s.windows[_window_at(s, place, start)].closes_s if place.window_count > 1 else place.closes_s
