"""A forest to be surveyed from the road that winds through it."""

import math
from random import Random
from typing import Annotated

from pydantic import Field

from tandem.generate.layout import TOWN
from tandem.generate.parameters import Seed, generator
from tandem.model import Instance, limits
from tandem.survey.builder import build_survey

_BENDS = 8


@generator
def survey(
    *,
    length_km: Annotated[float, Field(ge=0.1, le=200, description="The forest's length, along the road.")] = 4.0,
    width_km: Annotated[float, Field(ge=0.1, le=20, description="Its greatest width.")] = 2.0,
    spacing_m: Annotated[float, Field(gt=0, le=limits.MAX_METRES, description="Between waypoints.")] = 300.0,
    drones: Annotated[int, Field(ge=1, le=limits.MAX_DRONES_PER_BASE, description="Drones on the truck.")] = 3,
    seed: Seed = 0,
) -> Instance:
    """A grid of waypoints over a forest, flown from a truck that is held to the road through it."""
    rng, half_m = Random(seed), width_km * 500
    eastings = [length_km * 1000 * (n / _BENDS - 0.5) for n in range(_BENDS + 1)]

    def line(south: float, north: float) -> list[dict[str, float]]:
        return [TOWN.location(east, half_m * rng.uniform(south, north)).model_dump() for east in eastings]

    return build_survey(
        {
            "name": f"Survey: {length_km:g} by {width_km:g} km, seed {seed}",
            "area": line(-1, -0.6) + line(0.6, 1)[::-1],
            "road": line(-0.25, 0.25),
            "spacing_m": spacing_m,
            "stop_spacing_m": half_m / 2,
            "drones": drones,
            "range_m": math.ceil(4 * half_m),
            "launch_s": 45,
            "recover_s": 45,
            "service_s": 5,
        }
    )
