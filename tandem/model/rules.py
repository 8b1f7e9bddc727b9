"""The rules of an operation, and what makes one plan better than another."""

from typing import Annotated, Literal

from pydantic import Field

from tandem.model import limits
from tandem.model.base import WHOLE, Flag, Model, Rate, Seconds

LaunchPosition = Literal["depot", "customer", "site", "en_route"]


class EnRouteRules(Model):
    """The points on a truck's leg where it may launch and recover."""

    points_per_leg: Annotated[int, Field(strict=True, ge=0, le=limits.MAX_POINTS_PER_LEG), WHOLE] = Field(
        default=3, description="With k points, they lie at 1/(k+1) … k/(k+1) of the leg between two places."
    )
    stop_s: Seconds = Field(default=0.0, description="Spent once per stop at such a point.")


def _at_places() -> list[LaunchPosition]:
    return ["depot", "customer", "site"]


class Rules(Model):
    """Where and how trucks and drones may meet."""

    launch_at: list[LaunchPosition] = Field(
        default_factory=_at_places,
        description="Where launch and recovery may happen; depot, customer and site if omitted. "
        "At a customer only if that truck serves it.",
    )
    recover: Literal["any", "same_stop", "later_stop"] = Field(
        default="any", description="Whether a drone is recovered at the stop of its launch, a later one, or either."
    )
    revisits: Flag = Field(default=True, description="A truck may come back to a customer's place or a site.")
    en_route: EnRouteRules = Field(default_factory=EnRouteRules, description="Used when `launch_at` has `en_route`.")
    return_to_depot: Flag = Field(default=False, description="A truck's drone may end its day at a depot on its own.")
    depot_round_trips: Flag = Field(default=True, description="A sortie may both start and end at a depot.")
    microhub_return: Literal["own", "any"] = Field(
        default="own",
        description="`any`: a robot may end at another stocked microhub, if each ends with as many as it began with.",
    )
    goods: Literal["parcels", "interchangeable"] = Field(
        default="parcels",
        description="Under `locked_until_s`, `parcels` stay with the truck that has left with them. With "
        "`interchangeable` goods, such as water or fuel, any truck may serve anyone from what it has aboard.",
    )


class Objective(Model):
    """Weights of the sum to be minimised. Skip penalties are added unweighted."""

    makespan: Rate = Field(default=0.0, description="Per second until the last route or sortie ends.")
    cost: Rate = Field(default=0.0, description="Per unit of cost.")
    longest_sortie: Rate = Field(default=0.0, description="Per metre of the longest sortie.")
