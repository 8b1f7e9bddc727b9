"""What the page draws, for plans that can be worked out by eye."""

import json

import pytest

from tandem.model import Location
from tests.builders import four_customer_plan, four_customers, instance, place, plan, route, sortie, window, zone

DRONE = "drone 0 of van"


def between(start, end, share):
    return pytest.approx([a + share * (b - a) for a, b in zip(start, end, strict=True)], abs=2)


def pixels_at(viewer, vehicle, *seconds):
    return [(viewer.seek(second), viewer.pixel(vehicle))[1] for second in seconds]


def test_the_slider_moves_the_vehicles(viewer, show):
    show(four_customers(), four_customer_plan())
    depot, halfway, a, b = pixels_at(viewer, "van", 0, 150, 300, 700)
    assert halfway == between(depot, a, 0.5)
    assert a[0] - depot[0] > 100
    assert (a[1] - b[1]) / (a[0] - depot[0]) == pytest.approx(4 / 3, abs=0.02)  # north is up, at the scale of east
    aboard, at_d, aboard_again = pixels_at(viewer, DRONE, 100, 550, 800)
    assert at_d == between(b, (b[0] + a[0] - depot[0], b[1]), 1)
    assert aboard is aboard_again is None
    assert viewer.requests == []


def test_play_runs_to_the_end_and_the_timeline_seeks(viewer, show):
    show(four_customers(start_time="2030-05-17T23:50:00-05:00"), four_customer_plan())
    assert viewer.text("#now") == "23:50:00"
    viewer.row("van").locator(".track").click()
    assert viewer.page.input_value("#time") in map(str, range(696, 705))
    viewer.seek(1390)
    viewer.page.click("#play")
    viewer.page.wait_for_selector("#now:text-is('00:13:20 +1d')")
    assert viewer.page.get_attribute("#play", "aria-label") == "Play"


def test_the_timeline_tells_driving_flying_waiting_and_battery(viewer, show):
    power = [{"payload_kg": 0, "cruise_w": 100, "hover_w": 50}, {"payload_kg": 2, "cruise_w": 300, "climb_w": 1000}]
    data = four_customers(drone={"takeoff_s": 10, "battery": {"energy_j": 100_000, "power": power}})
    data["customers"][1]["service_s"] = 100
    steps = "start depot, serve a, launch a s1, serve b, recover b s1, serve c, end depot"
    timed = show(data, plan(route(steps), sortie("s1", "serve d")))
    states = {}
    for second in (310, 560, 760):
        viewer.seek(second)
        states[second] = (viewer.doing("van")[0], *viewer.doing(DRONE))
    assert states == {
        310: ("drive to b", "fly to d", "95%"),  # 10 s of climb at 500 W
        560: ("drive to b", "fly to b", "45%"),  # and 250 s at 200 W
        760: ("serve b", "wait at b", "28%"),  # and 150 s at 100 W, and 40 s of hover at 50 W
    }
    kinds = "paths => paths.map((path) => path.getAttribute('class'))"
    assert {"flying", "waiting", "gauge"} <= set(viewer.row(DRONE).locator("path").evaluate_all(kinds))
    assert {"driving", "serving"} <= set(viewer.row("van").locator("path").evaluate_all(kinds))
    viewer.row(DRONE).locator("button").click()
    assert viewer.text("#steps-facts") == f"8.0 km · battery down to {1 - timed.sorties[0].battery_used:.0%}"


def test_a_dock_begins_a_new_charge_of_the_tighter_limit(viewer, show):
    sites = [place("hub", 4000, 0, uses=["dock"], dock_s=50)]
    data = instance([place("a", 2000, 0)], drone={"range_m": 5000, "endurance_s": 2000}, sites=sites)
    steps = "start depot, launch depot s1, recover depot s1, end depot"
    show(data, plan(route(steps), sortie("s1", "serve a, dock hub")))
    states = [(viewer.seek(second), viewer.doing(DRONE))[1] for second in (150, 225, 300)]
    assert states == [("fly to hub", "40%"), ("dock at hub", ""), ("fly to depot", "80%")]
    assert viewer.text("#gauge-name") == "range left"


