"""Goods on their way through trucks, drones and robots. The truck takes 100 s for a kilometre and the drone 50 s."""

import pytest

import tandem
from tandem.check import check_plan, find_custody
from tandem.model import parse_instance, parse_plan
from tandem.travel import Travel
from tests.builders import SPEEDS, instance, place, plan, route, sortie, window

SITES = [
    place("dock", 0, 1000, uses=["dock"]),
    place("plug", 2000, 0, uses=["charge"], charge_m_per_s=50),
    place("yard", 0, -1000, uses=["parking"]),
]
HUB = {"id": "hub", "site": "yard", "drones": {"type": "quad", "count": 1}}
A_TO_B = [{"id": "box", "from": "a", "to": "b", "amount": 3}]
LOOP = "launch depot s, recover depot s"


def day(a=None, b=None, truck=None, drone=None, **fields):
    customers = [place("a", 1000, 0, **(a or {})), place("b", 3000, 0, **(b or {}))]
    fields = {"sites": SITES, "microhubs": [HUB]} | fields
    return instance(customers, {"reload_s": 0} | (truck or {}), {"max_customers": 2} | (drone or {}), **fields)


def draft(steps, flown=None, by_robot=()):
    sorties = [sortie("s", flown)] if flown else []
    sorties += [sortie(f"r{n}", f"{each}, land yard", "hub") for n, each in enumerate(by_robot)]
    return plan(route(f"{'' if steps.startswith('start') else 'start depot, '}{steps}, end depot"), *sorties)


def faults(evaluation):
    return [(v.code, v.path) for v in evaluation.violations if v.code != "customer_missing"]


def checked(data, *parts):
    evaluation = tandem.evaluate(data, draft(*parts))
    assert faults(evaluation) == []
    assert tandem.evaluate(data, evaluation.plan).plan.routes == evaluation.plan.routes
    return evaluation.plan


def loads(timed):
    return [[step.load for step in part.steps] for part in (*timed.routes, *timed.sorties)]


def test_each_name_has_its_own_load_and_limit():
    orders = {"demand": {"weight": 1, "litres": 90}}, {"demand": 2}
    timed = checked(day(*orders, truck={"capacity": 3}), "serve a, serve b")
    assert loads(timed)[0][:2] == [{"weight": 3, "litres": 90}, {"weight": 2, "litres": 0}]
    [too_bulky] = tandem.evaluate(
        day(*orders, truck={"capacity": {"litres": 89}}), draft("serve a, serve b")
    ).violations
    assert too_bulky.message == "the load in litres of the trip that ends here is 90, over the limit of 89"


def test_a_full_van_must_deliver_before_it_collects():
    data = day({"pickup": 8}, {"demand": 10}, {"capacity": 10})
    assert loads(checked(data, "serve b, serve a")) == [[10, 0, 8, 0]]
    assert loads(checked(data, "serve a, reload depot, serve b")) == [[0, 8, 10, 0, 0]]
    assert faults(tandem.evaluate(data, draft("serve a, serve b"))) == [("truck_capacity", "routes[0].steps[1]")]


def test_a_drone_leaves_its_pickup_at_a_dock_or_with_the_truck():
    data = day({"pickup": 2}, {"pickup": 1})
    assert loads(checked(data, LOOP, "serve a, dock dock, serve b")) == [[0, 0, 1, 0], [0, 2, 0, 1, 0]]
    for carrier, fault in (("truck", "routes[0].steps[2]"), ("drone", "sorties[0].steps[2]")):
        tight = day({"pickup": 2}, {"pickup": 1}, **{carrier: {"capacity": 2}})
        assert faults(tandem.evaluate(tight, draft(LOOP, "serve a, serve b"))) == [(f"{carrier}_capacity", fault)]


def test_a_battery_carries_a_pickup_home_and_hovers_with_it():
    power = [{"payload_kg": 0, "cruise_w": 100, "hover_w": 10}, {"payload_kg": 2, "cruise_w": 300, "hover_w": 30}]
    data = day({"pickup": {"weight": 2, "litres": 50}}, drone={"battery": {"energy_j": 1e6, "power": power}})
    timed = checked(data, "launch depot s, recover depot s @200", "serve a")
    assert timed.sorties[0].energy_j == pytest.approx(50 * 100 + 50 * 300 + 100 * 30)


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        (["serve a, reload depot, serve b"], [[0, 3, 3, 0, 0]]),
        (["serve a, launch a s, recover depot s", "dock dock, serve b"], [[0, 3, 0, 0, 0], [3, 3, 0, 0]]),
        ([f"{LOOP}, serve b", "serve a"], [[0, 0, 3, 0, 0], [0, 3, 0]]),
        (["replenish yard hub", None, ["serve a, serve b"]], [[0, 0, 0], [0, 3, 0, 0]]),
    ],
)
def test_a_shipment_changes_hands_only_at_a_launch_or_recovery(parts, expected):
    assert loads(checked(day(shipments=A_TO_B), *parts)) == expected


