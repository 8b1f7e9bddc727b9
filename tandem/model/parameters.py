"""The settings of the papers' own methods."""

from typing import Annotated, Any, Literal

from pydantic import Field

from tandem.model import limits
from tandem.model.base import Count, Model, PositiveCount, optional

DEFAULTS: dict[str, Any] = {
    "two_opt_moves": 1000,
    "trials": 1000,
    "cooling_ratio": 0.99,
    "end_temperature_s": 60.0,
    "level_moves": 1000,
    "window_penalty": 1.0,
    "flight_penalty": 6.0,
    "gravity_power": 0.0,
    "rounding_share": 0.25,
    "arc_share": 0.4,
    "relax_first": "both",
}
"""The values of Lan (2020), tables 2 and 6."""

_Temperature = Annotated[float, Field(strict=True, ge=1e-6, le=limits.MAX_SECONDS)]
_Penalty = Annotated[float, Field(strict=True, gt=0, le=limits.MAX_RATE)]
_Share = Annotated[float, Field(strict=True, gt=0, le=1)]


def _setting(name: str, description: str) -> Any:
    return optional(f"{description}; {DEFAULTS[name]} if omitted.")


class Parameters(Model):
    """Settings of a method. One that the chosen method does not use is refused."""

    two_opt_moves: Count | None = _setting("two_opt_moves", "Random 2-opt moves tried on the savings tour")
    trials: Count | None = _setting("trials", "Random solutions drawn")
    initial_temperature_s: _Temperature | None = optional(
        "Where cooling starts; if omitted, the largest change of cost in 1000 moves from the first tour."
    )
    cooling_ratio: Annotated[float, Field(strict=True, gt=0, lt=1)] | None = _setting(
        "cooling_ratio", "Multiplies the temperature after each level"
    )
    end_temperature_s: _Temperature | None = _setting("end_temperature_s", "Where cooling ends")
    level_moves: PositiveCount | None = _setting("level_moves", "Moves made at each temperature")
    window_penalty: _Penalty | None = _setting("window_penalty", "Cost of each second of lateness")
    flight_penalty: _Penalty | None = _setting("flight_penalty", "Cost of each second of flight past the endurance")
    gravity_power: Annotated[float, Field(strict=True, ge=0, le=16)] | None = _setting(
        "gravity_power", "Customers are picked for drones by this power of their distance from the centre of gravity"
    )
    rounding_share: _Share | None = _setting("rounding_share", "Share of the binary variables fixed in each round")
    arc_share: _Share | None = _setting("arc_share", "Share of the arcs between customers kept, shortest first")
    relax_first: Literal["truck", "drone", "both"] | None = _setting(
        "relax_first", "Whose variables are relaxed in the first stage, or `both` to try each and keep the better"
    )

    def given(self) -> dict[str, Any]:
        """The parameters that are set."""
        return self.model_dump(exclude_none=True)
