"""What all the baselines share: their parameters, their limits, and travel that needs no table."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from tandem.model import DroneType, Options
from tandem.model.parameters import DEFAULTS
from tandem.travel import Table, Travel
from tandem.travel.legs import Floats, Numbers
from tandem.travel.sources import Lines

TOLERANCE = 1e-7
"""What may pass a limit through rounding; a tenth of what the checker forgives."""


def parameters_of(options: Options) -> dict[str, Any]:
    """The paper's values, overridden by those given."""
    return DEFAULTS | (options.parameters.given() if options.parameters else {})


def first_that_fit(customers: Sequence[int], demands: Floats, capacity: float) -> list[int]:
    """The longest run of these customers, in the order given, whose parcels fit on the truck."""
    loads = np.cumsum(demands[list(customers)])
    return list(customers[: int(np.searchsorted(loads, capacity + TOLERANCE, side="right"))])


class Legs:
    """A vehicle's legs between arrays of places that broadcast together. Lines are worked out as they are needed."""

    def __init__(self, travel: Travel, vehicle: str | DroneType) -> None:
        """`vehicle` is a truck's profile, or a drone type."""
        self._points = travel.points
        source = travel.source(vehicle) if isinstance(vehicle, str) else travel.flight_source(vehicle)
        self._source: Lines | Table
        if isinstance(source, Lines) and (isinstance(vehicle, str) or travel.zones_for(vehicle) is None):
            self._source = source
        else:
            self._source = travel.table(vehicle) if isinstance(vehicle, str) else travel.flight_table(vehicle)

    @property
    def tabled(self) -> bool:
        """Whether the legs come from a table, and so need not follow the coordinates."""
        return isinstance(self._source, Table)

    def between(self, origins: Numbers | int, targets: Numbers | int) -> Table:
        """The seconds and metres of the legs."""
        if isinstance(self._source, Table):
            return Table(self._source.seconds[origins, targets], self._source.metres[origins, targets])
        metres = self._source.metres(self._points[origins], self._points[targets])
        return Table(metres / self._source.speed_mps, metres)

    def seconds(self, origins: Numbers | int, targets: Numbers | int) -> Floats:
        """The seconds of the legs."""
        return self.between(origins, targets).seconds