@pytest.mark.parametrize(
    ("parts", "paths"),
    [
        (["serve a"], ["routes[0].steps[1]"]),
        (["serve b, serve a"], ["routes[0].steps[1]", "routes[0].steps[2]"]),
        (["launch depot s, serve a, recover a s", "serve b"], ["sorties[0].steps[1]", "routes[0].steps[2]"]),
        (["launch depot s, serve b, recover b s", "serve a"], ["routes[0].steps[2]", "sorties[0].steps[1]"]),
        (["replenish yard hub", None, ["serve a", "serve b"]], ["sorties[0].steps[1]", "sorties[1].steps[1]"]),
    ],
)
def test_a_shipment_that_is_not_where_it_is_needed(parts, paths):
    assert faults(tandem.evaluate(day(shipments=A_TO_B), draft(*parts))) == [("shipment", path) for path in paths]


@pytest.mark.parametrize(
    ("parts", "loading"),
    [
        (["serve b"], ("routes", 0)),
        (["serve a, reload depot, serve b"], ("routes", 2)),
        ([LOOP, "serve b"], ("routes", 0)),
        ([LOOP, "serve a, dock dock, serve b"], ("sorties", 2)),
        (["replenish yard hub", None, ["serve b"]], ("routes", 0)),
    ],
)
def test_the_step_that_loads_a_parcel_waits_for_it(parts, loading):
    data, (kind, index), given = day(b={"release_s": 900}), loading, draft(*parts)
    assert getattr(checked(data, *parts), kind)[0].steps[index].start_s == 900
    given[kind][0]["steps"][index]["start_s"] = 899
    assert [code for code, _ in faults(tandem.evaluate(data, given))] == ["release"]


def test_skills_are_the_bases_and_drone_skills_the_drones():
    needs = {"skills": ["cold"], "drone_skills": ["winch"]}
    data = day(needs, truck={"skills": ["cold"]}, drone={"skills": ["winch"]})
    assert checked(data, LOOP, "serve a").sorties
    assert checked(day(needs, truck={"skills": ["cold"]}), "serve a").routes
    for instance_, given in (
        (day(needs, truck={"skills": ["cold", "winch"]}), draft(LOOP, "serve a")),
        (day(needs, drone={"skills": ["cold", "winch"]}), draft(LOOP, "serve a")),
        (data, draft("replenish yard hub", None, ["serve a"])),
    ):
        assert faults(tandem.evaluate(instance_, given)) == [("skills", "sorties[0].steps[1]")]


def test_a_charger_gives_range_and_no_parcels():
    steps = "serve a, charge plug, serve b, charge plug"
    timed = checked(day(truck={"range_m": 2000, "reload_s": None}), steps)
    assert timed.summary.makespan_s == 600 + 2 * 2000 / 50
    heavy = day({"demand": 1}, {"demand": 1}, {"capacity": 1})
    assert faults(tandem.evaluate(heavy, draft(steps))) == [("truck_capacity", "routes[0].steps[5]")]


@pytest.mark.parametrize(
    ("a", "b", "makespan_s"),
    [
        ({}, {}, 600 + 2 * 50),
        ({"address_id": "tower"}, {"address_id": "tower"}, 400 + 50),
        ({}, {"address_id": "a"}, 400 + 50),
        ({}, {"location": {"x": 1000, "y": 0}}, 200 + 50),
    ],
)
def test_setup_is_spent_once_at_an_address(a, b, makespan_s):
    data = day({"setup_s": 50} | a, {"setup_s": 50} | b)
    assert checked(data, "serve a, serve b").summary.makespan_s == makespan_s


def test_labels_and_metadata_come_back():
    shown = {"label": "Flat 2", "metadata": {"phone": "555 0100"}}
    timed = checked(day(shown, shown, shown), "serve a").model_dump()
    for part in (timed["routes"][0], timed["routes"][0]["steps"][1], timed["unassigned"][0]):
        assert shown.items() <= part.items()
    assert {"label", "load"}.isdisjoint(timed["routes"][0]["steps"][0])


