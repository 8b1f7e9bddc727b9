"""The LP heuristics, and the integer program under them."""

import math
from itertools import combinations, permutations

import pytest

from tandem.baselines.common import parameters_of
from tandem.baselines.lan.engine import Engine
from tandem.baselines.lan.problem import Flight, Problem
from tandem.generate import lan
from tandem.model import Options, parse_instance
from tandem.travel import Travel
from tests.baselines.running import LP, driven, solved, warnings
from tests.baselines.test_baselines_on_random_instances import lan_instance
from tests.builders import instance, place

UNBOUNDED = {"max_iterations": None}


def flights_through(customers, first, last):
    """Every way for one drone to serve these customers in turn, between two points."""
    if not customers:
        yield []
    for launch, recover in combinations(range(first, last + 1), 2) if customers else ():
        for later in flights_through(customers[1:], recover, last):
            yield [Flight(0, launch, recover, customers[0]), *later]


def brute_force_s(problem):
    engine, best_s = Engine(problem, parameters_of(Options()), 0), math.inf
    for order in permutations(problem.on_tour):
        for count in range(len(order) + 1):
            bare, flown = problem.solution([problem.start, *order[:count], problem.end]), order[count:]
            if all(problem.flyable[customer] for customer in flown):
                for flights in flights_through(flown, 0, (count + 1) * bare.parts):
                    best_s = min(best_s, engine.with_holds(problem.solution(bare.route, flights))[1])
    return best_s


def test_on_all_arcs_the_integer_program_finds_what_brute_force_does():
    compared = 0
    for seed in range(30):
        day = lan_instance(seed, 3, 1)
        problem = Problem(Travel(parse_instance(day)))
        if problem.on_tour == problem.customers and math.isfinite(best_s := brute_force_s(problem)):
            found = solved(day, "granular", parameters={"arc_share": 1}, **UNBOUNDED)
            assert (seed, found.summary.makespan_s, warnings(found)) == (seed, pytest.approx(best_s, rel=1e-3), [])
            compared += 1
    assert compared > 15


def test_relaxing_the_truck_first_never_flies_and_the_better_order_is_kept():
    day = lan(customers=3, points_per_leg=1)
    truck, drone, both = (
        solved(day, "relax_and_fix", parameters={"relax_first": first}, **UNBOUNDED).summary
        for first in ("truck", "drone", "both")
    )
    assert (truck.sorties, truck.makespan_s) == (0, pytest.approx(solved(day, "savings").summary.makespan_s))
    assert both.makespan_s == drone.makespan_s < truck.makespan_s


@pytest.mark.parametrize("method", ["granular", "granular_relax_and_fix"])
def test_long_arcs_are_left_out(method):
    pairs = [place("a", 0, 900), place("b", 0, 1000), place("c", 900, 0), place("d", 1000, 0)]
    day = instance([{**customer, "served_by": "truck"} for customer in pairs])
    assert warnings(solved(day, method, parameters={"arc_share": 0.3}, **UNBOUNDED)) == ["starting_plan"]
    assert driven(solved(day, method, parameters={"arc_share": 0.5}, **UNBOUNDED)) in (list("bacd"), list("dcab"))


def test_rounding_that_fails_says_so_and_returns_the_starting_plan():
    day = lan(customers=4, points_per_leg=1)
    found = solved(day, "lp_rounding")
    assert warnings(found) == ["starting_plan"]
    assert found.summary.makespan_s == pytest.approx(solved(day, "savings").summary.makespan_s)


def test_rounding_fixes_its_share_in_each_round():
    day = instance([place("c", 1000, 0, served_by="truck")])  # three arcs, and a last solve to confirm
    quick, slow = (solved(day, "lp_rounding", parameters={"rounding_share": share}) for share in (1, 0.25))
    assert (quick.summary.iterations, slow.summary.iterations, warnings(slow)) == (2, 4, [])


@pytest.mark.parametrize("method", LP)
def test_a_model_too_large_to_solve_is_not_built(method):
    found = solved(lan(customers=60), method)
    assert (warnings(found), found.unassigned) == (["starting_plan"], [])
    assert "variables" in found.warnings[0].message
