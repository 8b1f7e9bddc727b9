"""The viewer under an operator's keys and tile server, and from the command line."""

import io
import json
import re
import zipfile
from importlib.resources import files

import pytest

from benchmarks.service_rig import Receiver, Rig, wait_for
from tandem_app.settings import SetupError, load_settings
from tests.fake_engines import FakeEngines, town

FARGO = files("tandem") / "examples" / "fargo.json"


@pytest.fixture
def rig(tmp_path):
    with Rig(tmp_path) as rig:
        yield rig


def test_googles_road_times_are_not_shown_on_tiles(viewer, rig):
    tiles, engines = rig.enter_context(Receiver(404)), rig.enter_context(FakeEngines())
    tile_url = f"http://127.0.0.1:{tiles.server_port}/{{z}}/{{x}}/{{y}}.png"
    viewer.visit(rig.serve(tile_url=tile_url, tile_attribution="Mappers", engines=engines.settings()).url)
    viewer.drop({"day.json": town(3, "google")})
    assert "Mappers" in viewer.text(".leaflet-control-attribution")
    viewer.solve(compare=False)
    assert "Mappers" not in viewer.text(".leaflet-control-attribution")


def test_a_key_is_asked_for_and_kept_from_the_tile_server(viewer, rig):
    key = rig.run("keys", "create").stdout.strip()
    tiles = rig.enter_context(Receiver(404))
    tile_url = f"http://127.0.0.1:{tiles.server_port}/{{z}}/{{x}}/{{y}}.png"
    page = viewer.page
    page.goto(rig.serve(tile_url=tile_url, tile_attribution="© <b>Mappers</b>").url)
    page.fill("#key", "wrong")
    page.press("#key", "Enter")
    page.wait_for_selector("#key-complaint:has-text('unknown or revoked')")
    page.fill("#key", f" {key} ")
    page.press("#key", "Enter")
    viewer.pick("fargo")
    viewer.solve()
    page.reload()
    viewer.settle()
    assert b"C10" in viewer.download("plan.csv")
    assert "© <b>Mappers</b>" in viewer.text(".leaflet-control-attribution")
    assert re.fullmatch(r"/\d+/\d+/\d+\.png", wait_for(lambda: tiles.calls, "a request for a tile")[0].path)
    assert key not in repr([tiles.calls, viewer.requests])


@pytest.mark.parametrize(
    "url", ["tiles.example.com/{z}/{x}/{y}", "https://tiles.example.com/", "https://a.example.com/{z}/{x}/{y}?k={key}"]
)
def test_a_tile_address_that_cannot_work_is_refused(monkeypatch, url):
    monkeypatch.setenv("TANDEM_TILE_URL", url)
    with pytest.raises(SetupError, match="TANDEM_TILE_URL: must be like"):
        load_settings()


def test_solve_writes_a_page_that_needs_nothing_else(viewer, rig):
    flags = ["--max-iterations", 2000, "--time-limit", 600, "--compare-truck-only"]
    solved = rig.run("solve", FARGO, *flags, "-o", "plan.json", "--html", "plan.html")
    assert solved.returncode == 0, solved.stderr
    viewer.page.goto((rig.folder / "plan.html").as_uri())
    assert viewer.text("#saving") == solved.stdout.splitlines()[-1]
    plan = json.loads((rig.folder / "plan.json").read_text())
    assert json.loads(viewer.download("plan.json")) == plan
    assert json.loads(viewer.download("plan.geojson"))["type"] == "FeatureCollection"
    assert len(zipfile.ZipFile(io.BytesIO(viewer.download("missions.zip"))).namelist()) == len(plan["sorties"])
    assert viewer.requests == []


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [(["--html", "nowhere/plan.html"], "there is no folder"), (["--html", "x", "-o", "./x"], "same file as --output")],
)
def test_a_page_that_cannot_be_written_is_refused_before_solving(rig, flags, complaint):
    refused = rig.run("solve", FARGO, *flags)
    assert (refused.returncode, refused.stdout) == (2, "")
    assert complaint in refused.stderr


def test_the_demo_ends_with_the_address_of_its_page(viewer, rig):
    demo = rig.run("demo")
    assert demo.returncode == 0, demo.stderr
    assert demo.stderr.split()[-1] == (rig.folder / "tandem-demo.html").as_uri()
    viewer.page.goto(demo.stderr.split()[-1])
    assert viewer.text("#saving") in demo.stdout.splitlines()
    assert viewer.pixel("van")