def test_a_truck_follows_its_geometry_and_a_drone_its_corners(viewer, show):
    def by_way_of_c(timed):
        corners = [(0, 0), (0, 4000), (3000, 4000), (3000, 0)]
        timed.routes[0].steps[1].geometry = [Location(x=x, y=y) for x, y in corners]

    airspace = {"no_fly_zones": [zone("pond", (4400, 3000), (4600, 3000), (4600, 4200), (4400, 4200))]}
    flight = four_customer_plan()
    flight["sorties"][0]["steps"][-1]["via"] = [{"x": 6000, "y": 6000}, {"x": 3000, "y": 6000}]
    show(four_customers(airspace=airspace), flight, by_way_of_c)
    halfway, b, c = pixels_at(viewer, "van", 150, 800, 1200)
    assert halfway == between(b, c, 0.5)
    (corner,) = pixels_at(viewer, DRONE, 800)
    assert corner == between(b, (b[0], b[1] - (b[0] - c[0])), 2 / 3)
    assert viewer.page.locator("#map path.zone").count() == 1


def test_a_truck_passes_the_sites_of_its_corridor(viewer, show):
    sites = [place("p", 0, 0), place("bend", 1000, 1000), place("q", 2000, 0)]
    data = instance([place("w", 1000, 0)], truck={"corridor": ["p", "bend", "q"]}, sites=sites)
    show(data, plan(route("start depot, launch p s1, recover q s1, end depot"), sortie("s1", "serve w")))
    p, bend, q = pixels_at(viewer, "van", 0, 100, 200)
    assert bend == pytest.approx(((p[0] + q[0]) / 2, p[1] - (q[0] - p[0]) / 2), abs=2)


def test_a_towed_microhub_moves_with_its_truck(viewer, show):
    sites = [place("yard", 1000, 0, uses=["parking"]), place("square", 3000, 0, uses=["parking"])]
    hub = {"id": "hub", "site": "yard", "drones": {"type": "quad", "count": 1}}
    data = instance([place("a", 3000, 1000)], drone={"kind": "ground"}, drones=0, sites=sites, microhubs=[hub])
    steps = "start depot, hitch yard hub, park square hub, replenish square hub, end depot"
    show(data, plan(route(steps), sortie("s1", "serve a, land square", base="hub")))
    assert pixels_at(viewer, "hub", 0, 200, 500) == pixels_at(viewer, "van", 100, 200, 300)
    viewer.seek(320)
    assert viewer.doing("robot 0 of hub")[0] == "drive to a"


def test_a_route_over_the_date_line_is_drawn_the_short_way(viewer, show):
    data = instance([{"id": "east", "location": {"lat": -16.8, "lon": -179.99}}])
    data["depots"][0]["location"] = {"lat": -16.8, "lon": 179.99}
    show(data, plan(route("start depot, serve east, end depot")))
    depot, under_way = pixels_at(viewer, "van", 0, 100)
    assert under_way[0] > depot[0] + 100


def test_a_customer_left_out_is_listed_and_marked_with_its_reason(viewer, show):
    data = four_customers()
    data["customers"].append(place("late", 6000, 0, time_windows=[window(0, 10)]))
    timed = show(data, {**four_customer_plan(), "unassigned": [{"customer": "late"}]})
    reason = timed.unassigned[0].reasons[0]
    assert reason.code == "window_closed"
    assert reason.message in viewer.text("#left-out")
    viewer.page.click("#left-out button")
    assert f"Left out: {reason.message}" in viewer.text(".leaflet-popup")
    viewer.page.click(".leaflet-popup-close-button")
    depot, a = pixels_at(viewer, "van", 0, 300)
    viewer.page.mouse.move(2 * a[0] - depot[0], a[1])
    assert viewer.text(".leaflet-tooltip strong") == "late"


def test_without_coordinates_there_is_still_a_timeline(viewer, show):
    road = {"source": "matrix", "places": ["depot", "a"], "duration_s": [[0, 60], [90, 0]]}
    data = {"depots": [{"id": "depot"}], "customers": [{"id": "a"}], "trucks": [{"id": "van", "start": "depot"}]}
    show({**data, "profiles": {"road": road}}, plan(route("start depot, serve a, end depot")))
    viewer.seek(100)
    assert viewer.row("van").is_visible()
    assert viewer.doing("van")[0] == "drive to depot"
    assert not viewer.page.is_visible("#map")
    assert viewer.texts("#downloads button") == ["Plan (JSON)", "Run sheet (CSV)"]
    viewer.page.fill("#find", "A")
    viewer.page.click("#matches button")
    assert "Served at 0:01:00 by van" in viewer.text("#matches")


