"""Plans on an engine's roads: their geometry and their en-route points."""

import json
import time

import pytest

import tandem
from tandem.methods import METHODS, Method
from tandem.model import Feature, parse_plan
from tandem.task import Result
from tests.fake_engines import METRES_PER_LAT, METRES_PER_LON, stop, town

BRIEF = {"max_iterations": 2_000, "threads": 1, "seed": 1, "time_limit_s": 600}
DRONE = {
    "trucks": [{"id": "van", "start": "depot", "drones": {"type": "quad", "count": 1}}],
    "drone_types": [{"id": "quad"}],
    "rules": {"launch_at": ["en_route"]},
}
ROUTES = ("/route",)


def points(locations):
    return [pytest.approx(location.point, abs=2e-5) for location in locations]


def corner_plan():
    """To `far` the road runs 2 km east and then 2 km north. The drone leaves at the corner."""
    lon, lat = 10.04 + 2000 / METRES_PER_LON, 50.05 + 2000 / METRES_PER_LAT
    on_leg = {"from": "depot", "to": "far"}
    steps = [
        {"action": "start", "place": "depot"},
        {"action": "launch", "en_route": {**on_leg, "fraction": 0.5}, "sortie": "s"},
        {"action": "recover", "en_route": {**on_leg, "fraction": 0.75}, "sortie": "s"},
        {"action": "serve", "place": "far"},
        {"action": "end", "place": "depot"},
    ]
    flight = [{"action": "takeoff"}, {"action": "serve", "place": "near"}, {"action": "land"}]
    plan = {"routes": [{"truck": "van", "steps": steps}], "sorties": [{"id": "s", "base": "van", "steps": flight}]}
    return [stop("far", lon, lat), stop("near", lon, 50.05 - 900 / METRES_PER_LAT)], plan


@pytest.mark.parametrize("kind", ["osrm", "valhalla"])
def test_en_route_points_and_geometry_follow_the_road(fake, kind):
    customers, plan = corner_plan()
    evaluation = tandem.evaluate({**town(0, kind, **DRONE), "customers": customers}, plan)
    assert evaluation.violations == []
    (lon, lat), depot = evaluation.plan.routes[0].steps[3].location.point, (10.04, 50.05)
    corner, halfway_up = (lon, 50.05), (lon, (50.05 + lat) / 2)
    start, launch, recover, serve, end = evaluation.plan.routes[0].steps
    assert [corner, halfway_up] == points([launch.location, recover.location])
    assert evaluation.plan.sorties[0].distance_m == pytest.approx(900 + 1900, abs=2)
    assert start.geometry == []
    for step, origin, target in [
        (launch, depot, corner),
        (recover, corner, halfway_up),
        (serve, halfway_up, (lon, lat)),
    ]:
        assert [origin, target] == points([step.geometry[0], step.geometry[-1]])
    assert (10.04, lat) in points(end.geometry)


def test_the_point_lies_on_the_road_of_the_trucks_own_profile(fake):
    customers, plan = corner_plan()
    instance = {**town(0, "osrm", **DRONE), "customers": customers}
    instance["profiles"]["plain"] = {"source": "straight", "speed_mps": 10}
    instance["trucks"] = [*instance["trucks"], {**instance["trucks"][0], "id": "bike", "profile": "plain"}]
    drawn = tandem.evaluate(instance, plan).plan
    drawn.routes[0].truck = drawn.sorties[0].base = "bike"
    steps = tandem.evaluate(instance, drawn).plan.routes[0].steps
    assert steps[1].location.lat == pytest.approx(50.05 + 1000 / METRES_PER_LAT)
    assert [step.geometry for step in steps] == [[]] * 5


def test_trucks_on_different_profiles_get_their_own_points_in_the_search(fake, caplog):
    instance = town(14, "osrm", **DRONE)
    instance["profiles"]["plain"] = {"source": "straight", "speed_mps": 7}
    instance["trucks"] = [*instance["trucks"], {**instance["trucks"][0], "id": "bike", "profile": "plain"}]
    plan = tandem.solve(instance, BRIEF)
    assert {sortie.base for sortie in plan.sorties} == {"van", "bike"}
    assert caplog.messages == []  # the search's objective is the checker's


def test_with_many_places_only_likely_legs_are_fetched(fake, caplog):
    plan = tandem.solve(town(60, "osrm", **DRONE), BRIEF)
    assert plan.sorties
    assert (plan.unassigned, caplog.messages) == ([], [])
    assert fake.count(*ROUTES) < 61 * 60 / 3


