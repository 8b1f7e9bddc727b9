"""The memory that a solve's travel tables will take, which a small body can make very large."""

from tandem.model import GraphProfile, Instance, ManhattanProfile, StraightProfile
from tandem_app.api.intake import Intake

BYTES_PER_LEG = 16


def check_tables(intake: Intake, instance: Instance) -> None:
    """Note it if a worker could not hold the instance's tables."""
    intake.within("instance.profiles", table_bytes(instance), "max_table_bytes", "bytes of travel tables")


def table_bytes(instance: Instance) -> int:
    """At most this much for the tables between all pairs of places: one for each profile or period that needs one.

    The search also tables a few hundred places on the globe for speed, which takes too little to count.
    """
    airspace, in_use, traffic = instance.airspace, instance.profiles_in_use(), instance.traffic_in_use()
    shares_addresses = any(customer.address_id for customer in instance.customers)
    flown = {kind.profile for kind in instance.drone_types_in_use() if kind.kind == "aerial"}
    on_ground = {truck.profile for truck in instance.trucks}
    on_ground |= {kind.profile for kind in instance.drone_types_in_use() if kind.kind != "aerial"}
    legs = 0
    for name, profile in in_use.items():
        has_table = shares_addresses or not isinstance(profile, StraightProfile | ManhattanProfile)
        has_flight_table = name in flown and bool(airspace.no_fly_zones)
        tables = has_flight_table + (has_table and (name in on_ground or not has_flight_table))
        tables += sum(bool(p.duration_s or p.matrix_id or p.fetch) for p in traffic.get(name, ()))
        places = _reached(instance, profile) if isinstance(profile, GraphProfile) else len(instance.places)
        legs += tables * places**2
    return BYTES_PER_LEG * legs


def _reached(instance: Instance, graph: GraphProfile) -> int:
    """A graph's table ends at the last place that an edge touches, or that shares an address."""
    nodes = {edge.from_ for edge in graph.edges} | {edge.to for edge in graph.edges}
    reached = 0
    for count, place in enumerate(instance.places, 1):
        if place.address in nodes:
            reached = count
        nodes.add(place.address)
    return reached
