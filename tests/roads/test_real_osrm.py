"""Against a real OSRM with the map of central Helsinki (© OpenStreetMap contributors)."""

import json
import random
import subprocess

import httpx
import numpy as np
import pytest
from shapely import LineString, Point

import tandem
from benchmarks.service_rig import ROOT, TANDEM
from tandem.model import parse_instance
from tandem.roads import Roads, resolve
from tandem.travel.geometry import straight_m
from tests.fake_engines import stop

BRIEF = {"max_iterations": 3_000, "threads": 1, "seed": 1, "time_limit_s": 600}


def city(customers, engine="city", **fields):
    draw = random.Random(1).uniform
    points = [(24.95, 60.1675), *((draw(24.936, 24.953), draw(60.165, 60.178)) for _ in range(customers - 1))]
    return {
        "depots": [stop("depot", 24.9414, 60.1699)],
        "customers": [stop(f"c{i}", round(lon, 6), round(lat, 6)) for i, (lon, lat) in enumerate(points)],
        "trucks": [{"id": "van", "start": "depot"}],
        "profiles": {"road": {"source": "engine", "engine": engine}},
        **fields,
    }


def table(instance):
    return resolve(parse_instance(instance), Roads()).table("road")


def ask(url, service, points, query):
    coordinates = ";".join(f"{lon},{lat}" for lon, lat in points)
    return httpx.get(f"{url}/{service}/v1/driving/{coordinates}?{query}", trust_env=False).json()


def test_small_tiles_give_the_table_of_one_request(helsinki):
    instance = city(30, "tiled")
    points = [place.location.point for place in parse_instance(instance).places]
    whole = ask(helsinki, "table", points, "annotations=duration,distance")
    tiled = table(instance)
    for grid, key in zip(tiled, ("durations", "distances"), strict=True):
        assert grid == pytest.approx(np.nan_to_num(np.array(whole[key], dtype=float), nan=np.inf, posinf=np.inf))
    assert (tiled.seconds[0, 1], tiled.metres[0, 1]) == (133.4, 782.5)
    assert tiled.seconds[1, 0] != 133.4


def test_more_places_than_the_server_takes_at_once(helsinki):
    seconds = table(city(210)).seconds
    assert seconds[0, 1] == 133.4
    assert np.isfinite(seconds).mean() > 0.9


def test_the_largest_tile_makes_no_address_that_the_server_drops(helsinki, monkeypatch):
    engine = {"kind": "osrm", "url": helsinki, "tile": 400, "max_walk_m": 10_000, "retries": 0}
    monkeypatch.setenv("TANDEM_ENGINES", json.dumps({"city": engine}))
    assert table(city(399)).seconds[0, 1] == 133.4


def test_swapped_coordinates_are_refused_for_one_stop_or_all(helsinki):
    instance = city(3)
    places = [instance["customers"][1], *instance["depots"], *instance["customers"][::2]]
    for swapped, place in enumerate(places, start=1):
        place["location"] = {"lat": place["location"]["lon"], "lon": place["location"]["lat"]}
        with pytest.raises(tandem.InvalidInput, match=r"customers\[1\].location: 'c1' .* km .*swapped") as refusal:
            tandem.solve(instance, BRIEF)
        assert len(refusal.value.faults) == swapped


def test_the_geometry_is_as_long_as_the_drive(helsinki):
    plan = tandem.solve(city(1), BRIEF)
    corners = np.array([location.point for location in plan.routes[0].steps[1].geometry])
    assert corners[[0, -1]].tolist() == [[24.9414, 60.1699], [24.95, 60.1675]]
    on_road = corners[1:-1]
    assert straight_m(on_road[:-1], on_road[1:], True).sum() == pytest.approx(782.5, rel=0.01)


def test_drones_leave_from_points_on_the_road_and_the_plan_is_valid_input(helsinki, caplog):
    instance = city(
        12,
        trucks=[{"id": "van", "start": "depot", "drones": {"type": "quad", "count": 2}}],
        drone_types=[{"id": "quad"}],
        rules={"launch_at": ["en_route"]},
    )
    plan = tandem.solve(instance, BRIEF)
    where = {place.id: place.location.point for place in parse_instance(instance).places}
    halts, off_the_line = [step for step in plan.routes[0].steps if step.en_route], []
    for step in halts:
        ends = [where[step.en_route.from_], where[step.en_route.to]]
        road = ask(helsinki, "route", ends, "overview=full&geometries=geojson")["routes"][0]["geometry"]
        assert LineString(road["coordinates"]).distance(Point(step.location.point)) < 1e-9
        off_the_line.append(LineString(ends).distance(Point(step.location.point)))
    assert max(off_the_line) > 1e-4
    assert caplog.messages == []  # the search's objective is the checker's

    again = tandem.evaluate(instance, json.loads(plan.model_dump_json()))
    assert (again.violations, again.plan.routes) == ([], plan.routes)
    assert again.plan.summary.objective == plan.summary.objective


def test_the_command_line_uses_the_same_setting(helsinki, monkeypatch):
    def solve():
        command = [*TANDEM, "solve", "-", "--max-iterations", "100", "-q", "-o", "-"]
        return subprocess.run(command, input=json.dumps(city(4)), capture_output=True, text=True, cwd=ROOT)

    assert json.loads(solve().stdout)["routes"][0]["steps"][1]["geometry"]
    monkeypatch.setenv("TANDEM_ENGINES", json.dumps({"city": {"kind": "valhalla", "url": helsinki, "retries": 0}}))
    failed = solve()
    assert (failed.returncode, failed.stdout) == (2, "")
    assert "The road engine 'city'" in failed.stderr
    assert "Traceback" not in failed.stderr


def test_a_day_on_real_roads_is_planned_again_under_a_lock(helsinki):
    fleet = {
        "trucks": [{"id": "van", "start": "depot", "drones": {"type": "quad", "count": 1}}],
        "drone_types": [{"id": "quad"}],
        "rules": {"launch_at": ["depot", "en_route"]},
    }
    later = city(13, **fleet)
    earlier = {**later, "customers": later["customers"][:-1]}
    plan = tandem.solve(earlier, BRIEF | {"max_iterations": 30_000})
    lock_s = next(step.start_s for step in plan.routes[0].steps if step.en_route) + 1
    again = tandem.solve(later, BRIEF, initial_plan=json.loads(plan.model_dump_json()), locked_until_s=lock_s)

    past = [step for step in plan.routes[0].steps if step.start_s < lock_s]
    assert again.routes[0].steps[: len(past)] == past
    assert tandem.evaluate(later, json.loads(again.model_dump_json())).feasible
