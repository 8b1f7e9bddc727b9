"""The order among plans of one value. The truck takes 100 s for a kilometre and the drone 50 s."""

from dataclasses import replace

import pytest

import tandem
from tandem.check.score import Score
from tandem.exact.proof import prove
from tandem.model import parse_instance, parse_plan
from tandem.task import Result
from tests.builders import instance, place, plan, route, window
from tests.exact.proving import proven_plan, task_for

EVENING = [window(20_000, 21_000)]


def street(trucks=1, drones=0):
    """Four houses in a row. Whatever the order, the last window fixes the makespan at 20,400 s."""
    houses = [place(f"h{number}", 1000 * number, 0) for number in (3, 1, 2)]
    data = instance([*houses, place("h4", 4000, 0, time_windows=EVENING)], drones=drones)
    return data | {"trucks": [data["trucks"][0] | {"id": f"van{number}"} for number in range(trucks)]}


def test_each_figure_counts_only_where_those_before_it_are_equal():
    score = Score(missed=1, objective=100, trucks=2, distance_m=5000, arrivals=9, sorties=3)
    names = list(vars(score))
    for number, name in enumerate(names):
        worse_after = {later: 2 * getattr(score, later) for later in names[number + 1 :]}
        better = replace(score, **{name: getattr(score, name) - 1}, **worse_after)
        assert (better.beats(score), score.beats(better)) == (True, False)
    assert not replace(score, objective=100 - 1e-11, distance_m=5001).beats(score)


def test_two_customers_at_one_location_are_one_arrival_if_served_together():
    data = parse_instance(instance([place("a", 1, 0), place("b", 2, 0), place("c", 1, 0)], drones=0))
    orders = (route(f"start depot, serve a, serve {x}, serve {y}, end depot") for x, y in ("bc", "cb"))
    twice, once = (Score.of(data, tandem.evaluate(data, plan(order)).plan) for order in orders)
    assert (twice.arrivals - once.arrivals, once.beats(twice)) == (1, True)


@pytest.mark.parametrize("trucks", [1, 2])
def test_a_plan_from_the_model_takes_one_truck_the_shortest_way_and_sets_out_late(trucks):
    found = proven_plan(street(trucks))
    summary = found.summary
    assert (summary.trucks_used, summary.truck_distance_m, summary.makespan_s) == pytest.approx((1, 8000, 20_400))
    assert (found.routes[0].steps[0].start_s, summary.truck_waiting_s) == pytest.approx((19_600, 0))


def test_a_drone_stays_aboard_where_flying_only_adds_distance():
    data = street(drones=1)
    data["drone_types"][0]["range_m"] = 2500
    data["customers"][-1]["served_by"] = "truck"
    assert proven_plan(data).sorties == []


def test_a_start_is_put_off_no_further_than_an_early_window_allows():
    customers = [place("early", 1000, 0, time_windows=[window(0, 500)]), place("late", 2000, 0, time_windows=EVENING)]
    assert proven_plan(instance(customers, drones=0)).routes[0].steps[0].start_s == pytest.approx(400)


def test_a_start_that_is_best_is_handed_back_as_it_is():
    start = Result(parse_plan(plan(route("start depot, serve h1, serve h2, serve h3, serve h4, end depot", "van0"))))
    result = prove(task_for(street(trucks=2)), start)
    assert (result.proven, result.plan is start.plan) == (True, True)