def test_an_empty_plan_is_shown(viewer, show):
    show(instance([]), plan())
    viewer.page.click("#play")
    assert viewer.totals()["Makespan"] == ["0:00:00"]


def test_ids_are_text(viewer, show):
    script, image = "</script><script>alert(1)</script>", "<!--<script><img src=x onerror=alert(2)>"
    truck, area = "🚚 <b>$data</b>", "<img src=y onerror=alert(3)>"
    customers = [place(script, 3000, 0), place("__proto__", 3000, 900), place(image, 0, 900, demand=9)]
    airspace = {"no_fly_zones": [zone(area, (1000, 300), (2000, 300), (2000, 800), (1000, 800))]}
    data = instance(customers, {"id": truck, "capacity": 1}, name=script, airspace=airspace)
    day = route("start depot, serve a, serve __proto__, end depot", truck)
    day["steps"][1]["place"] = script
    timed = show(data, {**plan(day), "unassigned": [{"customer": image}]})
    viewer.page.click("#rows button")
    viewer.page.click("#left-out button")
    viewer.page.locator("#map path.zone").dispatch_event("mouseover")
    viewer.page.fill("#find", "</")
    assert viewer.page.title() == f"{script} · Tandem"
    assert viewer.text("#name") == viewer.text("#matches") == script
    assert viewer.text("#rows .name") == viewer.text("#steps-title") == truck
    assert viewer.texts("#steps td:nth-child(3)") == ["depot", script, "__proto__", "depot"]
    assert viewer.text(".leaflet-popup strong") == image
    assert f"No-fly zone {area}" in viewer.texts(".leaflet-tooltip")
    assert viewer.page.locator("img, b").count() == 0
    assert json.loads(viewer.download("plan.json")) == timed.model_dump(mode="json")


def test_steps_and_cards_show_labels_loads_and_charging(viewer, show):
    flat = place("a", 3000, 0, label="Flat 2", metadata={"door": "B"}, demand={"litres": 80}, pickup=2)
    plug = place("plug", 1000, 0, uses=["charge"], charge_m_per_s=50)
    data = instance([flat], {"label": "Chilled", "range_m": 5000}, sites=[plug])
    show(data, plan(route("start depot, charge plug, serve a, end depot")))
    viewer.page.locator("#timeline button", has_text="van").click()
    assert viewer.text("#steps-title") == "van (Chilled)"
    assert "range down to 0%" in viewer.text("#steps-facts")
    assert viewer.texts("#steps tr:nth-child(3) td")[1:] == ["serve", "a (Flat 2)", "litres 0, weight 2 aboard"]
    viewer.page.fill("#find", "flat")
    viewer.page.click("#matches button")
    assert {"Demand litres 80", "Pickup 2", "door: B"} <= set(viewer.texts(".leaflet-popup .card div"))


def test_two_thousand_customers_take_few_elements(viewer, show):
    customers = [place(f"c{i}", 100 * (i % 50), 100 * (i // 50), service_s=30) for i in range(2000)]
    trucks = [{"id": f"t{k}", "start": "depot"} for k in range(20)]
    calls = [", ".join(f"serve c{i}" for i in range(100 * k, 100 * k + 100)) for k in range(20)]
    routes = [route(f"start depot, {steps}, end depot", f"t{k}") for k, steps in enumerate(calls)]
    show({**instance(customers), "trucks": trucks}, plan(*routes))
    assert viewer.page.locator("body *").count() < 1000
    viewer.page.fill("#find", "c1999")
    viewer.page.click("#matches button")
    assert "by t19" in viewer.text(".leaflet-popup")

    def row_width():
        first, last = pixels_at(viewer, "t0", 1, 49 * 40)
        return last[0] - first[0]

    among_all = row_width()
    viewer.row("t0").locator("button").click()
    assert row_width() > 1.5 * among_all
