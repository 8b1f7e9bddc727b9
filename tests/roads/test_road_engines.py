"""The adapters, against replies shaped by each engine's documentation."""

import json
import threading
import time
from types import SimpleNamespace

import numpy as np
import pytest

import tandem
from benchmarks.service_rig import free_port
from tandem.model import parse_instance
from tandem.roads import EngineUnavailable, Roads, Stopped, Waiter, quota, resolve
from tandem.roads.engines import line
from tandem.roads.engines.valhalla import decode_shape
from tandem.roads.settings import parse_engines
from tests.fake_engines import KEY, leg, stop, town

KINDS = ["osrm", "valhalla", "google"]
TABLES = ("/table/", "/sources_to_targets", "computeRouteMatrix")


def table(instance, roads=None):
    return resolve(parse_instance(instance), roads or Roads()).table("road")


def assert_true_table(instance):
    points = [(p["location"]["lon"], p["location"]["lat"]) for p in instance["depots"] + instance["customers"]]
    grid = np.array([[leg(a, b) for b in points] for a in points], dtype=float)
    np.testing.assert_allclose(table(instance), np.moveaxis(np.where(np.isnan(grid), np.inf, grid), 2, 0))


def faults(instance):
    with pytest.raises(tandem.InvalidInput) as refusal:
        table(instance)
    return dict(refusal.value.faults)


@pytest.mark.parametrize(("kind", "customers"), [("osrm", 102), ("valhalla", 52), ("google", 27)])
def test_tiles_join_into_seconds_and_metres_with_no_way_to_the_island(fake, kind, customers):
    instance = town(customers, kind)
    instance["customers"] += [stop("pier", 10.095, 50.02), stop("light", 10.099, 50.07)]
    instance["customers"].append({**instance["customers"][0], "id": "upstairs"})
    assert_true_table(instance)
    assert fake.count(*TABLES) >= 4


@pytest.mark.parametrize("kind", ["osrm", "valhalla"])
def test_a_tile_that_is_too_big_for_the_server_is_split(fake, kind):
    fake.max_cells = 20
    assert_true_table(town(11, kind))


def test_valhallas_verbose_reply_reads_the_same(fake):
    fake.verbose = True
    assert_true_table(town(3, "valhalla"))


def test_a_shape_that_valhalla_gave():
    corners = decode_shape("icowqBarhqn@Ak@GwH")
    assert corners.tolist() == [[24.941361, 60.170309], [24.941383, 60.17031], [24.941539, 60.170314]]


@pytest.mark.parametrize("kind", KINDS)
def test_a_swapped_stop_is_named(fake, kind):
    instance = town(5, kind)
    instance["customers"][3] = stop("bakery", 50.03, 10.02)
    ((path, message),) = faults(instance).items()
    assert path == "customers[3].location"
    assert "'bakery'" in message
    assert "swapped" in message


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("spread", [0.05, 0.005])
def test_when_all_are_swapped_there_is_no_plan_of_zero_length(fake, kind, spread):
    instance = town(0, kind, depots=[stop("depot", 50.0, 10.0)])
    instance["customers"] = [stop("a", 50.0 + spread, 10.0), stop("b", 50.0, 10.0 + spread)]
    assert list(faults(instance)) == ["depots[0].location", "customers[0].location", "customers[1].location"]


def test_a_failed_geocode_near_the_prime_meridian_is_sent_without_an_exponent(fake):
    instance = town(1, "osrm")
    instance["customers"] += [stop("null", 0, 0), stop("tiny", 1e-05, 50.0)]
    found = faults(instance)
    assert "failed geocode" in found["customers[1].location"]
    assert "714 km" in found["customers[2].location"]


@pytest.mark.parametrize("kind", ["osrm", "valhalla"])
def test_the_snapping_limit_is_the_operators_and_spares_what_only_drones_need(fake, monkeypatch, kind):
    instance = town(1, kind)
    instance["customers"].append(stop("cabin", 10.04, 50.11))
    assert "1,112 m" in faults(instance)["customers[1].location"]
    assert fake.count("sources_to_targets") + fake.count("/table/") <= 1  # no table is fetched in vain

    spared = {**instance, "sites": [stop("dock", 10.03, 50.12, uses=["dock"])]}
    spared["customers"] = [instance["customers"][0], stop("cabin", 10.04, 50.11, served_by="drone")]
    assert np.isfinite(table(spared).seconds[0]).tolist() == [True, False, True, False]

    monkeypatch.setenv("TANDEM_ENGINES", fake.settings(max_snap_m=1200))
    assert np.isfinite(table(instance).seconds).all()


