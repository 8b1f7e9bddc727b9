"""Time the preparation of flights round no-fly zones: python benchmarks/airspace.py [--places N] [--zones N]."""

import argparse
import resource
import time

import numpy as np

from tandem.model import Instance, Location, parse_instance
from tandem.travel import Travel

TARGET_S = 3.0
"""For 1,000 places and 50 zones."""
SIDE_DEGREES = np.array([0.3, 0.2])
SOUTH_WEST = np.array([8.4, 47.3])


def windy_city(places: int, zones: int, corners: int, seed: int) -> Instance:
    """Places and ragged, partly overlapping zones, scattered over a square of about 22 km."""
    rng = np.random.default_rng(seed)

    def at(share: np.ndarray) -> Location:
        return Location.at(tuple((SOUTH_WEST + share * SIDE_DEGREES).tolist()), geographic=True)

    def polygon() -> list[Location]:
        angles = (np.arange(corners) + rng.uniform(0, 0.9, corners)) * 2 * np.pi / corners
        radii = rng.uniform(0.02, 0.05) * rng.uniform(0.6, 1, (corners, 1))
        return [at(corner) for corner in rng.random(2) + radii * np.column_stack([np.cos(angles), np.sin(angles)])]

    depot, *customers = ({"id": f"p{n}", "location": at(rng.random(2))} for n in range(places))
    return parse_instance(
        {
            "depots": [depot],
            "customers": customers,
            "trucks": [{"id": "van", "start": depot["id"], "drones": {"type": "quad", "count": 1}}],
            "drone_types": [{"id": "quad"}],
            "airspace": {
                "no_fly_zones": [{"id": f"z{n}", "polygon": polygon()} for n in range(zones)],
                "wind": {"speed_mps": 6, "from_deg": 240},
            },
        }
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--places", type=int, default=1000)
    parser.add_argument("--zones", type=int, default=50)
    parser.add_argument("--corners", type=int, default=12, help="of each zone")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    instance = windy_city(args.places, args.zones, args.corners, args.seed)
    started = time.perf_counter()
    detours = Travel(instance).detours(instance.drone_types[0])
    assert detours is not None
    flyable = np.isfinite(detours.table.seconds).mean()
    table_s = time.perf_counter() - started
    _ = detours.from_corner_s, detours.to_corner_s
    all_s = time.perf_counter() - started
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print("| Places | Zones | Corners to turn at | Pairs with a way | Table | With en-route tables | Peak memory |")
    print("|---|---|---|---|---|---|---|")
    print(
        f"| {args.places:,} | {args.zones} | {len(detours.corners):,} | {flyable:.0%} "
        f"| {table_s:.2f} s | {all_s:.2f} s | {peak_mb:.0f} MB |"
    )
    print(f"\nThe target for 1,000 places and 50 zones is {TARGET_S:g} s.")


if __name__ == "__main__":
    main()
