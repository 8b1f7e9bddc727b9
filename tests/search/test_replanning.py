"""Re-planning a small day. The van drives depot-a-b-c-depot, and its drone flies a-d-b from second 300 to 700."""

import pytest
from replanning_support import assert_lock_is_kept

import tandem
from tests.builders import four_customer_plan, four_customers, instance, place, plan, route, sortie, window

OPTIONS = {"threads": 1, "max_iterations": 2000, "time_limit_s": 60}


def running_plan(day=None):
    return tandem.evaluate(day or four_customers(), four_customer_plan()).plan


def replan(day, until_s=None, old=None, **options):
    old = running_plan() if old is None else old
    return tandem.solve(day, OPTIONS | options, initial_plan=old, locked_until_s=until_s)


def edited(add=(), cancel="", truck=None, **changes):
    day = four_customers(truck)
    day["customers"] = [c | changes.get(c["id"], {}) for c in day["customers"] if c["id"] not in cancel.split()]
    day["customers"] += add
    return day


def story(part):
    return ", ".join(f"{step.action} {step.place} {step.start_s:.0f}" for step in part.steps)


def warned(result):
    return {(warning.code, warning.path) for warning in result.warnings}


def refusal(day, until_s, old=None, **options):
    with pytest.raises(tandem.InvalidInput) as caught:
        replan(day, until_s, old, **options)
    return dict(caught.value.faults)


@pytest.mark.parametrize("method", ["auto", "search"])
def test_a_stop_is_added_while_the_drone_is_in_the_air(method):
    new = replan(edited(add=[place("e", 0, 2000, served_by="truck")]), 400, method=method)

    assert story(new.routes[0]).startswith("start depot 0, serve a 300, launch a 300, recover b 700")
    assert new.sorties[0] == running_plan().sorties[0]
    assert (new.unassigned, new.warnings) == ([], [])


def test_a_cancelled_stop_is_taken_out_with_a_warning_and_its_time_is_saved():
    new = replan(edited(cancel="c"), 400)

    assert warned(new) == {("initial_plan_repaired", "initial_plan.routes[0].steps[5]")}
    assert "there is no place 'c'" in new.warnings[0].message
    assert new.summary.makespan_s == pytest.approx(1200)


def test_a_stop_that_no_longer_fits_is_planned_anew():
    new = replan(edited(d={"served_by": "truck"}), 100)

    assert warned(new) == {("initial_plan_repaired", "initial_plan.sorties[0].steps[1]")}
    assert "serve d" in story(new.routes[0])
    assert new.unassigned == []


def test_a_longer_service_moves_the_later_steps_and_says_so():
    new = replan(edited(b={"service_s": 60}), 400)

    assert warned(new) == {("initial_plan_retimed", "initial_plan.routes[0].steps[5]")}
    assert new.unassigned == []


def test_a_route_that_is_now_too_long_loses_stops_from_its_tail():
    new = replan(edited(truck={"capacity": 3}), 400)

    assert [entry.customer for entry in new.unassigned] == ["c"]
    assert warned(new) >= {("initial_plan_repaired", "initial_plan.routes[0].steps[5]")}


def test_a_leg_that_has_begun_is_driven_to_its_end():
    day = instance([place("far", 5000, 0), place("near", 100, 0, time_windows=[window(0, 100)])], drones=0)

    new = replan(day, 1, plan(route("start depot, serve far, end depot")))

    assert story(new.routes[0]) == "start depot 0, serve far 500, end depot 1000"
    assert [entry.customer for entry in new.unassigned] == ["near"]


def test_a_truck_whose_next_stop_is_cancelled_has_time_to_turn_back():
    old = tandem.evaluate(edited(), plan(route("start depot, serve a, end depot"))).plan

    new = replan(instance([place("e", -1000, 0)], drones=0), 200, old)

    assert story(new.routes[0]) == "start depot 0, serve e 500, end depot 600"
    assert ("leg_diverted", "initial_plan.routes[0]") in warned(new)