@pytest.mark.parametrize("kind", KINDS)
def test_passing_failures_are_retried_after_growing_pauses(fake, monkeypatch, kind):
    pauses = []
    monkeypatch.setattr(line.Line, "_pause", lambda _, seconds: pauses.append(seconds))
    monkeypatch.setenv("TANDEM_ENGINES", fake.settings(retry_s=1))
    fake.script = [(503, b"busy", {}), (502, b"", {}), (500, {}, {}), (429, {}, {"Retry-After": "30"})]
    assert_true_table(town(2, kind))
    assert [low <= pause <= 1.25 * low for low, pause in zip((1, 2, 4, 30), pauses, strict=True)] == [True] * 4


def test_an_engine_that_is_down_is_named_but_its_address_is_not(monkeypatch):
    url = f"http://127.0.0.1:{free_port()}"
    monkeypatch.setenv("TANDEM_ENGINES", json.dumps({"city": {"kind": "osrm", "url": url, "retry_s": 0.001}}))
    with pytest.raises(EngineUnavailable) as failure:
        table(town(2, "city"))
    assert str(failure.value) == "The road engine 'city' is unavailable: no connection could be made (tried 5 times)."


def test_an_engine_that_hangs_times_out(fake, monkeypatch):
    monkeypatch.setenv("TANDEM_ENGINES", fake.settings(timeout_s=0.05, retries=1))
    fake.gate.clear()
    with pytest.raises(EngineUnavailable, match="tried 2 times"):
        table(town(2, "osrm"))


def test_a_wait_can_be_stopped(fake):
    fake.gate.clear()
    with pytest.raises(Stopped):
        table(town(2, "osrm"), Roads(Waiter(should_stop=lambda: bool(fake.asked))))


def test_the_clock_stands_still_during_a_wait(fake):
    fake.gate.clear()
    reports = []
    waiter = Waiter(on_wait=lambda seconds: (reports.append(seconds), seconds > 0.1 and fake.gate.set()))
    table(town(2, "osrm"), Roads(waiter))
    assert reports == sorted(reports)
    assert waiter.clock() <= time.monotonic() - reports[-1] + 1e-9 < time.monotonic() - 0.09


@pytest.mark.parametrize(
    ("kind", "reply", "words"),
    [
        ("osrm", (400, {"code": "InvalidValue", "message": "no such profile"}), "InvalidValue: no such profile"),
        ("osrm", (200, b"<html>"), "not one of osrm"),
        ("osrm", (302, b""), "HTTP 302"),
        ("osrm", (200, {"code": "Ok", "destinations": []}), "not one of osrm"),
        ("valhalla", (400, {"error_code": 154, "error": "Path distance exceeds the limit"}), "(code 154)"),
        ("google", (200, [{"status": {"code": 7, "message": "billing is off"}}]), "billing is off"),
        ("google", (403, {"error": {"status": "PERMISSION_DENIED", "message": f"{KEY} is bad"}}), ": … is bad"),
    ],
)
def test_a_refusal_or_a_strange_reply_is_an_error_and_is_not_retried(fake, kind, reply, words):
    fake.script = [(*reply, {"Location": f"{fake.url}/elsewhere"})]
    with pytest.raises(tandem.EngineError) as failure:
        table(town(2, kind))
    assert words in str(failure.value)
    assert (failure.value.code, len(fake.asked)) == ("engine_error", 1)


@pytest.mark.parametrize(
    "elements",
    [
        [{"status": {"code": 14}, "condition": "ROUTE_EXISTS", "duration": "1s"}],
        [{"status": {}, "condition": "ROUTE_EXISTS", "duration": "1s"}],
        [{"status": {}, "condition": "ROUTE_EXISTS"}, {"error": {"status": "RESOURCE_EXHAUSTED", "message": ""}}],
    ],
)
def test_googles_failed_or_missing_elements_are_asked_for_again(fake, elements):
    fake.script = [(200, elements, {})]
    assert_true_table(town(2, "google"))


