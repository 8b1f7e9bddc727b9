"""What en-route points and more drones gain on Lan's scenarios, against the best truck-only plan found here."""

import argparse
from itertools import product
from statistics import mean
from typing import Any

import tandem
from tandem.generate.windows import CUSTOMER_COUNTS, SIDES_MILES, lan

POINTS_PER_LEG = (0, 1, 2, 3)
DRONES = (1, 2, 3)
TRUCK_ONLY = (0, 0)

Setting = tuple[int, int]
"""Drones, and points per leg."""


def solved(day: dict[str, Any], setting: Setting, start: tandem.Plan | None, options: dict[str, Any]) -> tandem.Plan:
    """A plan that serves everyone; a partial plan would not compare."""
    instance = lan(**day, drones=setting[0], points_per_leg=setting[1])
    plan = tandem.solve(instance, options, initial_plan=start)
    if plan.unassigned:
        raise SystemExit(f"{instance.name}: {len(plan.unassigned)} customers were left out; raise --time-limit")
    return plan


def makespans_s(day: dict[str, Any], options: dict[str, Any]) -> dict[Setting, float]:
    """Each setting starts from the best plan so far that it allows, since the gains are as small as a run's scatter."""
    plans = {TRUCK_ONLY: solved(day, TRUCK_ONLY, None, options)}
    for drones, points in product(DRONES, POINTS_PER_LEG):
        allowed = [plan for (d, k), plan in plans.items() if d <= drones and (points + 1) % (k + 1) == 0]
        plans[drones, points] = solved(day, (drones, points), min(allowed, key=makespan_s), options)
    return {setting: makespan_s(plan) for setting, plan in plans.items()}


def makespan_s(plan: tandem.Plan) -> float:
    assert plan.summary is not None
    return plan.summary.makespan_s


def rows(side_miles: float, instances: int, options: dict[str, Any]) -> list[str]:
    """One row for each number of drones: mean savings over the days of one area."""
    days = [
        makespans_s({"side_miles": side_miles, "customers": customers, "seed": 1000 * customers + number}, options)
        for customers, number in product(CUSTOMER_COUNTS, range(instances))
    ]

    def saving(drones: int, points: int) -> float:
        return mean(1 - day[drones, points] / day[TRUCK_ONLY] for day in days)

    start = f"| {side_miles:g} miles | {mean(day[TRUCK_ONLY] for day in days) / 60:.1f} min"
    return [f"{start} | {n} | {' | '.join(f'{saving(n, k):.1%}' for k in POINTS_PER_LEG)} |" for n in DRONES]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=0.8, help="seconds for each of 117 solves per instance")
    parser.add_argument("--instances", type=int, default=1, help="for each area and number of customers")
    parser.add_argument("--seed", type=int, default=0, help="of the search")
    args = parser.parse_args()
    options = {"method": "search", "time_limit_s": args.time_limit, "seed": args.seed}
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