def test_a_diverted_truck_still_meets_its_drone():
    customers = [place("on-the-way", 1000, 0), place("a", 2000, 0), place("d", 1000, 1000)]
    steps = "start depot, launch depot s1, serve on-the-way, recover a s1, serve a, end depot"
    old = tandem.evaluate(instance(customers), plan(route(steps), sortie("s1", "serve d"))).plan

    new = replan(instance(customers[1:]), 90, old)

    assert story(new.routes[0]) == "start depot 0, launch depot 0, recover a 200, serve a 200, end depot 400"


def test_a_truck_with_nothing_left_to_do_keeps_its_route_and_its_cost():
    day = instance([place("b", 9000, 0, skip_penalty=1)], {"fixed_cost": 7, "cost_per_km": 1}, drones=0)
    old = plan(route("start depot @0, serve a @300, end depot @600"))

    new = replan(day | {"objective": {"cost": 1}}, 100, old)

    assert (story(new.routes[0]), new.summary.cost) == ("start depot 0, end depot 200", 7)


def test_a_truck_that_had_not_left_starts_at_the_lock():
    new = replan(instance([place("a", 1000, 0)], drones=0), 250, plan())

    assert story(new.routes[0]) == "start depot 250, serve a 350, end depot 450"


def test_a_waiting_truck_leaves_no_sooner_than_the_lock_even_when_planned_twice():
    customers = [place("d", 10_000, 0)]
    old = plan(route("start depot, launch depot s1, recover depot s1, end depot"), sortie("s1", "serve d"))
    day = instance([*customers, place("e", 0, 1000)])

    new = replan(day, 300, old)
    again = replan(day, 300, new)

    assert "serve e 400, recover depot 1000" in story(new.routes[0])
    assert again.routes == new.routes


def test_a_recovery_en_route_keeps_its_leg():
    rules = {"launch_at": ["depot", "customer", "en_route"], "en_route": {"points_per_leg": 1}}
    steps = "start depot, launch depot s1, serve a, serve b, recover b>c:0.5 s1, serve c, end depot"
    day = edited(add=[place("e", 1500, 4100, served_by="truck")]) | {"rules": rules}

    new = replan(day, 10, plan(route(steps), sortie("s1", "serve d")))

    assert "serve b 700, recover None 850, serve c 1000" in story(new.routes[0])
    assert new.unassigned == []


def test_locked_steps_that_break_a_rule_are_all_named():
    faults = refusal(edited(a={"time_windows": [window(0, 10)]}, d={"served_by": "truck"}), 400)

    assert set(faults) == {"initial_plan.routes[0].steps[1]", "initial_plan.sorties[0].steps[1]"}
    assert "time_window" in faults["initial_plan.routes[0].steps[1]"]


def test_the_stop_where_a_drone_is_to_land_cannot_be_cancelled_but_can_become_a_site():
    assert "initial_plan.routes[0].steps[3].place" in refusal(edited(cancel="b"), 400)

    new = replan(edited(cancel="b") | {"sites": [place("b", 3000, 4000)]}, 400)

    assert "recover b 700" in story(new.routes[0])
    assert "serve b" not in story(new.routes[0])


def test_a_wholly_locked_plan_comes_back_as_it_was():
    old = running_plan()

    new = replan(four_customers(), 10_000, max_iterations=None, time_limit_s=600)

    assert (new.routes, new.sorties, new.summary.objective) == (old.routes, old.sorties, 1400)


def test_nothing_is_proven_under_a_lock():
    summary = replan(four_customers(), 400, max_iterations=None, time_limit_s=600).summary

    assert (summary.outcome, summary.lower_bound) == ("feasible", None)
    assert set(refusal(four_customers(), 400, method="exact")) == {"locked_until_s"}


def test_a_search_that_is_stopped_at_once_reports_and_returns_the_repaired_plan():
    reported = []

    new = tandem.solve(
        edited(cancel="c"), OPTIONS, reported.append, lambda: True, initial_plan=running_plan(), locked_until_s=400
    )

    for result in (reported[0], new):
        assert story(result.routes[0]).startswith("start depot 0, serve a 300, launch a 300, recover b 700, serve b")
        assert [warning.code for warning in result.warnings] == ["initial_plan_repaired"]


