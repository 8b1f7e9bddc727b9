"""The limit on the corners that flights are routed round, checked ahead of a solve."""

from tandem.model import Fault, Instance, InvalidInput, limits
from tandem.travel.travel import Travel


def corner_faults(instance: Instance) -> list[Fault]:
    """The fault that a solve would end with if too many corners of zones lie among the places.

    It is no fault of the instance itself, whose plans can still be checked.
    """
    if sum(len(zone.polygon) for zone in instance.airspace.no_fly_zones) <= limits.MAX_CORNERS_AMONG_PLACES:
        return []
    travel = Travel(instance)
    try:
        for kind in instance.drone_types_in_use():
            travel.detours(kind)
    except InvalidInput as error:
        return list(error.faults)
    return []
