"""Named amounts and skills in the models. The truck takes 100 s for a kilometre and the drone 50 s."""

import pytest

import tandem
from tests.builders import instance, place
from tests.exact.proving import proven_plan

BULKY = {"weight": 1, "litres": 60}


def pair(demand, **fields):
    return [place(name, 1000, 0, demand=demand, **fields) for name in "ab"]


@pytest.mark.parametrize(("litres", "makespan_s"), [(120, 100), (119, 200)])
def test_every_name_limits_a_charge(litres, makespan_s):
    drone = {"max_customers": 2, "capacity": {"weight": 9, "litres": litres}}
    data = instance(pair(BULKY, served_by="drone"), drone=drone)
    assert proven_plan(data).summary.makespan_s == pytest.approx(makespan_s)


def test_each_name_can_call_for_a_reload():
    customers = [*pair({"litres": 60}), *(place(name, -1000, 0, demand=6) for name in "cd")]
    data = instance(customers, {"capacity": {"weight": 10, "litres": 100}, "reload_s": 10}, drones=0)
    assert proven_plan(data).summary.makespan_s == pytest.approx(810)


@pytest.mark.parametrize(
    ("truck", "drone", "makespan_s"), [(["cold"], ["winch"], 100), (["cold"], [], 200), ([], ["cold", "winch"], 0)]
)
def test_skills_decide_who_serves(truck, drone, makespan_s):
    customer = place("a", 1000, 0, skills=["cold"], drone_skills=["winch"])
    plan = tandem.solve(instance([customer], {"skills": truck}, {"skills": drone}), {"method": "exact", "threads": 1})
    assert (plan.summary.makespan_s, plan.summary.gap) == (pytest.approx(makespan_s), 0)


@pytest.mark.parametrize("near", [{"skills": []}, {"skills": ["cold"], "capacity": {"litres": 59}}])
def test_robots_that_may_change_microhub_leave_from_one_that_can_serve(near):
    robots = {"type": "quad", "count": 1}
    data = instance(
        [place("a", 1000, 0, demand=BULKY, skills=["cold"], served_by="drone"), place("b", 0, 0, served_by="drone")],
        drone={"max_sorties": 1},
        drones=0,
        sites=[place("near", 0, 0, uses=["parking"]), place("far", -1000, 0, uses=["parking"])],
        microhubs=[
            {"id": "h1", "site": "near", "drones": robots, **near},
            {"id": "h2", "site": "far", "drones": robots, "skills": ["cold"]},
        ],
        rules={"microhub_return": "any"},
    )
    plan = proven_plan(data)
    assert (plan.unassigned, {s.steps[1].place: s.steps[0].place for s in plan.sorties}["a"]) == ([], "far")
