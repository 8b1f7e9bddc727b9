import json
import os
import subprocess
from pathlib import Path

import httpx
import pytest

from benchmarks.service_rig import free_port, wait_for
from tests.fake_engines import FakeEngines


@pytest.fixture
def fake(monkeypatch):
    """Engines named osrm, valhalla and google, all on one loopback server."""
    with FakeEngines() as server:
        monkeypatch.setenv("TANDEM_ENGINES", server.settings())
        yield server


@pytest.fixture(scope="session")
def osrm_url():
    """A real OSRM on loopback, with the map of central Helsinki that .ci/osrm prepares."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    folder = Path(os.environ.get("TANDEM_TEST_OSRM_DIR") or cache / "tandem-osrm")
    if not (folder / "installed").exists():
        give_up = pytest.fail if os.environ.get("TANDEM_TEST_REQUIRE_ALL") == "1" else pytest.skip
        give_up("OSRM is not installed: run .ci/osrm")
    port = free_port()
    command = [folder / "wheels/osrm/bin/osrm-routed", "-a", "mld", "-i", "127.0.0.1", "-p", str(port), "-l", "ERROR"]
    url = f"http://127.0.0.1:{port}"
    with subprocess.Popen([*command, folder / "map/Helsinki.osrm"]) as server:
        try:
            wait_for(lambda: _answers(url), "OSRM")
            yield url
        finally:
            server.kill()


@pytest.fixture
def helsinki(osrm_url, monkeypatch):
    """The real OSRM as the engines `city` and, with small tiles, `tiled`."""
    city = {"kind": "osrm", "url": osrm_url}
    monkeypatch.setenv("TANDEM_ENGINES", json.dumps({"city": city, "tiled": {**city, "tile": 7}}))
    return osrm_url


def _answers(url):
    try:
        return httpx.get(url, trust_env=False) is not None
    except httpx.TransportError:
        return False
