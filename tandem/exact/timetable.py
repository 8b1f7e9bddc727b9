"""The earliest and latest times, in unrounded seconds, at which a fixed order of steps can be done."""

import math
from collections import defaultdict
from dataclasses import dataclass, field

from tandem.exact import facts
from tandem.model import SortieStep, TruckStep, Window
from tandem.model.limits import or_infinite

_NOISE_S = 1e-7
_MISS_S, _MISS_SHARE = 2e-6, 1e-10
"""An arrival this far after a window's closing has missed it, whatever the checker forgives."""


@dataclass(eq=False)
class Moment:
    """The start of one step."""

    step: TruckStep | SortieStep
    length_s: float = 0.0
    start_s: float = 0.0
    windows: list[Window] = field(default_factory=list)

    def push(self, earliest_s: float) -> bool:
        """Move it to that time or the next opening, if that is later. Says whether it moved."""
        earliest_s = max(earliest_s, self.start_s)
        still_open = [w for w in self.windows if w.end_s is None or earliest_s <= w.end_s + _NOISE_S]
        start_s = max(earliest_s, min((window.start_s for window in still_open), default=0.0))
        moved, self.start_s = start_s > self.start_s + _NOISE_S, start_s
        return moved

    @property
    def closes_s(self) -> float:
        """How late it can start without leaving its window."""
        closings = (or_infinite(window.end_s) for window in self.windows if window.start_s <= self.start_s)
        return max(closings, default=math.inf)

    @property
    def unheld_arrival_s(self) -> float:
        """The earliest arrival after which it starts when it does, without being held."""
        closed_s = facts.openings(self.windows).get(self.start_s)
        return self.start_s if closed_s is None else min(self.start_s, closed_s * (1 + _MISS_SHARE) + _MISS_S)


class Timetable:
    """Least and greatest gaps between moments. It does not judge the result: the checker does."""

    def __init__(self) -> None:
        self._gaps: list[tuple[Moment, Moment, float]] = []
        self._unheld: list[tuple[Moment, Moment, float]] = []

    def after(self, earlier: Moment, later: Moment, seconds: float = 0.0) -> None:
        """`later` starts at least that long after the end of `earlier`."""
        self._gaps.append((earlier, later, earlier.length_s + seconds))

    def within(self, earlier: Moment, later: Moment, seconds: float) -> None:
        """`later` starts at most that long after the end of `earlier`, which is held back if need be."""
        self._gaps.append((later, earlier, -earlier.length_s - seconds))

    def forbid_hold(self, earlier: Moment, later: Moment, seconds: float) -> None:
        """`later` is reached that long after the end of `earlier`, and may then wait only for a window."""
        self._unheld.append((earlier, later, earlier.length_s + seconds))

    def settle(self) -> None:
        """Push moments later until every gap is kept, or until it is plain that they cannot all be."""
        jumps = sum(len(moment.windows) for moment in {later for _, later, _ in self._gaps})
        for _ in range((len(self._gaps) + 1) * (jumps + 1)):
            moved = [later.push(earlier.start_s + seconds) for earlier, later, seconds in self._gaps]
            moved += [earlier.push(later.unheld_arrival_s - seconds) for earlier, later, seconds in self._unheld]
            if not any(moved):
                return

    def put_off(self, moments: list[Moment], deadlines: dict[Moment, float]) -> None:
        """In a settled timetable, make these moments as late as the deadlines and everyone's windows allow."""
        latest: defaultdict[Moment, float] = defaultdict(lambda: math.inf, deadlines)

        def cap(moment: Moment, latest_s: float) -> bool:
            before_s = latest[moment]
            latest[moment] = max(moment.start_s, min(before_s, latest_s, moment.closes_s))
            return latest[moment] < before_s - _NOISE_S

        for _ in range(len(self._gaps) + 1):
            moved = [cap(earlier, latest[later] - seconds) for earlier, later, seconds in reversed(self._gaps)]
            moved += [cap(later, latest[earlier] + seconds) for earlier, later, seconds in self._unheld]
            if not any(moved):
                break
        for moment in moments:
            if latest[moment] > moment.start_s + _NOISE_S:
                moment.push(latest[moment])
        self.settle()
