"""The page says what the results say, losses included."""

import re
from dataclasses import replace

import pytest

from benchmarks.catalogue import ORTOOLS, PYVRP, SERVICE_RUNS, SETS, TANDEM, VROOM
from benchmarks.figures import Figure
from benchmarks.page.writing import write_page
from benchmarks.results import (
    HANDLING_KEY,
    Handling,
    Iteration,
    Results,
    Run,
    Size,
    carrier_key,
    iterations_key,
    runs_key,
    scaling_key,
    service_key,
)
from benchmarks.stamp import Stamp

STAMP = Stamp("2030-01-02 03:04 UTC", "python -m benchmarks FOLDER", 7, False, "Some CPU", "Tandem 0.1.0")
BY_NAME = {each.name: each for each in SETS}


@pytest.fixture
def results(tmp_path):
    return Results(tmp_path / "results.json")


def put_runs(results, name, solver, objectives, reference=100, limit_s=None, late_s=0):
    limit_s = limit_s or BY_NAME[name].limit_s
    runs = [Run(f"c{n}", reference, limit_s, each, limit_s + late_s) for n, each in enumerate(objectives)]
    results.put(runs_key(BY_NAME[name], solver, limit_s), STAMP, runs)


def page_and_losses(folder):
    """Written from the saved file, with the minus signs in ASCII."""
    page = write_page(Results(folder / "results.json"), folder).read_text("utf-8").replace("\N{MINUS SIGN}", "-")
    return page, re.findall(r"^- (.*)", page.split("## Where we lose")[1].split("##")[0], re.MULTILINE)


def test_wins_and_ties_are_no_losses_and_the_rest_is_said_to_be_unmeasured(results, tmp_path):
    put_runs(results, "cordeau", TANDEM, [98, 100.004])
    put_runs(results, "cordeau", PYVRP, [99, 100])
    put_runs(results, "cordeau", ORTOOLS, [110, None])
    put_runs(results, "agatz-50", TANDEM, [80, 110])
    page, losses = page_and_losses(tmp_path)
    assert losses == []
    assert "| 2 | 5 s | best known | -1.00% | 0.00% | 1 / 1 / 0 |" in page
    assert "| `cordeau` | 2 | 5 s | -1.00% | -0.50% | +10.00% (1 with no plan) | 1 / 1 / 0 | 2 / 0 / 0 |" in page
    assert "| -5.00% |  |  |" in page
    assert "Not measured: `agatz-optimal`, `agatz-100`," in page
    assert "seed 7. Some CPU." in page
    assert "![" not in page


def test_every_kind_of_loss_is_listed(results, tmp_path):
    put_runs(results, "agatz-50", TANDEM, [99, 103], late_s=0.5)
    put_runs(results, "tang", TANDEM, [100, None])
    put_runs(results, "minmax", TANDEM, [100, 102, 101])
    put_runs(results, "vans-200", TANDEM, [210, 300], None)
    put_runs(results, "vans-200", PYVRP, [200, 300], None)
    put_runs(results, "vans-200", TANDEM, [220, 330], None, limit_s=0.2)
    put_runs(results, "vans-200", PYVRP, [200, 300], None, limit_s=0.2)
    sizes = [Size(100, 1e-5, 0.1, 10**8), Size(2000, 2e-5, 3.5, 10**9), Size(5000, 3e-5, None, 2 * 10**9)]
    results.put(scaling_key("city"), STAMP, sizes)
    results.put(HANDLING_KEY, STAMP, [Handling("Checking", n, 100 * n, n**2 / 1e6, n) for n in (100, 1000, 5000)])
    results.put(service_key(SERVICE_RUNS[1]), STAMP, [Figure("p99", 121, "ms", 100), Figure("median", 4, "ms", 100)])
    page, losses = page_and_losses(tmp_path)
    assert losses == [
        "`agatz-50`: behind the mean of ICP, at +1.00%.",
        "`tang`: worse than the published value on 1 of 2 cases, at worst with no complete plan (c1).",
        "`minmax`: worse than the published value on 2 of 3 cases, by up to 2.00% (c1).",
        "`vans-200`: worse than PyVRP on 1 of 2 cases, by up to 5.00% (c0).",
        "`vans-200` with less time: behind PyVRP on average, +10.00% at 0.2 s.",
        "Target missed: an iteration at 5,000 over one at 100 (City day) is 3, and should be under 2.",
        "Target missed: the first complete plan at 2,000 (City day) is 3.5 s, and should be under 3 s.",
        "Target missed: peak memory at 5,000 (City day) is 2,000 MB, and should be under 1,500 MB.",
        "City day: no complete plan within the default limit at 5,000 customers.",
        "Target missed: the growth of checking's time is 2, and should be under 1.2.",
        "Target missed: p99 (Celery) is 121 ms, and should be under 100 ms.",
        "Solves that returned over 0.1 s after their limit, validation included: 2. "
        "The worst was 0.50 s late (`agatz-50`, 1 s).",
    ]
    assert "| `vans-200` | 2 | 3 s | +2.50% | 0.00% | not measured | 0 / 1 / 1 |  |" in page
    images = re.findall(r"!\[.*\]\((.*)\)", page)
    assert [(tmp_path / image).read_bytes()[1:4] for image in images] == [b"PNG", b"PNG"]


