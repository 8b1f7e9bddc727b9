"""What trucks, drones and microhubs carry, and how much they can.

Routes and flights keep a running sum of the weight that they deliver, which is all that most instances need. The
functions that take a name count any amount afresh.
"""

from tandem.native import Rows, follow

from ..data import NONE, Amount, Drone, Problem, Vehicle, drone_of, last_flight, vehicle_of
from ..data.plan import LAUNCH, RECOVER, REPLENISH, SERVE, VISIT, Node, Plan
from .violation import over


def parcel_of(s: Problem, c: int) -> float:
    """The weight that a customer receives."""
    return s.places[c].demand


def load_of(s: Plan, node: Node) -> float:
    """The weight that the truck carries for an event."""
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


def amount_of(s: Problem, c: int, name: int) -> Amount:
    """What a customer receives and hands over of one name."""
    return s.amounts[c * s.name_count + name]


def named_overload(s: Problem, capacities: Rows[float], name: int, load: float) -> float:
    """The violation of that load of one name."""
    return s.named_load_s[name] * over(load - capacities[name])


def can_lift(s: Problem, drone: Drone, c: int) -> bool:
    """Whether a drone can bring a customer what it receives, and take away what it hands over."""
    for name in range(s.name_count):
        amount = amount_of(s, c, name)
        heaviest = max(amount.delivery + max(0.0, -amount.shipped), amount.pickup + max(0.0, amount.shipped))
        if named_overload(s, drone.capacities, name, heaviest):
            return False
    return True


def _flight_sums(s: Plan, f: int, name: int) -> tuple[float, float, float]:
    """What a flight delivers, what it picks up, and what it adds to the shipments aboard."""
    delivered = collected = shipped = 0.0
    for c in follow(s.nodes, s.flights[f].first):
        delivered += amount_of(s, c, name).delivery
        collected += amount_of(s, c, name).pickup
        shipped += amount_of(s, c, name).shipped
    return delivered, collected, shipped


def is_on_sortie(s: Plan, c: int, head: int) -> bool:
    """Whether a sortie serves a customer."""
    return s.nodes[c].kind == VISIT and s.flights[s.nodes[c].owner].head == head


def _shipments_aboard(s: Plan, head: int, last: int, name: int) -> float:
    """What a sortie has of shipments as its flight `last` leaves, or as it lands if that is NONE."""
    shipped = 0.0
    for f in follow(s.flights, head if s.has_shipments else NONE):
        for c in follow(s.nodes, s.flights[f].first):
            if amount_of(s, c, name).shipped < 0 and not is_on_sortie(s, s.goods[c].partner, head):
                shipped -= amount_of(s, c, name).shipped
    for f in follow(s.flights, head if s.has_shipments else NONE):
        if f == last:
            break
        shipped += _flight_sums(s, f, name)[2]
    return shipped


def first_payload(s: Plan, f: int, name: int) -> float:
    """What a flight leaves with."""
    return _flight_sums(s, f, name)[0] + _shipments_aboard(s, s.flights[f].head, f, name)


def payload_change(s: Problem, c: int, name: int) -> float:
    """How much more a drone carries after a customer."""
    amount = amount_of(s, c, name)
    return amount.pickup + amount.shipped - amount.delivery


def payload_overload(s: Plan, f: int) -> float:
    """The violation of the most that a flight carries at once."""
    overload = 0.0
    for name in range(s.name_count):
        peak = payload = first_payload(s, f, name)
        for c in follow(s.nodes, s.flights[f].first):
            payload += payload_change(s, c, name)
            peak = max(peak, payload)
        overload += named_overload(s, drone_of(s, s.flights[f]).capacities, name, peak)
    return overload


def hub_parcels(s: Plan, h: int, name: int) -> float:
    """What the robots take out of a microhub."""
    if name == 0:
        return s.hubs[h].load
    parcels = 0.0
    for n in follow(s.nodes, s.nodes[s.hubs[h].site].next_here, "next_here"):
        if s.nodes[n].kind == LAUNCH and vehicle_of(s, s.nodes[n]).is_robot:
            parcels += _flight_sums(s, s.nodes[n].owner, name)[0]
    return parcels


def parcels_for(s: Plan, n: int, name: int) -> float:
    """What a truck loads for an event."""
    node = s.nodes[n]
    if name == 0:
        return load_of(s, node)
    if node.kind == SERVE:
        return amount_of(s, n, name).delivery
    if node.kind == LAUNCH:
        return _flight_sums(s, node.owner, name)[0]
    return hub_parcels(s, node.owner, name) if node.kind == REPLENISH else 0.0


def gains_at(s: Plan, n: int, name: int) -> tuple[float, float]:
    """What an event adds to the pickups and to the shipments aboard a truck."""
    node = s.nodes[n]
    if node.kind == SERVE:
        return amount_of(s, n, name).pickup, amount_of(s, n, name).shipped
    if node.kind == LAUNCH:
        return 0.0, -_shipments_aboard(s, node.owner, node.owner, name)
    if node.kind == RECOVER:
        return _flight_sums(s, last_flight(s, node.owner), name)[1], _shipments_aboard(s, node.owner, NONE, name)
    return 0.0, 0.0
