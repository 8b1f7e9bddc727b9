"""One small case for each feature, whose best plan can be worked out by hand. Trucks do 10 m/s and drones 20 m/s."""

import pytest

from tests.builders import SPEEDS, four_customers, instance, place, window, zone
from tests.search.searching import actions, flown, left_out, solved

COST = {"cost": 1}


def by_drone(name, x, y, **fields):
    return place(name, x, y, served_by="drone", **fields)


def makespan(plan):
    return pytest.approx(plan.summary.makespan_s)


def test_a_truck_alone_drives_the_shortest_round():
    assert makespan(solved(four_customers(drones=0))) == 300 + 500 + 300 + 300 + 400


def test_with_a_drone_for_each_customer_the_farthest_flight_decides():
    assert makespan(solved(four_customers(drones=4))) == (6000**2 + 4000**2) ** 0.5 / 10


def test_the_driver_handles_one_drone_at_a_time():
    customers = [by_drone("east", 2000, 0), by_drone("west", -2000, 0)]
    assert makespan(solved(instance(customers, drone={"launch_s": 30, "recover_s": 50}, drones=2))) == 30 + 200 + 100


def test_a_launch_is_held_back_for_the_second_window():
    customer = by_drone("a", 4000, 0, time_windows=[window(0, 100), window(2000, 2100)])
    plan = solved(instance([customer], drone={"endurance_s": 450}))

    assert makespan(plan) == 2200
    assert 1750 <= plan.routes[0].steps[1].start_s <= 1800


@pytest.mark.parametrize(("rule", "seconds"), [("any", 400), ("later_stop", 400), ("same_stop", 600)])
def test_the_recover_rules(rule, seconds):
    customers = [place("stop", 2000, 0, served_by="truck"), by_drone("a", 0, 2000)]
    assert makespan(solved(instance(customers, rules={"recover": rule}))) == seconds


@pytest.mark.parametrize(("revisits", "seconds"), [(True, 2400), (False, 2600)])
def test_a_revisit_lets_the_truck_work_while_it_waits(revisits, seconds):
    road = {"source": "graph", "speed_mps": 10, "edges": [{"from": "depot", "to": "fork", "distance_m": 10_000}]}
    road["edges"].append({"from": "fork", "to": "lane", "distance_m": 1000})
    customers = [place("fork", 10_000, 0), place("lane", 11_000, 0, served_by="truck"), by_drone("a", 6000, 0)]
    rules = {"revisits": revisits, "launch_at": ["customer"]}
    plan = solved(instance(customers, drone={"range_m": 8000}, rules=rules, profiles={**SPEEDS, "road": road}))

    assert makespan(plan) == seconds


def test_a_heavier_parcel_drains_the_battery_sooner():
    power = [{"payload_kg": 0, "cruise_w": 100}, {"payload_kg": 2, "cruise_w": 300}]
    customers = [by_drone("light", 2000, 0, demand=0.5), by_drone("heavy", 0, 2000, demand=2)]
    plan = solved(instance(customers, drone={"battery": {"energy_j": 30_000, "power": power}}))

    assert (flown(plan), list(left_out(plan))) == ([["light"]], ["heavy"])


def test_an_en_route_point_brings_a_customer_into_range():
    depots = [place("depot", 0, 0), place("yard", 8000, 0)]
    rules = {"launch_at": ["en_route"], "en_route": {"points_per_leg": 1, "stop_s": 10}}
    plan = solved(instance([by_drone("a", 4000, 1000)], {"end": "yard"}, depots=depots, rules=rules))

    assert makespan(plan) == 800 + 10 + 100
    assert plan.routes[0].steps[1].en_route.fraction == 0.5


def test_an_unused_truck_costs_nothing_and_the_cheap_one_is_taken():
    trucks = [{"id": name, "start": "depot", "fixed_cost": cost} for name, cost in (("dear", 90), ("cheap", 40))]
    plan = solved(four_customers(trucks=trucks, objective=COST))

    assert ([route.truck for route in plan.routes], plan.summary.cost) == (["cheap"], 40)


def test_a_truck_paid_by_the_hour_leaves_just_in_time():
    customer = place("a", 3000, 0, time_windows=[window(7200, 9000)])
    plan = solved(instance([customer], {"cost_per_hour": 36}, drones=0, objective=COST))

    assert (plan.routes[0].steps[0].start_s, plan.summary.cost) == pytest.approx((6900, 6))


def test_optional_customers_are_served_when_together_they_pay_for_the_trip():
    customers = [place(f"c{i}", 5000, 0, skip_penalty=4) for i in range(3)] + [place("far", -9000, 0, skip_penalty=4)]
    plan = solved(instance(customers, {"cost_per_km": 1}, drones=0, objective=COST))

    assert (plan.summary.objective, list(left_out(plan))) == (pytest.approx(10 + 4), ["far"])


@pytest.mark.parametrize("limit", [{"truck": {"spare_batteries": 1}}, {"drone": {"max_sorties": 2}}])
def test_sorties_are_limited_by_batteries_and_per_drone(limit):
    plan = solved(instance([by_drone(f"c{i}", 1000, i) for i in range(3)], **limit))

    assert (len(plan.sorties), len(plan.unassigned)) == (2, 1)


