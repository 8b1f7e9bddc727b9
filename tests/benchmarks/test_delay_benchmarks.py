"""The day that the re-planning benchmark drives, and the page's section on delays."""

import pytest

import tandem
from benchmarks.confidence import Point
from benchmarks.figures import Figure
from benchmarks.page.writing import write_page
from benchmarks.real_day import RealDay
from benchmarks.replanning import DELAYS, drive
from benchmarks.results import ANSWER_KEY, CONFIDENCE_KEY, Results
from benchmarks.stamp import Stamp
from tandem.generate import city
from tandem.generate.layout import TOWN
from tandem.model import Uncertainty, parse_instance
from tests.search.searching import solved


@pytest.fixture(scope="module")
def planned():
    """On a plane: on the globe, a van that is stopped in mid-leg stands a little off its great circle."""
    town = city(customers=10, depots=1, side_km=12, seed=2).model_dump(mode="json", exclude_unset=True)
    for place in (*town["depots"], *town["customers"]):
        x, y = TOWN.metres((place["location"]["lon"], place["location"]["lat"]))
        place["location"] = {"x": x, "y": y}
    day = parse_instance(town)
    return day, solved(day, 2000)


def test_a_day_without_delays_costs_what_the_plan_says(planned):
    day, plan = planned
    assert drive(RealDay(day, Uncertainty(), "1"), plan, replans=False) == (0, 0, 0, pytest.approx(plan.summary.cost))
    assert drive(RealDay(day, Uncertainty(), "1"), plan, replans=True).cost <= plan.summary.cost + 1e-6


def test_its_delays_are_those_of_the_simulation(planned):
    day, plan = planned
    costs = [drive(RealDay(day, DELAYS["Heavy"], str(seed)), plan, replans=False).cost for seed in range(200)]
    simulated = tandem.simulate(day, plan, 5000, uncertainty=DELAYS["Heavy"]).cost
    assert sum(costs) / len(costs) == pytest.approx(simulated.mean, abs=(simulated.p95 - simulated.p5) / 10)


def test_the_page_plots_confidence_and_lists_what_falls_short(tmp_path):
    results, stamp = Results(tmp_path / "results.json"), Stamp("now", "command", 1, False, "CPU", "Tandem 1")
    results.put(CONFIDENCE_KEY, stamp, [Point(30, None, 100, 0, 0.5, 0.9), Point(30, 0.99, 104, 0, 0.03, 0.1)])
    results.put(ANSWER_KEY, stamp, [Figure("the first answer", 2, "s", 1)])
    page = write_page(results, tmp_path).read_text("utf-8")
    assert "| 30 | 0.99 | +4.0% | 3.00% | 10.00% | 0 |" in page
    assert ("runs out on 3.00% of days" in page, "Target missed: the first answer" in page) == (True, True)
    assert (tmp_path / "images" / "benchmarks-confidence.png").exists()
