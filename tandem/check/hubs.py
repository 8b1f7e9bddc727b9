"""Microhubs: towing, replenishing, and where their robots go."""

from collections import Counter

from tandem.check.codes import Code
from tandem.check.flights import settle
from tandem.check.records import Event, Flight, HubDay, Position, Tour
from tandem.check.replay import Replay
from tandem.model import Microhub, Site

Departures = list[tuple[Flight, HubDay, HubDay]]
"""The robots' sorties in the order listed, each with the microhubs where it starts and ends."""


def read_hubs(replay: Replay) -> Departures:
    """Follow every microhub and robot, and check all about them that does not depend on time or load."""
    for event in (event for tour in replay.tours.values() for event in tour.events):
        if (name := event.step.microhub) is not None:
            event.hub = replay.hubs.get(name)
            if event.hub is None:
                replay.flag(Code.UNKNOWN_ID, f"{event.path}.microhub", f"there is no microhub {name!r}")
    taken = {hub.site for hub in replay.hubs.values()}
    for tour in replay.tours.values():
        _read_tows(replay, tour, taken)
    for event in (event for tour in replay.tours.values() for event in tour.events):
        if event.hub is not None and event.step.action == "replenish":
            _read_replenish(replay, event, event.hub)
    return _follow_robots(replay)


def _read_tows(replay: Replay, tour: Tour, taken: set[int]) -> None:
    for before, event in zip([None, *tour.events], [*tour.events, None], strict=True):
        hitch = before if before and before.step.action == "hitch" and before.hub else None
        park = event if event and event.step.action == "park" and event.hub else None
        if hitch and park and park.hub and hitch.hub is park.hub:
            _read_tow(replay, hitch, park, park.hub, taken)
            continue
        for alone in filter(None, (hitch, park)):
            replay.flag(Code.TOW, alone.path, "a hitch must be followed at once by the park of the same microhub")


def _read_tow(replay: Replay, hitch: Event, park: Event, hub: HubDay, taken: set[int]) -> None:
    name, site = hub.microhub.id, replay.place(park.position)
    if hub.park is not None:
        replay.flag(Code.TOW, hitch.path, f"microhub {name!r} is towed twice")
    elif hitch.position != Position(hub.site):
        replay.flag(Code.TOW, hitch.path, f"microhub {name!r} stands at {hub.microhub.site!r}")
    if not (isinstance(site, Site) and "parking" in site.uses):
        replay.flag(Code.TOW, park.path, f"{replay.name(park.position)} is not a parking site")
    elif park.position.place in taken:
        replay.flag(Code.TOW, park.path, f"a microhub stood or stands at {site.id!r}")
    hub.park, hub.site = park, park.position.place
    taken.add(hub.site)


def _read_replenish(replay: Replay, event: Event, hub: HubDay) -> None:
    name = hub.microhub.id
    if hub.replenish is not None:
        replay.flag(Code.REPLENISH, event.path, f"microhub {name!r} is replenished twice")
        return
    hub.replenish, event.parcels = event, hub.parcels
    if event.position != Position(hub.site):
        message = f"microhub {name!r} is to be replenished at {replay.name(Position(hub.site))}, after any tow"
        replay.flag(Code.REPLENISH, event.path, message)


def _follow_robots(replay: Replay) -> Departures:
    hub_at = {Position(hub.site): hub for hub in replay.hubs.values()}
    whereabouts: dict[tuple[str, int], HubDay] = {}
    gained: Counter[str] = Counter()
    departures = []
    for flight in replay.flights.values():
        if not isinstance(flight.base, Microhub):
            continue
        robot, home = (flight.base.id, flight.sortie.drone), replay.hubs[flight.base.id]
        origin = whereabouts.get(robot, home)
        if origin.replenish is None:
            replay.flag(Code.REPLENISH, flight.path, f"microhub {origin.microhub.id!r} is never replenished")
        settle(replay, flight.visits[0], Position(origin.site))
        flight.origin = origin.microhub
        origin.parcels.extend(flight.charges[0])
        target = whereabouts[robot] = _landing_hub(replay, flight, home, hub_at)
        departures.append((flight, origin, target))
        gained[origin.microhub.id] -= 1
        gained[target.microhub.id] += 1
    for name in replay.hubs:
        if gained[name]:
            message = f"microhub {name!r} ends with {abs(gained[name])} {'more' if gained[name] > 0 else 'fewer'}"
            replay.flag(Code.MICROHUB_BALANCE, "sorties", f"{message} robots than it began with")
    return departures


def _landing_hub(replay: Replay, flight: Flight, home: HubDay, hub_at: dict[Position, HubDay]) -> HubDay:
    """Where a robot's sortie ends; its own microhub if the plan's landing is not allowed."""
    land, rules = flight.visits[-1], replay.instance.rules
    hub = hub_at.get(land.position) if land.position else None
    if hub is None:
        replay.flag(Code.LANDING, land.path, "a robot must land at the site of a microhub")
    elif hub is not home and rules.microhub_return == "own":
        replay.flag(Code.LANDING, land.path, f"the robot must return to its own microhub {home.microhub.id!r}")
    elif hub is not home and hub.replenish is None:
        replay.flag(Code.LANDING, land.path, f"microhub {hub.microhub.id!r} is never replenished")
    else:
        return hub
    return home
