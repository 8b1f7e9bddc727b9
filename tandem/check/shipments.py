"""Follows each shipment from its collection to its delivery, and notes the steps at which it changes hands."""

from tandem.check.codes import Code
from tandem.check.records import Event, Flight, Tour, Visit
from tandem.check.replay import Replay
from tandem.model import Microhub, Shipment

Held = dict[str, tuple[Shipment, str]]
"""By the id of its `to`: a shipment that is aboard, and the path of the step that collected it."""


def follow_shipments(replay: Replay) -> None:
    """Fill `gains` and `losses` of the steps. A shipment that stays undelivered is flagged where it was collected."""
    if not replay.goods.shipment_at:
        return
    for tour in replay.tours.values():
        _follow_truck(replay, tour)
    for flight in replay.flights.values():
        if isinstance(flight.base, Microhub):
            _flag_undelivered(replay, _follow_drone(replay, flight, {}))


def _follow_truck(replay: Replay, tour: Tour) -> None:
    held: Held = {}
    aloft: dict[str, Held] = {}
    for event in tour.events:
        if (flight := event.flight) is None:
            _serve(replay, event, held)
        elif event is flight.launch:
            served = [visit.customer.id for visit in flight.visits if visit.customer]
            taken = {to: held.pop(to) for to in served if to in held}
            event.losses = flight.visits[0].gains = _shipments(taken)
            aloft[flight.path] = _follow_drone(replay, flight, taken)
        else:
            brought = aloft.pop(flight.path)
            event.gains = _shipments(brought)
            held |= brought
    for left in (held, *aloft.values()):
        _flag_undelivered(replay, left)


def _follow_drone(replay: Replay, flight: Flight, held: Held) -> Held:
    """What a sortie lands with, given what it takes off with."""
    for visit in flight.visits:
        _serve(replay, visit, held)
    return held


def _serve(replay: Replay, at: Event | Visit, held: Held) -> None:
    if at.customer is None or (shipment := replay.goods.shipment_at.get(at.customer.id)) is None:
        return
    if at.customer.id == shipment.from_:
        held[shipment.to] = shipment, at.path
        at.gains = (shipment,)
    elif held.pop(shipment.to, None):
        at.losses = (shipment,)
    else:
        replay.flag(Code.SHIPMENT, at.path, f"shipment {shipment.id!r} from {shipment.from_!r} is not aboard")


def _shipments(held: Held) -> tuple[Shipment, ...]:
    return tuple(shipment for shipment, _ in held.values())


def _flag_undelivered(replay: Replay, held: Held) -> None:
    for shipment, path in held.values():
        message = f"shipment {shipment.id!r} is collected here, and not brought to {shipment.to!r}"
        replay.flag(Code.SHIPMENT, path, message)