@pytest.fixture
def pauses(fake, monkeypatch):
    """Each pause, with the number of requests before it. The quota's clock moves only by these pauses."""
    taken = []
    monkeypatch.setattr(line.Line, "_pause", lambda _, seconds: taken.append((seconds, len(fake.asked))))
    monkeypatch.setattr(quota, "time", SimpleNamespace(monotonic=lambda: sum(seconds for seconds, _ in taken)))
    monkeypatch.setenv("TANDEM_ENGINES", fake.settings(connections=1))
    return taken


def test_googles_quota_is_kept(fake, pauses):
    table(town(74, "google"))  # nine tiles of 625, and 3,000 a minute
    assert (pauses, len(fake.asked)) == ([(60, 4), (60, 8)], 9)


def test_googles_quota_is_kept_from_one_solve_to_the_next(fake, pauses):
    for seed in range(5):
        table(town(24, "google", seed))
    assert pauses == [(60, 4)]


@pytest.mark.parametrize(("settings", "requests"), [({"tile": 100}, 4), ({"cells_per_minute": 100}, 9)])
def test_no_request_passes_googles_size_or_a_minutes_quota(fake, pauses, monkeypatch, settings, requests):
    monkeypatch.setenv("TANDEM_ENGINES", fake.settings(connections=1, **settings))
    assert_true_table(town(29, "google"))
    assert len(fake.asked) == requests


@pytest.mark.parametrize("kind", ["osrm", "valhalla"])
def test_warnings_of_one_kind_are_counted_after_ten(fake, kind):
    instance = town(0, kind)
    instance["customers"] = [stop(f"hut{i}", 10.01 + i / 1000, 50.103) for i in range(13)]
    warnings = tandem.evaluate(instance, {}).plan.warnings
    assert [warning.code for warning in warnings] == ["place_moved"] * 11
    assert "3 more" in warnings[-1].message


def test_a_path_and_a_key_in_the_url_are_kept(fake, monkeypatch):
    monkeypatch.setenv("TANDEM_ENGINES", fake.settings(url=f"{fake.url}/maps/?api_key=k"))
    for kind in ("osrm", "valhalla"):
        table(town(2, kind))
    assert {(path[:6], path[-9:]) for path in fake.asked} == {("/maps/", "api_key=k")}


def test_abandoned_retries_end(fake, monkeypatch):
    monkeypatch.setenv("TANDEM_ENGINES", fake.settings(retry_s=600))
    fake.script = [(503, b"", {})]
    with pytest.raises(Stopped):
        table(town(2, "osrm"), Roads(Waiter(should_stop=lambda: not fake.script)))
    for thread in [thread for thread in threading.enumerate() if thread.name.endswith("(_work)")]:
        thread.join(30)
        assert not thread.is_alive()


def test_only_engines_that_the_operator_named_can_be_asked(fake, monkeypatch):
    assert "did you mean 'osrm'" in faults(town(1, "osmr"))["profiles.road.engine"]
    assert "its max_places is 100" in faults(town(100, "google"))["profiles.road.engine"]
    assert "no road engine" in faults(town(1, fake.url))["profiles.road.engine"]
    monkeypatch.delenv("TANDEM_ENGINES")
    assert "TANDEM_ENGINES names none" in faults(town(1, "osrm"))["profiles.road.engine"]
    assert fake.asked == []


@pytest.mark.parametrize(
    ("engine", "words"),
    [
        ({"kind": "osrm"}, "city.url: is required"),
        ({"kind": "valhalla", "url": "127.0.0.1:8002"}, "city.url: must look like http://"),
        ({"kind": "osrm", "url": "http://127.0.0.1:port"}, "city.url: must look like http://"),
        ({"kind": "here", "url": "http://127.0.0.1"}, "city.kind"),
        ({"kind": "osrm", "url": "http://127.0.0.1", "max_snap": 5}, "did you mean 'max_snap_m'"),
        ({"kind": "osrm", "url": "http://127.0.0.1", "api_key": "k"}, "city.api_key: is for google only"),
        ({"kind": "google", "url": "http://127.0.0.1"}, "city.api_key: is required"),
        ({"kind": "google", "url": "http://127.0.0.1", "api_key": "k", "cache_s": 60}, "terms forbid"),
        ("http://127.0.0.1", "an object for each engine"),
    ],
)
def test_a_wrong_setting_is_named(engine, words):
    with pytest.raises(ValueError, match=words):
        parse_engines(json.dumps({"city": engine}))
