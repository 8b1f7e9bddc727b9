"""Both vans left at 0, and the day is planned again at 900 s."""

import tandem
from tests.replan.test_goods_under_way import case

OPTIONS = {"method": "search", "seed": 1, "max_iterations": 2000, "threads": 1, "time_limit_s": 600}


def replanned(data):
    return tandem.solve(data, OPTIONS, initial_plan=case("morning-plan"), locked_until_s=900)


def vans(plan):
    return {step.place: route.truck for route in plan.routes for step in route.steps if step.action == "serve"}


def without_reloads(data):
    return data | {"trucks": [truck | {"reload_s": None} for truck in data["trucks"]]}


def test_no_parcel_changes_van():
    plan = replanned(case("three-cancel"))
    assert plan.unassigned == []
    assert vans(plan).items() <= vans(tandem.Plan.model_validate(case("morning-plan"))).items()


def test_a_new_order_is_fetched():
    plan = replanned(case("new-order"))
    [steps] = [route.steps for route in plan.routes if route.truck == vans(plan)["new-order"]]
    before = steps[: [step.place for step in steps].index("new-order")]
    assert any(step.action == "reload" and step.start_s >= 900 for step in before)


def test_a_new_order_that_no_van_can_fetch_is_left_out():
    [entry] = replanned(without_reloads(case("new-order"))).unassigned
    assert (entry.customer, [reason.code for reason in entry.reasons]) == ("new-order", ["parcel_not_aboard"])


def test_interchangeable_goods_are_served_from_what_is_aboard():
    assert replanned(without_reloads(case("new-order")) | {"rules": {"goods": "interchangeable"}}).unassigned == []