def reasons(data):
    left_out = tandem.evaluate(data | {"microhubs": []}, {}).plan.unassigned
    return [{reason.code: reason.message for reason in entry.reasons} for entry in left_out]


LATE = {"release_s": 900, "time_windows": [window(0, 950)]}
TRUCK_ONLY = {"served_by": "truck"}


@pytest.mark.parametrize(
    ("data", "code", "words"),
    [
        (day({"skills": ["cold", "gas"]}, truck={"skills": ["cold"]}), "missing_skill", "no 'gas'"),
        (day({"drone_skills": ["winch"], "served_by": "drone"}), "missing_skill", "no 'winch'"),
        (
            day({"pickup": {"litres": 9}} | TRUCK_ONLY, truck={"capacity": {"litres": 8}}),
            "too_heavy",
            "the pickup of 9 is over the capacity of 8 in litres",
        ),
        (day({"pickup": 2} | TRUCK_ONLY, truck={"capacity": 4}, shipments=A_TO_B), "too_heavy", "shipment of 5"),
        (day(b={"skills": ["gas"]}, shipments=A_TO_B), "other_end", "'b', the other end of shipment 'box'"),
        (day(LATE | TRUCK_ONLY), "released_too_late", "cannot be there before 1,000.0 s"),
        (day(LATE), "unknown", ""),
        (day({"demand": 2} | TRUCK_ONLY, truck={"capacity": {"litres": 1}}), "unknown", ""),
    ],
)
def test_a_reason_names_what_is_in_the_way(data, code, words):
    found = reasons(data)[0]
    assert list(found) == [code]
    assert words in found[code]


def test_no_reason_overlooks_a_charger_or_a_shared_address():
    assert list(reasons(day(b=TRUCK_ONLY, truck={"range_m": 2000, "reload_s": None}))[1]) == ["unknown"]
    far = {"address_id": "a", "time_windows": [window(0, 100)]} | TRUCK_ONLY
    assert list(reasons(day(b=far))[1]) == ["unknown"]
    assert checked(day(b=far), "serve a, serve b").routes[0].steps[2].start_s == 100


GRID = {"source": "matrix", "places": ["depot", "tower"], "duration_s": [[7, 100], [110, 7]]}
EDGES = {"source": "graph", "speed_mps": 1, "edges": [{"from": "depot", "to": "tower", "distance_m": 100}]}


@pytest.mark.parametrize("road", [GRID, EDGES, SPEEDS["road"]])
def test_tables_and_legs_agree_that_an_address_has_no_length(road):
    tower = {"address_id": "tower"}
    data = parse_instance(day(tower, tower, sites=[], microhubs=[], profiles=SPEEDS | {"road": road}))
    assert [leg.seconds for leg in Travel(data).legs("road", [(0, 1), (1, 2), (2, 1)])] == [100, 0, 0]
    travel = Travel(data)
    assert travel.table("road").seconds[[0, 1, 2], [1, 2, 1]].tolist() == [100, 0, 0]
    assert travel.flight_table(data.drone_types[0]).seconds[1, 2] == travel.flight(data.drone_types[0], 1, 2)[0] == 100


@pytest.mark.parametrize(
    ("before", "after", "is_allowed"),
    [
        (["serve a"], ["serve a, serve b"], False),
        (["serve a"], ["serve a, reload depot, serve b"], True),
        (["serve a"], [f"serve a, {LOOP}", "serve b"], False),
        (["serve a"], [f"serve a, {LOOP}", "dock dock, serve b"], True),
        (["serve a, serve b"], [f"serve a, {LOOP}", "serve b"], True),
        (["serve a, serve b"], [f"serve a, {LOOP}", "dock dock, serve b"], False),
        (["serve a, serve b"], ["serve a, reload depot, serve b"], True),
        (["serve a, serve b"], ["serve a, replenish yard hub", None, ["serve b"]], True),
        (["replenish yard hub, serve b"], ["replenish yard hub", None, ["serve b"]], False),
        (["replenish yard hub", None, ["serve b"]], ["replenish yard hub, serve b"], False),
    ],
)
def test_a_parcel_is_taken_from_where_it_is_at_the_lock(before, after, is_allowed):
    travel = Travel(parse_instance(day(b={"demand": 1})))
    custody = find_custody(travel, parse_plan(draft(*before)), 150)
    found = faults(check_plan(travel, parse_plan(draft(*after)), custody))
    assert [code for code, _ in found] == ([] if is_allowed else ["parcel_not_aboard"])
