"""Runs the parts of the checker in order, and writes what they found into a copy of the plan."""

from typing import Any

from tandem.check.airways import measure_flights
from tandem.check.coverage import check_coverage
from tandem.check.drone_rules import check_flights
from tandem.check.flights import read_flights
from tandem.check.hubs import read_hubs
from tandem.check.loads import check_loads
from tandem.check.parcels import Custody, check_custody, check_releases, custody_at, note_releases
from tandem.check.reasons import explain
from tandem.check.records import Event, Flight, Tour, Visit
from tandem.check.replay import Replay
from tandem.check.shipments import follow_shipments
from tandem.check.timing import time_plan
from tandem.check.totals import summarise
from tandem.check.tours import read_tours
from tandem.check.truck_rules import check_tour
from tandem.model import EnRoute, Evaluation, Microhub, Plan, Route, Sortie, Truck
from tandem.model.bulk import changed, collector_paused
from tandem.travel import Travel


@collector_paused()
def check_plan(travel: Travel, plan: Plan, custody: Custody | None = None) -> Evaluation:
    """Replay a plan on the instance of `travel`. Whatever is wrong with it comes back as violations.

    With `custody`, the plan is for a day under way and must take each parcel from where it is.
    """
    replay = _timed_replay(travel, plan)
    follow_shipments(replay)
    check_loads(replay)
    check_releases(replay)
    if custody:
        check_custody(replay, custody)
    for tour in replay.tours.values():
        check_tour(replay, tour)
    check_flights(replay)
    served = check_coverage(replay)
    left_out = [customer for customer in replay.instance.customers if customer.id not in served]
    timed = Plan(
        routes=[_timed_route(replay, replay.tours.get(index)) or route for index, route in enumerate(plan.routes)],
        sorties=[_timed_sortie(replay, replay.flights.get(index)) or given for index, given in enumerate(plan.sorties)],
        unassigned=explain(travel, left_out, custody),
        summary=summarise(replay, served),
    )
    replay.release()
    return Evaluation(feasible=not replay.violations, violations=replay.violations, plan=timed)


@collector_paused()
def find_custody(travel: Travel, plan: Plan, until_s: float) -> Custody:
    """Where a plan has the parcels at a moment, whatever rules it breaks."""
    replay = _timed_replay(travel, plan)
    custody = custody_at(replay, until_s)
    replay.release()
    return custody


def _timed_replay(travel: Travel, plan: Plan) -> Replay:
    replay = Replay(travel, plan)
    read_tours(replay)
    read_flights(replay)
    departures = read_hubs(replay)
    measure_flights(replay)
    note_releases(replay)
    time_plan(replay, departures)
    return replay


def _timed_route(replay: Replay, tour: Tour | None) -> Route | None:
    if tour is None:
        return None
    steps = [changed(event.step, _findings(replay, event, tour.truck)) for event in tour.events]
    truck = tour.truck
    return Route(truck=truck.id, steps=steps, distance_m=tour.distance_m, label=truck.label, metadata=truck.metadata)


def _timed_sortie(replay: Replay, flight: Flight | None) -> Sortie | None:
    if flight is None:
        return None
    battery, energies_j = flight.kind.battery, flight.charge_energies_j
    findings = {
        "steps": [changed(visit.step, _findings(replay, visit, flight.base)) for visit in flight.visits],
        "distance_m": flight.distance_m,
        "energy_j": sum(energies_j) if battery else None,
        "battery_used": max(energies_j) / battery.energy_j if battery else None,
    }
    return changed(flight.sortie, findings)


def _findings(replay: Replay, at: Event | Visit, base: Truck | Microhub) -> dict[str, Any]:
    """The output fields of a step."""
    found: dict[str, Any] = {"arrival_s": None, "end_s": None}
    if at.times:
        found["arrival_s"], found["start_s"], found["end_s"] = at.times
    found["load"] = (at.load or at.weight) if replay.goods.measures else None
    found["label"], found["metadata"] = (at.customer.label, at.customer.metadata) if at.customer else (None, None)
    position, places = at.position, replay.travel.places
    if position is None:
        return found | {"location": None}
    if (location := replay.location(position, base)) or position.to is None:
        found["location"] = location
    if at.step.place is None and at.step.en_route is None:
        if position.to is None:
            found["place"] = places[position.place].id
        else:
            ends = {"from": places[position.place].id, "to": places[position.to].id}
            found["en_route"] = EnRoute.model_validate(ends | {"fraction": position.fraction})
    return found
