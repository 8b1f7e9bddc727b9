"""One solution of a model, while it is being read."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ortools.sat.python.cp_model import IntVar

from tandem.exact.builder import Duty, Stop
from tandem.exact.formulation import Formulation
from tandem.exact.timetable import Moment, Timetable
from tandem.model import SortieStep, TruckStep


@dataclass
class Solution:
    """The values of the variables, and the steps found so far."""

    formulation: Formulation
    values: Sequence[int]
    timetable: Timetable = field(default_factory=Timetable)
    moments: list[Moment] = field(default_factory=list)
    of_duty: dict[Duty, Moment] = field(default_factory=dict)
    """The steps of the trucks."""
    sortie_ids: dict[int, str] = field(default_factory=dict)
    """By first customer."""

    def __getitem__(self, variable: IntVar) -> int:
        return self.values[variable.index]

    def stop_of(self, duty: Duty) -> Stop:
        """Where a duty is done."""
        return next(stop for stop, here in duty.at.items() if self[here])

    def moment(self, step: TruckStep | SortieStep, length_s: float = 0.0) -> Moment:
        """Enter a step in the timetable."""
        self.moments.append(Moment(step, length_s))
        return self.moments[-1]