def test_fleets_stand_beside_the_rivals_that_can_express_them(results, tmp_path):
    put_runs(results, "prizes", TANDEM, [100, 102])
    put_runs(results, "prizes", PYVRP, [110, 101])
    put_runs(results, "x", VROOM, [104], late_s=20)
    page, losses = page_and_losses(tmp_path)
    assert "| 2 | 10 s | +1.00% | +5.50% | cannot | 1 / 0 / 1 |  | +2.00% |" in page
    assert "| 1 | 10 s | not measured | not measured | +4.00% |  |  |  |" in page
    assert "VROOM on `x`, up to 30 s." in page
    assert losses == [
        "`prizes`: worse than the best known value on 1 of 2 cases, by up to 2.00% (c1).",
        "`prizes`: worse than PyVRP on 1 of 2 cases, by up to 0.99% (c1).",
    ]


def test_windows_are_held_to_twice_the_cost_and_twice_the_growth(results, tmp_path):
    seconds = {(100, False): 1e-5, (100, True): 1.5e-5, (5000, False): 1.5e-5, (5000, True): 4.5e-5}
    results.put(iterations_key("fleet"), STAMP, [Iteration(*point, each) for point, each in seconds.items()])
    page, losses = page_and_losses(tmp_path)
    assert "| with windows over without, at 100 | under 2 | 1.5 |" in page
    assert losses == [
        "Target missed: with windows over without, at 5,000 (A fleet of vans) is 3, and should be under 2.",
        "Target missed: at 5,000 over at 100, with windows (A fleet of vans) is 3, and should be under 2.",
    ]


def test_each_section_names_the_commits_of_its_own_figures(results, tmp_path):
    for commit, name in (("aaa", "x"), ("bbb", "tang"), ("ccc", "ortec")):
        stamp = replace(STAMP, started=commit, versions=f"Tandem 1 at {commit}, Python 3")
        results.put(runs_key(BY_NAME[name], TANDEM, BY_NAME[name].limit_s), stamp, [Run("c", 1, 5, 1, 5)])
    page, _ = page_and_losses(tmp_path)
    assert re.findall("Measured with (.*)", page) == ["Tandem 1 at bbb.", "Tandem 1 at aaa and Tandem 1 at ccc."]


def test_a_rival_that_is_added_later_has_its_own_commit(results, tmp_path):
    for solver, commit in ((TANDEM, "aaa"), (VROOM, "bbb")):
        stamp = replace(STAMP, versions=f"Tandem 1 at {commit}, Python 3")
        results.put(runs_key(BY_NAME["open"], solver, 5), stamp, [Run("c", 1, 5, 1, 5)])
    page, _ = page_and_losses(tmp_path)
    assert "| 0.00% | not measured | 0.00% |  | 0 / 1 / 0 | 0.00% | Tandem aaa; VROOM bbb |" in page


def test_the_carriers_day_stands_beside_vroom_and_is_held_to_its_targets(results, tmp_path):
    put_runs(results, "carrier-vans", TANDEM, [102], None)
    put_runs(results, "carrier-drones", TANDEM, [51], None)
    assert "| c0 | 10 s | not measured | 102.00 | 51.00 |  | -50.00% |" in page_and_losses(tmp_path)[0]
    put_runs(results, "carrier-vans", VROOM, [100], None)
    results.put(carrier_key(0), STAMP, [Figure("the first plan", 6, "s", 5)])
    page, losses = page_and_losses(tmp_path)
    assert "| c0 | 10 s | 100.00 | 102.00 | 51.00 | +2.00% | -50.00% |" in page
    assert "Not measured: two drones on each van." in page
    assert losses == [
        "`carrier-vans`: worse than VROOM on its one case, by 2.00%.",
        "Target missed: the first plan (Vans alone) is 6 s, and should be under 5 s.",
    ]
