"""The drones of a truck, and the rules on where the two may meet."""

from tandem.exact import facts
from tandem.exact.builder import Builder, Stop, total
from tandem.exact.flights import Fleet, add_flights, launched_at
from tandem.exact.tours import Tour
from tandem.exact.ways import Airways, Position


def add_carried_fleet(builder: Builder, tour: Tour) -> Fleet | None:
    """The truck's drones, if it has any that can fly. Their launches and recoveries become duties of the tour."""
    instance, truck = builder.instance, tour.scope.truck
    kind, origins = facts.kind_of(instance, truck), tour.stops_at(facts.meeting_places(instance, truck)) + tour.en_route
    if kind is None or not origins:
        return None
    depots = [_depot(builder, depot) for depot in range(len(instance.depots)) if instance.rules.return_to_depot]
    airways = Airways(builder.travel, kind, truck.profile)
    fleet = Fleet([truck], airways, origins, depots, facts.most_sorties(instance, truck))
    add_flights(builder, fleet)
    tour.duties += [duty for call in fleet.calls.values() for duty in (call.launch, call.recovery)]
    if instance.rules.recover == "same_stop" or (instance.rules.recover == "later_stop" and not builder.outline):
        _add_recover_rule(builder, fleet, instance.rules.recover == "same_stop")
    if not instance.rules.depot_round_trips:
        _bar_round_trips(builder, fleet, tour.stops_at(list(range(len(instance.depots)))))
    return fleet


def _depot(builder: Builder, depot: int) -> Stop:
    return Stop({Position(depot): builder.true}, builder.true, ("alone", depot), builder.false, builder.finish)


def _add_recover_rule(builder: Builder, fleet: Fleet, same_stop: bool) -> None:
    for stop in fleet.origins:
        launched = launched_at(builder, fleet, [stop])
        here = {c: call.recovery.at[stop] for c, call in fleet.calls.items() if stop in call.recovery.at}
        for c, recovered in here.items():
            builder.model.add(recovered <= (launched[c] if same_stop else 1 - launched[c]))
        if same_stop and fleet.links and not fleet.depots:
            launches = total(call.launch.at.get(stop, 0) for call in fleet.calls.values())
            builder.model.add(launches == total(here.values()))


def _bar_round_trips(builder: Builder, fleet: Fleet, at_depots: list[Stop]) -> None:
    launched = launched_at(builder, fleet, at_depots)
    for c, call in fleet.calls.items():
        builder.model.add(launched[c] + total(call.recovery.at.get(stop, 0) for stop in at_depots + fleet.depots) <= 1)