def test_a_drone_ends_its_day_at_another_depot():
    depots = [place("depot", 0, 0), place("yard", 8000, 0)]
    rules = {"return_to_depot": True}
    plan = solved(instance([by_drone("a", 7000, 0)], drone={"range_m": 8000}, depots=depots, rules=rules))

    assert (makespan(plan), plan.sorties[0].steps[-1].place) == (400, "yard")


def test_one_sortie_serves_several_customers_in_the_order_of_their_windows():
    customers = [
        by_drone("near", 1000, 0, time_windows=[window(150, 160)]),
        by_drone("far", 2000, 0, time_windows=[window(0, 100)]),
    ]
    assert flown(solved(instance(customers, drone={"max_customers": 2}))) == [["far", "near"]]


def test_the_satellite_that_saves_most_is_opened():
    sites = [place("close", 5000, 0, setup_s=60), place("aside", 0, 5000), place("full", 6000, 0, max_launches=0)]
    customers = [by_drone(f"c{i}", 6000, 0) for i in range(3)]
    costs = {"truck": {"cost_per_km": 1}, "drone": {"cost_per_km": 1}}
    plan = solved(instance(customers, **costs, sites=sites, rules={"launch_at": ["site"]}, objective=COST))

    assert ({at for _, at in actions(plan)}, plan.summary.cost) == ({"close"}, pytest.approx(10 + 3 * 2))


def test_the_longest_flight_is_shared_out():
    customers = [by_drone(f"c{x}", x, 0) for x in (-2000, -1000, 1000, 2000)]
    drone = {"max_customers": 4, "max_sorties": 1}
    plan = solved(instance(customers, drone=drone, drones=2, objective={"longest_sortie": 1}))

    assert plan.summary.longest_sortie_m == pytest.approx(4000)


def test_a_drone_hops_through_a_dock_to_go_beyond_its_range():
    sites = [place("dock", 4000, 0, uses=["dock"], dock_s=25)]
    plan = solved(instance([by_drone("a", 6000, 0)], drone={"range_m": 4000}, sites=sites))

    assert (flown(plan), makespan(plan)) == ([["dock", "a", "dock"]], 600 + 2 * 25)


def test_a_full_truck_goes_back_to_reload():
    customers = [place(f"c{i}", 1000, 0, demand=3) for i in range(3)]
    plan = solved(instance(customers, {"capacity": 4, "reload_s": 50}, drones=0))

    assert makespan(plan) == 3 * 200 + 2 * 50


def test_a_flight_goes_round_a_zone():
    airspace = {"no_fly_zones": [zone("wall", (2999, -4000), (3001, -4000), (3000, 4000))]}
    plan = solved(instance([by_drone("a", 6000, 0)], airspace=airspace))

    assert makespan(plan) == 4 * 5000 / 20
    assert [corner.point for corner in plan.sorties[0].steps[1].via] == [(3000, 4000)]


def test_a_wind_slows_a_round_trip():
    airspace = {"wind": {"speed_mps": 10, "from_deg": 90}}
    assert makespan(solved(instance([by_drone("a", 3000, 0)], airspace=airspace))) == 3000 / 10 + 3000 / 30


def test_a_microhub_is_towed_to_the_parking_that_its_robot_needs():
    sites = [place(name, x, 0, uses=["parking"]) for name, x in (("home", 1000), ("wrong", 2000), ("right", 5000))]
    hub = {"id": "hub", "site": "home", "drones": {"type": "quad", "count": 1}, "replenish_s": 70}
    robot = {"kind": "ground", "range_m": 500}
    plan = solved(instance([by_drone("a", 5200, 0)], drone=robot, drones=0, sites=sites, microhubs=[hub]))

    assert actions(plan) == [("hitch", "home"), ("park", "right"), ("replenish", "right")]
    assert plan.sorties[0].steps[0].start_s == pytest.approx(570)


@pytest.mark.parametrize(("rule", "served"), [("own", 0), ("any", 2)])
def test_robots_may_swap_microhubs_only_if_allowed(rule, served):
    sites = [place("west", 0, 0, uses=["parking"]), place("east", 4000, 0, uses=["parking"])]
    hubs = [{"id": f"hub-{at}", "site": at, "drones": {"type": "quad", "count": 1}} for at in ("west", "east")]
    customers = [by_drone("a", 1000, 0), by_drone("b", 3000, 0)]
    one_way = {"source": "matrix", "places": ["west", "east", "a", "b"]}
    one_way["duration_s"] = [[0, None, 9, None], [None, 0, None, 9], [None, 9, 0, None], [9, None, None, 0]]
    fields = {
        "sites": sites,
        "microhubs": hubs,
        "rules": {"microhub_return": rule},
        "profiles": {**SPEEDS, "air": one_way},
    }
    assert len(solved(instance(customers, drones=0, **fields), 20_000).sorties) == served
