"""Time the proofs of `exact`: python benchmarks/exact.py [FOLDER ...] [--lan SEEDS] [--match GLOB].

A folder holds instances as JSON files. The exit status is 1 if a case is not proven within its limit.
"""

import argparse
import json
import statistics
import sys
from pathlib import Path

import tandem
from tandem.generate import lan
from tandem.model import Instance, parse_instance

FILE_TARGET_S = 60.0
LAN_TARGET_S = 30.0
"""For six customers and one point on each leg."""


def measure(title: str, cases: dict[str, Instance], limit_s: float, threads: int) -> bool:
    """Print a line for each case and one for the set, and say whether all were proven."""
    seconds, proven = [], 0
    for name, instance in cases.items():
        summary = tandem.solve(instance, {"method": "exact", "time_limit_s": limit_s, "threads": threads}).summary
        assert summary is not None
        assert summary.seconds is not None
        gap = "no bound" if summary.gap is None else f"gap {summary.gap:.2%}"
        print(
            f"{name:32} {summary.objective:14.4f}  {summary.outcome:8}  {gap:11} {summary.seconds:6.1f} s", flush=True
        )
        seconds.append(summary.seconds)
        proven += summary.outcome == "optimal"
    times = f"mean {statistics.mean(seconds):.1f} s, longest {max(seconds):.1f} s"
    print(f"{title}: {proven} of {len(cases)} proven within {limit_s:g} s; {times}", flush=True)
    return proven == len(cases)


def main() -> int:
    """Run the sets that the command line names."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, metavar="FOLDER")
    parser.add_argument("--match", default="*", metavar="GLOB", help="only the files with such a name")
    parser.add_argument("--lan", type=int, default=0, metavar="SEEDS", help="also this many of Lan's cases")
    parser.add_argument("--time-limit", type=float, metavar="S", help="in place of the targets")
    parser.add_argument("--threads", type=int, default=2)
    arguments = parser.parse_args()

    sets = []
    for folder in arguments.folders:
        if not (paths := sorted(folder.glob(f"{arguments.match}.json"))):
            parser.error(f"no file in {folder} matches {arguments.match}.json")
        cases = {path.stem: parse_instance(json.loads(path.read_bytes())) for path in paths}
        sets.append((folder.name, cases, FILE_TARGET_S))
    if arguments.lan:
        cases = {f"lan-{seed}": lan(customers=6, points_per_leg=1, seed=seed) for seed in range(arguments.lan)}
        sets.append(("lan", cases, LAN_TARGET_S))
    if not sets:
        parser.error("give a folder or --lan")
    tandem.warm_up()
    held = [measure(title, cases, arguments.time_limit or limit_s, arguments.threads) for title, cases, limit_s in sets]
    return 0 if all(held) else 1


if __name__ == "__main__":
    sys.exit(main())
