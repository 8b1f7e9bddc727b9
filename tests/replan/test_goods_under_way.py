"""What the repair makes of goods, and what it tells a method about them. No method runs here."""

import json
from pathlib import Path

import pytest

import tandem
from tandem.model import parse_instance, parse_plan
from tandem.replan import prepare
from tandem.travel import Travel
from tests.builders import instance, place, plan, route, sortie, window

CASES = Path(__file__).with_name("cases")
BOX = [{"id": "box", "from": "a", "to": "c", "amount": 1}]
ROUND = plan(route("start depot @0, serve a, serve b, serve c, end depot"))


def case(name):
    return json.loads((CASES / f"{name}.json").read_text())


def row(a=None, b=None, c=None, truck=None, drone=None, **fields):
    """Three customers on a line, 100 s apart by truck. Each takes 100 s."""
    orders = zip("abc", (1000, 2000, 3000), (a, b, c), strict=True)
    return instance(
        [place(name, x, 0, service_s=100, **(own or {})) for name, x, own in orders], truck, drone, **fields
    )


def started(data, given, until_s=None):
    return prepare(Travel(parse_instance(data)), parse_plan(given), until_s)


def driven(start):
    return " ".join(step.place for step in start.plan.routes[0].steps if step.action == "serve")


def test_parcels_are_with_the_van_that_left_and_a_new_order_is_with_none():
    start = started(case("new-order"), case("morning-plan"), 900)
    holders = start.lock.custody.holders
    assert (holders["c3"], holders["c6"], "new-order" in holders) == ("van1", "van0", False)
    assert [reason.code for reason in start.plan.unassigned[0].reasons] == ["parcel_not_aboard"]


def test_interchangeable_goods_are_nowhere_in_particular():
    data = case("new-order") | {"rules": {"goods": "interchangeable"}}
    assert started(data, case("morning-plan"), 900).lock.custody is None


def test_a_parcel_stays_aboard_when_its_customer_is_taken_out():
    start = started(row(c={"demand": 1, "time_windows": [window(0, 450)]}), ROUND, 150)
    assert (driven(start), start.lock.custody.holders) == ("a b", {"c": "van"})


@pytest.mark.parametrize(("goods", "served"), [("parcels", "a"), ("interchangeable", "a b")])
def test_the_parcels_of_a_reload_that_is_taken_out_are_not_aboard(goods, served):
    given = plan(route("start depot, serve a, reload depot, serve b, end depot"))
    assert driven(started(row(b={"demand": 1}, rules={"goods": goods}), given, 150)) == served


@pytest.mark.parametrize(
    ("data", "served"),
    [
        (row(b={"skills": ["cold"]}), "a c"),
        (row(b={"release_s": 50}), "a c"),
        (row(b={"pickup": 2}, c={"demand": 1}, truck={"capacity": 2}), "a c"),
        (row(a={"pickup": 2}, c={"demand": 1}, truck={"capacity": 2}), "a b"),
    ],
)
def test_what_breaks_a_rule_for_goods_is_taken_out(data, served):
    assert driven(started(data, ROUND, 150)) == served


def test_a_shipment_not_yet_collected_loses_both_ends():
    assert driven(started(row(c={"skills": ["cold"]}, shipments=BOX), ROUND)) == "b"


def test_a_shipment_aboard_is_delivered_at_the_cost_of_other_stops():
    start = started(row(c={"time_windows": [window(0, 450)]}, shipments=BOX), ROUND, 150)
    assert (driven(start), start.lock.shipments) == ("a c", {"box": "van"})


def test_the_truck_delivers_a_shipment_that_its_drone_no_longer_can():
    given = plan(route("start depot, serve a, launch a s, serve b, recover b s, end depot"), sortie("s", "serve c"))
    assert driven(started(row(drone={"capacity": 0.5}, shipments=BOX), given, 150)) == "a b c"


def test_a_shipment_that_a_launched_drone_collects_is_the_trucks_to_deliver():
    given = plan(route("start depot, launch depot s, serve b, recover b s, serve c, end depot"), sortie("s", "serve a"))
    assert started(row(shipments=BOX), given, 10).lock.shipments == {"box": "van"}


def test_a_shipment_aboard_that_cannot_be_delivered_is_refused_with_the_cause():
    with pytest.raises(tandem.InvalidInput, match=r"steps\[1\]: .* shipment 'box' .* needs 'cold'"):
        started(row(c={"skills": ["cold"]}, shipments=BOX), ROUND, 150)
