"""A made-up coast as an OpenStreetMap file, and real OSRM and Valhalla servers for it on loopback.

Positions are metres east and north of the south-east corner of the mainland, whose streets end at the shore, east = 0.
"""

import json
import subprocess
import sys
from itertools import count, product

import osmium

from tandem.travel.frame import Frame

FRAME = Frame((10.1, 54.05))
GRIDS = {
    "mainland": (-2400, 0, 25, 100),
    "near island": (650, 500, 3, 100),
    "far island": (5000, 1000, 3, 100),
    "gated yard": (-1000, -90, 2, 20),
}
"""Street grids that do not join: (west, south, streets each way, metres between streets)."""


def place(name, east_m, north_m, **fields):
    return {"id": name, "location": FRAME.location(east_m, north_m).model_dump(exclude_none=True), **fields}


def write_map(path):
    nodes, ways, ids = [], [], count(1)
    for west, south, size, block_m in GRIDS.values():
        crossings = {cell: next(ids) for cell in product(range(size), repeat=2)}
        for (column, row), number in crossings.items():
            location = FRAME.location(west + column * block_m, south + row * block_m)
            nodes.append(osmium.osm.mutable.Node(id=number, location=location.point))
        for line in range(size):
            ways += [[crossings[line, at] for at in range(size)], [crossings[at, line] for at in range(size)]]
    with osmium.SimpleWriter(str(path)) as writer:
        for node in nodes:
            writer.add_node(node)
        for number, way in enumerate(ways, 1):
            writer.add_way(osmium.osm.mutable.Way(id=number, nodes=way, tags={"highway": "residential"}))


def osrm_command(wheels, folder, port):
    """Prepares the map in the folder with OSRM's default settings, and returns the command that serves it."""
    tools, prepared = wheels / "osrm/bin", folder / "coast.osrm"
    _run(tools / "osrm-extract", "-p", wheels / "osrm/share/profiles/car.lua", folder / "coast.osm.pbf")
    _run(tools / "osrm-partition", prepared)
    _run(tools / "osrm-customize", prepared)
    return [tools / "osrm-routed", "-a", "mld", "-i", "127.0.0.1", "-p", str(port), prepared]


def valhalla_command(wheels, folder, port):
    """Likewise for Valhalla, whose inner sockets are put in the folder too."""
    tools, settings = wheels / "valhalla/bin", folder / "valhalla.json"
    defaults = _run(sys.executable, wheels / "valhalla/valhalla_build_config.py")
    config = json.loads(
        defaults.replace("ipc:///tmp/", f"ipc://{folder}/").replace("/data/valhalla", f"{folder}/tiles")
    )
    config["httpd"]["service"]["listen"] = f"tcp://127.0.0.1:{port}"
    settings.write_text(json.dumps(config))
    _run(tools / "valhalla_build_tiles", "-c", settings, folder / "coast.osm.pbf")
    return [tools / "valhalla_service", settings, "1"]


def _run(*command):
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout
