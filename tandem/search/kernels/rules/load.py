"""What trucks, drones and microhubs carry, and how much they can. No other kernel reads a demand or a capacity."""

from tandem.native import inline

from ..data import LAUNCH, REPLENISH, SERVE, Drone, Node, Plan, Problem, Vehicle, replenish_of, vehicle_of
from .violation import over


def parcel_of(s: Problem, c: int) -> float:
    """The load that a customer receives."""
    return s.places[c].demand


def load_of(s: Plan, node: Node) -> float:
    """What the truck carries for an event."""
    if node.kind == SERVE:
        return parcel_of(s, node.place)
    if node.kind == LAUNCH:
        return s.flights[node.owner].load
    return s.hubs[node.owner].load if node.kind == REPLENISH else 0.0


def truck_overload(s: Problem, vehicle: Vehicle, load: float) -> float:
    """The violation of a trip with that load."""
    return s.load_s * over(load - vehicle.capacity)


def drone_overload(s: Problem, drone: Drone, load: float) -> float:
    """The violation of a flight with that load."""
    return s.load_s * over(load - drone.capacity)


def hub_overload(s: Problem, h: int, load: float) -> float:
    """The violation of a microhub whose robots carry that load."""
    return s.load_s * over(load - s.microhubs[h].capacity)


def _added_to_trip(s: Plan, gap: Node, parcel: float) -> float:
    route = s.routes[gap.route]
    load = s.trips[gap.trip].load if route.vehicle.reloads else route.load
    return truck_overload(s, route.vehicle, load + parcel) - truck_overload(s, route.vehicle, load)


@inline
def added_overload(s: Plan, gap: Node, c: int) -> float:
    """The violation from one more parcel that is handed over in a gap of a truck's or a robot's route."""
    parcel = parcel_of(s, c)
    if not vehicle_of(s, gap).is_robot:
        return _added_to_trip(s, gap, parcel)
    if not s.weighs_hubs:
        return 0.0
    h = s.stocks[gap.place].hub
    added = hub_overload(s, h, s.hubs[h].load + parcel) - hub_overload(s, h, s.hubs[h].load)
    return added + (_added_to_trip(s, s.nodes[replenish_of(s, h)], parcel) if s.hubs[h].stocked else 0.0)