def test_a_plan_that_makes_no_sense_is_still_evaluated(fake):
    customers, plan = corner_plan()
    steps = plan["routes"][0]["steps"]
    steps[1]["en_route"]["to"], steps[2]["en_route"]["to"], steps[3]["place"] = "nowhere", "island", None
    instance = {**town(0, "osrm", **DRONE), "customers": [*customers, stop("island", 10.095, 50.05)]}
    assert {"unknown_id", "en_route"} <= {violation.code for violation in tandem.evaluate(instance, plan).violations}


def test_a_customer_with_no_way_is_flown_to_or_unassigned(fake):
    instance = town(2, "osrm")
    instance["customers"].append(stop("island", 10.095, 50.05))
    (left_out,) = tandem.solve(instance, BRIEF).unassigned
    assert (left_out.customer, left_out.reasons[0].code) == ("island", "unreachable")
    assert tandem.solve({**instance, **DRONE, "rules": {}}, BRIEF).unassigned == []


def test_google_gives_times_and_a_warning_but_no_shapes(fake):
    plan = tandem.solve(town(3, "google"), BRIEF)
    assert [warning.code for warning in plan.warnings] == ["provider_terms"]
    assert "geometry" not in plan.model_dump_json()
    with pytest.raises(tandem.UnsupportedFeature, match=r"rules.launch_at: en_route needs the shapes"):
        tandem.solve(town(3, "google", **DRONE), BRIEF)


def test_a_frontier_pays_for_one_table_and_draws_every_plan(fake):
    found = tandem.frontier({**town(5, "valhalla", **DRONE), "rules": {}}, {**BRIEF, "max_iterations": 200})
    assert len(found.points) > 1
    assert fake.count("/sources_to_targets") == 1
    assert all(any(step.geometry for step in point.plan.routes[0].steps) for point in found.points)


@pytest.fixture
def scripted(monkeypatch):
    """A method that knows only matrices. It calls `scripted.then`, and serves the customers in order."""
    features = frozenset({Feature.MATRIX_PROFILE, Feature.MAKESPAN_OBJECTIVE})
    monkeypatch.setitem(METHODS, "in_order", Method("in_order", "", features, f"{__name__}:in_order"))
    return in_order


def in_order(task):
    in_order.then(task)
    steps = [{"action": "serve", "place": customer.id} for customer in task.instance.customers]
    steps = [{"action": "start", "place": "depot"}, *steps, {"action": "end", "place": "depot"}]
    return Result(parse_plan({"routes": [{"truck": "van", "steps": steps}]}))


def test_the_time_limit_starts_once_the_engine_has_answered(fake, scripted):
    answered, deadlines = [], []
    scripted.then = lambda task: deadlines.append(task.deadline)

    def let_it_answer():
        if fake.asked and not answered:
            answered.append(time.monotonic())
            fake.gate.set()

    fake.gate.clear()
    tandem.solve(town(0, "osrm"), {"method": "in_order", "time_limit_s": 5}, should_stop=let_it_answer)
    assert deadlines[0] >= answered[0] + 5


def test_an_engine_that_fails_after_the_search_costs_only_the_geometry(fake, scripted):
    scripted.then = lambda _: fake.script.extend([(503, b"", {})] * 100)
    plan = tandem.solve(town(3, "osrm"), {"method": "in_order"})
    assert (plan.summary.outcome, [warning.code for warning in plan.warnings]) == ("feasible", ["geometry_missing"])


def test_a_plan_that_was_stopped_early_still_gets_its_geometry(fake, scripted):
    stopped = []
    scripted.then = stopped.append
    plan = tandem.solve(town(3, "osrm"), {"method": "in_order"}, should_stop=lambda: bool(stopped))
    assert all(step.geometry for step in plan.routes[0].steps[1:])


def test_stored_matrices_are_the_services():
    with pytest.raises(
        tandem.InvalidInput, match=r"profiles.road.matrix_id: stored matrices exist only in the service"
    ):
        tandem.solve(town(1, "", profiles={"road": {"source": "matrix", "matrix_id": "mat_1"}}), BRIEF)


def test_a_wrong_setting_matters_only_to_instances_that_use_an_engine(monkeypatch):
    monkeypatch.setenv("TANDEM_ENGINES", json.dumps({"city": {"kind": "osrm"}}))
    assert tandem.solve(town(1, "", profiles={}), BRIEF).routes
    with pytest.raises(tandem.EngineError, match=r"TANDEM_ENGINES: city.url: is required"):
        tandem.solve(town(1, "city"), BRIEF)


def test_exact_proves_a_plan_with_en_route_points_on_the_road(fake, caplog):
    instance = town(2, "osrm", **DRONE)
    proven = tandem.solve(instance, {**BRIEF, "method": "exact"})
    assert (proven.summary.outcome, bool(proven.sorties), caplog.messages) == ("optimal", True, [])
    assert proven.summary.objective <= tandem.solve(instance, BRIEF).summary.objective + 1e-6
