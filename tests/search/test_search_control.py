"""Repeating, reporting and stopping."""

import random

import pytest

import tandem
from tests.builders import instance, place
from tests.search.searching import solved


def town(size):
    draw = random.Random(size)
    return instance([place(f"c{i}", draw.uniform(0, 9000), draw.uniform(0, 9000)) for i in range(size)])


@pytest.mark.parametrize(("size", "threads"), [(40, 1), (40, 2), (200, 3)])
def test_a_seed_and_a_count_of_iterations_repeat_exactly(size, threads):
    first, again, other = (solved(town(size), 30_000, seed=seed, threads=threads) for seed in (5, 5, 6))

    assert (first.routes, first.sorties) == (again.routes, again.sorties)
    assert first.routes != other.routes
    assert first.summary.iterations == 30_000


def test_more_iterations_improve_on_the_first_plan():
    first, later = (solved(town(40), iterations).summary.objective for iterations in (0, 20_000))

    assert later < 0.75 * first


def test_plans_are_reported_as_they_improve_and_the_search_stops_on_request():
    seen = []
    options = {"method": "search", "max_iterations": 10**12, "time_limit_s": 86_400}
    plan = tandem.solve(town(60), options, on_best=seen.append, should_stop=lambda: len(seen) == 2)

    assert seen[0].summary.objective > seen[1].summary.objective >= plan.summary.objective
    assert plan.unassigned == []


def test_a_time_limit_too_short_for_any_search_still_gives_a_valid_plan():
    day = town(1000)
    plan = tandem.solve(day, {"method": "search", "time_limit_s": 1e-9})

    assert plan.summary.iterations == 0
    assert {violation.code for violation in tandem.evaluate(day, plan).violations} <= {"customer_missing"}


def test_an_error_in_a_callback_ends_the_search_and_reaches_the_caller():
    def refuse(plan):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        tandem.solve(town(60), {"method": "search", "max_iterations": 10**12, "time_limit_s": 86_400}, refuse)
