"""A small day on the globe, for the tests of exports."""

import tandem
from tandem.model import parse_instance
from tests.builders import plan, route, sortie, window

AIRFIELD = [(10.004, 49.999), (10.006, 49.999), (10.006, 50.003), (10.004, 50.003)]


def at(name, lon, lat, **fields):
    return {"id": name, "location": {"lat": lat, "lon": lon}, **fields}


def zone(name, corners):
    return {"id": name, "polygon": [{"lat": lat, "lon": lon} for lon, lat in corners]}


def day(farm="farm", **drone):
    """The van serves the shop. The drone must go round the airfield to the farm. Nobody can carry the piano."""
    return {
        "start_time": "2030-05-17T08:00:00+02:00",
        "depots": [at("depot", 10, 50)],
        "customers": [
            at("shop", 10, 49.99, demand=2, service_s=60, time_windows=[window(3600, 5400)]),
            at(farm, 10.01, 50, demand=1.5, service_s=30, served_by="drone"),
            at("piano", 9.99, 50, demand=500),
        ],
        "trucks": [{"id": "van", "start": "depot", "capacity": 100, "drones": {"type": "quad", "count": 1}}],
        "drone_types": [{"id": "quad", "capacity": 2, **drone}],
        "airspace": {"no_fly_zones": [zone("airfield", AIRFIELD), zone("far", [(11, 50), (11, 51), (12, 50)])]},
    }


def day_plan(farm="farm"):
    flight = sortie("s1", "serve farm")
    flight["steps"][1] |= {"place": farm, "via": zone("", AIRFIELD[:2])["polygon"]}
    tour = route("start depot, launch depot s1, serve shop, recover shop s1, end depot")
    return plan(tour, flight, unassigned="piano")


def timed(instance, draft):
    """An instance and a plan that the checker has passed."""
    evaluation = tandem.evaluate(instance, draft)
    assert evaluation.violations == []
    return parse_instance(instance), evaluation.plan
