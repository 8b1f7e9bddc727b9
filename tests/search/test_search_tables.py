"""A travel table that the time limit cuts short."""

from itertools import count

import pytest

import tandem
from tandem.model import parse_instance
from tandem.search import driver
from tandem.search.encode import profiles
from tandem.search.encode.encoding import Encoding
from tandem.travel import Travel
from tests.scale import shapes

SIZE = 30


def solved(monkeypatch, data, polls, **start):
    asked = count()
    monkeypatch.setattr(driver, "tables_are_due", lambda task: lambda: next(asked) >= polls)
    plan = tandem.solve(data, {"method": "search", "max_iterations": 300, "threads": 1}, **start)
    assert "travel_cut_short" in [warning.code for warning in plan.warnings]
    return plan


@pytest.mark.parametrize("rows", [1, 11])
def test_trucks_serve_the_places_that_have_rows(monkeypatch, rows):
    data = shapes.graph(SIZE)[0]
    del data["trucks"][0]["drones"]
    plan = solved(monkeypatch, data, rows - 1)
    assert [entry.customer for entry in plan.unassigned] == [f"c{n}" for n in range(rows - 1, SIZE)]


@pytest.mark.parametrize("launch_at", [["depot", "customer"], ["depot", "en_route"]])
@pytest.mark.parametrize("share_done", [0, 0.9])
@pytest.mark.parametrize("max_table", [0, SIZE + 1])
def test_trucks_stand_in_for_drones_whose_flights_are_unknown(monkeypatch, launch_at, share_done, max_table):
    monkeypatch.setattr(profiles, "_MAX_FLIGHT_TABLE", max_table)
    monkeypatch.setattr(profiles, "_MAX_SPHERE_TABLE", max_table)
    data, asked = shapes.zones_and_wind(SIZE)[0] | {"rules": {"launch_at": launch_at}}, count()
    Encoding(Travel(parse_instance(data)), lambda: next(asked) < 0)

    assert not solved(monkeypatch, data, int(share_done * next(asked))).unassigned


def test_an_initial_plan_comes_back_whole(monkeypatch):
    data, tour = shapes.graph(SIZE)
    plan = solved(monkeypatch, data, 5, initial_plan=tour)
    assert plan.routes == tandem.evaluate(data, tour).plan.routes
