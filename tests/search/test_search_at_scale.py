"""What only large instances meet is forced on small ones: flights with no table, and threads that share a plan."""

from collections import Counter
from dataclasses import replace

import pytest
from replanning_support import assert_lock_is_kept

import tandem
from tandem import generate
from tandem.search import driver
from tandem.search.encode import profiles
from tandem.search.runtime import strategies
from tandem.search.runtime.chain import Chain
from tandem.search.runtime.division import Division
from tandem.travel import Travel
from tests.search.random_instances import random_instance
from tests.search.searching import solved


@pytest.fixture(autouse=True)
def _search_and_checker_agree(caplog):
    yield
    assert [record.getMessage() for record in caplog.get_records("call") if record.name == "tandem.outlet"] == []


@pytest.fixture
def tune(monkeypatch):
    usual = driver.settings_for
    return lambda **changes: monkeypatch.setattr(
        driver, "settings_for", lambda *given: replace(usual(*given), **changes)
    )


@pytest.fixture
def rounds(monkeypatch):
    """Counts the rounds by their number of parts. They are short, so that plans are often divided and joined."""
    seen, divide = Counter(), Division.divide

    def counted(division, slots):
        divide(division, slots)
        seen[len({int(chain.state["part"]) for chain in division._chains})] += 1

    monkeypatch.setattr(Division, "divide", counted)
    monkeypatch.setattr(strategies, "_ROUND_ITERATIONS", 1)
    return seen


def fleet_instance(seed):
    """A random instance with no microhub, whose many trucks each make few stops."""
    instance = random_instance(seed, 60)
    trucks = [{**truck, "max_stops": 5} for truck in instance["trucks"] for _ in range(5)]
    return {**instance, "microhubs": [], "trucks": [{**truck, "id": f"t{i}"} for i, truck in enumerate(trucks)]}


def test_long_routes_with_windows_are_timed_exactly():
    for seed in range(200):
        instance = {**random_instance(seed, 40), "microhubs": []}
        instance["customers"][0]["time_windows"] = [{"start_s": 500, "end_s": 2500}]

        assert tandem.evaluate(instance, solved(instance, 400, seed=seed)).violations == [], seed


def test_flights_round_zones_need_no_table(monkeypatch):
    monkeypatch.setattr(profiles, "_MAX_FLIGHT_TABLE", 0)
    monkeypatch.setattr(profiles, "_MAX_SPHERE_TABLE", 0)
    monkeypatch.setattr(Travel, "fill_flights", None)
    detours = 0
    for seed in range(600):
        instance = random_instance(seed, 30)
        if instance["airspace"]["no_fly_zones"] and instance["profiles"]["air"]["source"] == "straight":
            plan = solved(instance, 300, seed=seed)
            detours += any(step.via for sortie in plan.sorties for step in sortie.steps)

            assert tandem.evaluate(instance, plan).violations == [], seed
    assert detours > 10


def test_the_search_recovers_from_a_hurried_first_plan(monkeypatch):
    instance, execute = generate.city(customers=400), Chain.execute
    careful = solved(instance, 0)

    def hurried(chain, *arguments):
        chain.state["hurry"] = True
        return execute(chain, *arguments)

    monkeypatch.setattr(Chain, "execute", hurried)

    assert solved(instance, 0).routes != careful.routes
    assert solved(instance, 3000).unassigned == []


def test_plans_are_valid_when_threads_share_out_the_routes(tune, rounds):
    tune(divides=True)
    for seed in range(150):
        instance = fleet_instance(seed)
        plan = solved(instance, 900, seed=seed, threads=2 + seed % 2)

        assert tandem.evaluate(instance, plan).violations == [], seed
    assert min(rounds[2], rounds[3]) > 40


def test_what_is_locked_stays_when_threads_share_out_the_routes(tune, rounds):
    tune(divides=True)
    options = {"method": "search", "threads": 2, "max_iterations": 600, "time_limit_s": 600}
    for seed in range(40):
        instance = fleet_instance(seed)
        old = solved(instance, 0, seed=seed)
        until_s = old.summary.makespan_s / 4
        new = tandem.solve(instance, options, initial_plan=old, locked_until_s=until_s)

        assert tandem.evaluate(instance, new).violations == [], seed
        assert_lock_is_kept(instance, old, new, until_s)
    assert rounds[2] > 40


def test_two_parts_do_not_both_take_the_last_launches_of_a_site(tune, rounds):
    tune(divides=True)
    ring = [(x, y) for x in (-3000, -1000, 1000, 3000) for y in (-3000, -1000, 1000, 3000)]
    instance = {
        "depots": [{"id": "depot", "location": {"x": 0, "y": 0}}],
        "sites": [{"id": "pad", "location": {"x": 10, "y": 0}, "uses": ["launch"], "max_launches": 3}],
        "customers": [{"id": f"c{i}", "location": {"x": x, "y": y}, "demand": 1} for i, (x, y) in enumerate(ring)],
        "trucks": [
            {"id": f"t{i}", "start": "depot", "capacity": 3, "cost_per_km": 1, "drones": {"type": "d", "count": 1}}
            for i in range(6)
        ],
        "drone_types": [{"id": "d"}],
        "rules": {"launch_at": ["site"]},
        "objective": {"cost": 1},
    }

    assert [len(solved(instance, 4000, seed=seed, threads=2).sorties) for seed in range(5)] == [3] * 5
    assert rounds[2]


def test_a_shared_plan_repeats_exactly(rounds):
    instance = generate.city(customers=600)
    first, second = (solved(instance, 8000, threads=2) for _ in range(2))

    assert (first.routes, first.sorties) == (second.routes, second.sorties)
    assert first.summary.objective < 0.9 * solved(instance, 0).summary.objective
    assert rounds[2] > 2
