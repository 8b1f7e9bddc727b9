"""The earliest times, in unrounded seconds, at which a fixed order of steps can be done."""

from dataclasses import dataclass, field

from tandem.model import SortieStep, TruckStep, Window

_NOISE_S = 1e-7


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


class Timetable:
    """Least and greatest gaps between moments. It does not judge the result: the checker does."""

    def __init__(self) -> None:
        self._gaps: list[tuple[Moment, Moment, float]] = []

    def after(self, earlier: Moment, later: Moment, seconds: float = 0.0) -> None:
        """`later` starts at least that long after the end of `earlier`."""
        self._gaps.append((earlier, later, earlier.length_s + seconds))

    def within(self, earlier: Moment, later: Moment, seconds: float) -> None:
        """`later` starts at most that long after the end of `earlier`, which is held back if need be."""
        self._gaps.append((later, earlier, -earlier.length_s - seconds))

    def settle(self) -> None:
        """Push moments later until every gap is kept, or until it is plain that they cannot all be."""
        jumps = sum(len(moment.windows) for moment in {later for _, later, _ in self._gaps})
        for _ in range((len(self._gaps) + 1) * (jumps + 1)):
            if not [None for earlier, later, seconds in self._gaps if later.push(earlier.start_s + seconds)]:
                return