def test_the_search_goes_on_from_the_initial_plan():
    slow = plan(route("start depot, serve b, serve a, serve c, end depot"))

    unsearched, searched = (replan(four_customers(drones=0), old=slow, max_iterations=n) for n in (0, 2000))

    assert [step.place for step in unsearched.routes[0].steps if step.place != "d"][1:-1] == ["b", "a", "c"]
    assert unsearched.unassigned == []
    assert searched.summary.objective == pytest.approx(1800)


@pytest.mark.parametrize(
    "old",
    [
        plan(route("serve a, serve a, serve depot")),
        plan(route("start depot, serve a, end depot", truck="sold"), sortie("s1", "serve d", base="sold")),
        plan(route("start depot, serve a, end depot"), route("start depot, serve b, end depot")),
        plan(route("start a, recover a s1, launch b s1, hitch a hub, reload c, end b"), sortie("s1", "serve d")),
        {"routes": [{"truck": "van", "steps": []}], "sorties": [{"id": "s1", "base": "van", "steps": []}]},
    ],
)
def test_any_plan_of_sound_form_is_a_start(old):
    assert replan(four_customers(), old=old).summary.outcome == "feasible"


@pytest.mark.parametrize(
    ("arguments", "paths"),
    [
        ({"locked_until_s": 5}, ["locked_until_s"]),
        ({"initial_plan": {"routes": 1}, "locked_until_s": -1}, ["initial_plan.routes", "locked_until_s"]),
        ({"initial_plan": {}, "locked_until_s": float("nan")}, ["locked_until_s"]),
    ],
)
def test_faulty_arguments_are_named_with_those_of_the_options(arguments, paths):
    with pytest.raises(tandem.InvalidInput) as caught:
        tandem.solve(four_customers(), {"seed": -1}, **arguments)

    assert [fault.path for fault in caught.value.faults] == ["options.seed", *paths]


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_an_initial_plan_without_a_lock_can_be_proven_best(method):
    day = instance([place("a", 1000, 0)], drones=0)
    tandem.warm_up()

    new = replan(day, old=plan(route("start depot, serve a, end depot")), method=method, max_iterations=None)

    assert (new.summary.outcome, new.summary.objective) == ("optimal", 200)


def test_what_only_the_checker_finds_in_time_is_planned_anew_or_kept():
    barely = place("a", 1000, 0, time_windows=[window(0, 200 - 5e-7)])
    day = instance([place("b", 1500, 0), barely, place("e", 0, 1000)], drones=0)
    old = plan(route("start depot, serve b, serve a, end depot"))

    free, locked = replan(day, old=old), replan(day, 250, old)

    assert (free.unassigned, free.warnings) == ([], [])
    assert story(locked.routes[0]) == "start depot 0, serve b 150, serve a 200, end depot 300"
    assert locked.warnings == []


def test_locked_steps_that_only_the_checker_finds_light_enough_are_kept():
    customers = [place("b", 1500, 0, demand=1), place("a", 1000, 0, demand=1), place("e", 0, 1000)]
    day = instance(customers, {"capacity": 2 - 5e-7}, drones=0)

    locked = replan(day, 250, plan(route("start depot, serve b, serve a, end depot")))

    assert story(locked.routes[0]) == "start depot 0, serve b 150, serve a 200, end depot 300"
    assert warned(locked) == {("initial_plan_kept", "initial_plan")}


@pytest.mark.parametrize("until_s", [None, 150, 450])
def test_a_microhub_that_is_stocked_long_after_its_tow(until_s):
    sites = [place("yard", 1000, 0, uses=["parking"]), place("square", 2000, 0, uses=["parking"])]
    hub = {"id": "hub", "site": "yard", "drones": {"type": "quad", "count": 1}}
    customers = [place("a", 3000, 0), place("r", 2000, 2000, served_by="drone"), place("e", 2000, -1000)]
    day = instance(customers, drones=0, sites=sites, microhubs=[hub])
    steps = "start depot, hitch yard hub, park square hub, serve a, replenish square hub, end depot"
    old = tandem.evaluate(day, plan(route(steps), sortie("s1", "serve r, land square", base="hub"))).plan

    new = replan(day, until_s, old)

    assert (new.unassigned, new.warnings) == ([], [])
    assert_lock_is_kept(day, old, new, until_s or 0)
