"""What en-route points and more drones gain on Lan's scenarios, against the best truck-only plan found here."""

import argparse
from itertools import product
from statistics import mean

import tandem
from tandem.generate.windows import CUSTOMER_COUNTS, SIDES_MILES, lan

POINTS_PER_LEG = (0, 1, 2, 3)
DRONES = (1, 2, 3)


def makespan_s(instance: tandem.Instance, options: dict[str, float]) -> float:
    """The makespan of a plan that serves everyone; a partial plan would not compare."""
    summary = tandem.solve(instance, options).summary
    assert summary is not None
    if summary.unassigned:
        raise SystemExit(f"{instance.name}: {summary.unassigned} customers were left out; raise --time-limit")
    return summary.makespan_s


def rows(side_miles: float, instances: int, options: dict[str, float]) -> list[str]:
    """One row for each number of drones: mean savings over the days of one area."""
    days = [
        {"side_miles": side_miles, "customers": customers, "seed": 1000 * customers + number}
        for customers, number in product(CUSTOMER_COUNTS, range(instances))
    ]
    alone_s = [makespan_s(lan(**day, drones=0, points_per_leg=0), options) for day in days]

    def saving(drones: int, points: int) -> float:
        together_s = (makespan_s(lan(**day, drones=drones, points_per_leg=points), options) for day in days)
        return mean(1 - together / alone for together, alone in zip(together_s, alone_s, strict=True))

    start = f"| {side_miles:g} miles | {mean(alone_s) / 60:.1f} min"
    return [f"{start} | {n} | {' | '.join(f'{saving(n, k):.1%}' for k in POINTS_PER_LEG)} |" for n in DRONES]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=0.8, help="seconds for each of 117 solves per instance")
    parser.add_argument("--instances", type=int, default=1, help="for each area and number of customers")
    parser.add_argument("--seed", type=int, default=0, help="of the search")
    args = parser.parse_args()
    options = {"time_limit_s": args.time_limit, "seed": args.seed}
    tandem.warm_up()
    print(f"| Side | Truck only | Drones | {' | '.join(f'{k} per leg' for k in POINTS_PER_LEG)} |")
    print("|---" * (3 + len(POINTS_PER_LEG)) + "|")
    for side_miles in SIDES_MILES:
        print("\n".join(rows(side_miles, args.instances, options)), flush=True)
    sizes = ", ".join(map(str, CUSTOMER_COUNTS))
    print(f"\nMean share of the makespan saved, over {args.instances} day(s) each of {sizes} customers.")
    print(f"Every solve, the truck-only ones too, had {args.time_limit:g} s.")


if __name__ == "__main__":
    main()
