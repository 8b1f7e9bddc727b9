"""Faults, warnings and features of the fields for goods."""

import pytest

import tandem
from tandem.methods import METHODS
from tandem.model import Feature, amounts, features_of, instance_warnings, parse_instance
from tests.builders import instance, place


def day(a=None, truck=None, **fields):
    return instance([place("a", 1, 0, **(a or {})), place("b", 2, 0)], truck, **fields)


def shipment(origin, target, name="s"):
    return {"id": name, "from": origin, "to": target}


@pytest.mark.parametrize(
    ("data", "fault"),
    [
        (day({"demand": {"litres": -1}}), "customers[0].demand.litres: must be at least 0, not -1"),
        (day({"pickup": {"litres": "9"}}), "customers[0].pickup.litres: must be a number"),
        (day({"pickup": {"litres": float("nan")}}), "customers[0].pickup.litres: must be"),
        (day({"demand": [1, 2]}), "customers[0].demand: must be a number, not a list"),
        (day({"demand": {"": 1}}), "customers[0].demand: has a name that must not be empty"),
        (day({"demand": dict.fromkeys("abcdefghijklmnop", 1)}), "customers[0].demand: brings the names"),
        (day(truck={"capacity": {"litres": 1e10}}), "leave the name out for no limit"),
        (day({"metadata": {"floor": 2}}), "customers[0].metadata.floor: must be text in quotes, not 2"),
        (day({"skills": "cold"}), "customers[0].skills: must be a list"),
        (day(truck={"reload_at": ["a"]}), "trucks[0].reload_at[0]: there is no depot or dock site 'a'"),
        (day(shipments=[shipment("a", "depot")]), "shipments[0].to: there is no customer 'depot'"),
        (day(shipments=[shipment("a", "a")]), "shipments[0].to: 'a' is already used at shipments[0].from"),
        (day(rules={"goods": "water"}), "rules.goods: must be 'parcels' or 'interchangeable'"),
    ],
)
def test_a_fault_is_told_once_at_its_path(data, fault):
    with pytest.raises(tandem.InvalidInput) as refusal:
        parse_instance(data)
    assert [fault in str(each) for each in refusal.value.faults] == [True]


def test_amounts_keep_their_form_and_line_up_by_name():
    data = day({"demand": 2, "pickup": {"litres": 5, "crates": 1}}, {"capacity": {"litres": 80}})
    parsed = parse_instance(parse_instance(data))
    names, order = amounts.limited_names(parsed), parsed.customers[0]
    assert (order.demand, names) == (2.0, ("weight", "litres"))
    assert [amounts.parts(each, names) for each in (order.demand, order.pickup)] == [(2, 0), (0, 5)]
    assert amounts.limits(parsed.trucks[0].capacity, names) == (float("inf"), 80)


@pytest.mark.parametrize(
    ("demand", "capacity", "expected"),
    [
        ({"liters": 1}, {"litres": 9}, ["no capacity has 'liters', so any amount of it fits; did you mean 'litres'?"]),
        (1, {"litres": 9}, ["no capacity has 'weight', so any amount of it fits"]),
        ({"litres": 1}, {"litres": 9, "weight": 9}, []),
        (1, None, []),
    ],
)
def test_a_name_that_no_capacity_has_draws_a_warning(demand, capacity, expected):
    warnings = instance_warnings(parse_instance(day({"demand": demand}, {"capacity": capacity})))
    assert [(w.path, w.message) for w in warnings] == [("customers[0].demand", message) for message in expected]


@pytest.mark.parametrize(
    ("data", "feature", "path"),
    [
        (day({"demand": {"weight": 1}}), Feature.NAMED_AMOUNTS, "customers[0].demand"),
        (day(drone={"capacity": {"litres": 1}}), Feature.NAMED_AMOUNTS, "drone_types[0].capacity"),
        (day({"pickup": 1}), Feature.PICKUPS, "customers[0].pickup"),
        (day(shipments=[shipment("a", "b")]), Feature.SHIPMENTS, "shipments"),
        (day({"release_s": 1}), Feature.RELEASE_TIMES, "customers[0].release_s"),
        (day({"skills": ["cold"]}), Feature.SKILLS, "customers[0].skills"),
        (day({"drone_skills": ["winch"]}), Feature.DRONE_SKILLS, "customers[0].drone_skills"),
        (day({"address_id": "b"}), Feature.ADDRESSES, "customers[0].address_id"),
        (day({"setup_s": 1}), Feature.CUSTOMER_SETUP, "customers[0].setup_s"),
        (day(truck={"reload_at": ["depot"]}), Feature.RELOAD_AT, "trucks[0].reload_at"),
        (day(sites=[place("plug", 0, 1, uses=["charge"])]), Feature.CHARGE_SITES, "sites[0].uses"),
    ],
)
def test_a_method_that_lacks_a_feature_refuses_it_by_name(data, feature, path):
    assert features_of(parse_instance(data))[feature] == path
    for name in (name for name, method in METHODS.items() if feature not in method.features):
        with pytest.raises(tandem.UnsupportedFeature, match=f"the feature '{feature}'"):
            tandem.solve(data, {"method": name})


def test_labels_ask_nothing_of_a_method():
    shown = {"label": "x", "metadata": {"y": "z"}}
    labelled, plain = parse_instance(day(shown, shown)), parse_instance(day())
    assert features_of(labelled) == features_of(plain)
    assert labelled.trucks[0].likeness == plain.trucks[0].likeness
