import json
import os
import subprocess
from contextlib import contextmanager
from pathlib import Path

import httpx
import pytest

from benchmarks.service_rig import free_port, wait_for
from tandem.roads import quota
from tests.fake_engines import FakeEngines
from tests.roads.island_map import osrm_command, valhalla_command, write_map


@pytest.fixture
def fake(monkeypatch):
    """Engines named osrm, valhalla and google, all on one loopback server."""
    with FakeEngines() as server:
        monkeypatch.setenv("TANDEM_ENGINES", server.settings())
        monkeypatch.setattr(quota, "_ledgers", {})
        yield server


@pytest.fixture(scope="session")
def installed():
    """The folder of .ci/osrm."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    folder = Path(os.environ.get("TANDEM_TEST_OSRM_DIR") or cache / "tandem-osrm")
    if not ((folder / "installed").exists() and (folder / "wheels/valhalla").exists()):
        give_up = pytest.fail if os.environ.get("TANDEM_TEST_REQUIRE_ALL") == "1" else pytest.skip
        give_up("OSRM and Valhalla are not installed: run .ci/osrm")
    return folder


@pytest.fixture(scope="session")
def osrm_url(installed):
    """A real OSRM on loopback, with the map of central Helsinki that .ci/osrm prepares."""
    port = free_port()
    command = [installed / "wheels/osrm/bin/osrm-routed", "-a", "mld", "-i", "127.0.0.1", "-p", str(port)]
    with _serving([*command, installed / "map/Helsinki.osrm"], port) as url:
        yield url


@pytest.fixture
def helsinki(osrm_url, monkeypatch):
    """The real OSRM as the engines `city` and, with small tiles, `tiled`."""
    city = {"kind": "osrm", "url": osrm_url}
    monkeypatch.setenv("TANDEM_ENGINES", json.dumps({"city": city, "tiled": {**city, "tile": 7}}))
    return osrm_url


@pytest.fixture(scope="module", params=["osrm", "valhalla"])
def coast_engine(request, installed, tmp_path_factory):
    """The settings of a real engine of each kind, with the map of island_map.py."""
    folder, port = tmp_path_factory.mktemp("coast"), free_port()
    write_map(folder / "coast.osm.pbf")
    prepare = osrm_command if request.param == "osrm" else valhalla_command
    with _serving(prepare(installed / "wheels", folder, port), port) as url:
        yield {"kind": request.param, "url": url}


@contextmanager
def _serving(command, port):
    url = f"http://127.0.0.1:{port}"
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as server:
        try:
            wait_for(lambda: _answers(url), command[0].name)
            yield url
        finally:
            server.kill()


def _answers(url):
    try:
        return httpx.get(url, trust_env=False) is not None
    except httpx.TransportError:
        return False
