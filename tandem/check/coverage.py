"""Who is served: every customer once, by a vehicle that may."""

from collections.abc import Iterator

from tandem.check.codes import Code
from tandem.check.records import Event, Visit
from tandem.check.replay import Replay
from tandem.model import Customer, DroneType, Microhub, Truck


def check_coverage(replay: Replay) -> dict[str, str]:
    """Check the services and `unassigned`, and return "truck" or "drone" for the id of each customer served."""
    served: dict[str, str] = {}
    for at, base, kind in _services(replay):
        vehicle = "drone" if kind else "truck"
        customer = replay.place(at.position)
        if at.position is None or ((at.step.place or "") not in replay.travel.index and not at.position.en_route):
            continue
        if not isinstance(customer, Customer):
            replay.flag(Code.WRONG_POSITION, at.path, f"{replay.name(at.position)} is not a customer")
            continue
        if customer.id in served:
            replay.flag(Code.CUSTOMER_REPEATED, at.path, f"{customer.id!r} is served more than once")
        if customer.served_by not in ("any", vehicle):
            replay.flag(Code.SERVED_BY, at.path, f"{customer.id!r} must be served by {customer.served_by}")
        if customer.skills:
            _check_skills(replay, at, customer.skills, base)
        if customer.drone_skills and kind:
            _check_skills(replay, at, customer.drone_skills, kind)
        served.setdefault(customer.id, vehicle)
    _check_unassigned(replay, served)
    return served


def _check_skills(replay: Replay, at: Event | Visit, needed: list[str], owner: Truck | Microhub | DroneType) -> None:
    if lacking := [skill for skill in needed if skill not in owner.skills]:
        message = f"{at.step.place!r} needs {', '.join(map(repr, lacking))}, which {owner.id!r} lacks"
        replay.flag(Code.SKILLS, at.path, message)


def _services(replay: Replay) -> Iterator[tuple[Event | Visit, Truck | Microhub, DroneType | None]]:
    for tour in replay.tours.values():
        yield from ((event, tour.truck, None) for event in tour.events if event.step.action == "serve")
    for flight in replay.flights.values():
        yield from ((visit, flight.origin, flight.kind) for visit in flight.visits if visit.step.action == "serve")


def _check_unassigned(replay: Replay, served: dict[str, str]) -> None:
    customers = {customer.id: customer for customer in replay.instance.customers}
    listed = set()
    for index, entry in enumerate(replay.plan.unassigned):
        path, name = f"unassigned[{index}].customer", entry.customer
        if name not in customers:
            replay.flag(Code.UNKNOWN_ID, path, f"there is no customer {name!r}")
        elif name in served or name in listed:
            replay.flag(Code.CUSTOMER_REPEATED, path, f"{name!r} is already {'served' if name in served else 'listed'}")
        listed.add(name)
    for name, customer in customers.items():
        if customer.skip_penalty is None and name not in served and name not in listed:
            replay.flag(Code.CUSTOMER_MISSING, "unassigned", f"{name!r} is neither served nor listed as unassigned")
