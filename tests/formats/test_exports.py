"""GeoJSON, run sheets and missions."""

import csv
import io
import json
import zipfile
from importlib.resources import files

import pytest
import shapely

from tandem.formats.exporting import CannotExport
from tandem.formats.missions import Missions
from tandem.formats.plan_geojson import plan_geojson
from tandem.formats.run_sheet import run_sheet
from tandem.model import Location
from tandem_app.cli.itinerary import itinerary
from tests.builders import four_customer_plan, four_customers, plan, route, sortie
from tests.globe import at, day, day_plan, timed

NO_COORDINATES = {
    "depots": [{"id": "depot"}],
    "customers": [{"id": "a"}],
    "trucks": [{"id": "van", "start": "depot"}],
    "profiles": {"road": {"source": "matrix", "places": ["depot", "a"], "duration_s": [[0, 5], [5, 0]]}},
}


def features(instance, timed_plan):
    found = json.loads(json.dumps(plan_geojson(instance, timed_plan)))["features"]
    return {(each["properties"]["kind"], each["properties"].get("id")): each for each in found}


def rows(instance, timed_plan):
    return list(csv.DictReader(io.StringIO(run_sheet(instance, timed_plan).encode().decode("utf-8-sig"))))


def robots():
    instance = {
        "depots": [at("depot", 10, 50)],
        "sites": [at("yard", 10.01, 50, uses=["parking"]), at("square", 10.02, 50, uses=["parking"])],
        "customers": [at("flat", 10.021, 50)],
        "trucks": [{"id": "van", "start": "depot"}],
        "microhubs": [{"id": "hub", "site": "yard", "drones": {"type": "robot", "count": 1}}],
        "drone_types": [{"id": "robot", "kind": "ground"}],
    }
    tour = route("start depot, hitch yard hub, park square hub, replenish square hub, end depot")
    return timed(instance, plan(tour, sortie("r1", "serve flat, land square", base="hub")))


def test_geojson_draws_routes_sorties_and_zones_with_longitude_first():
    found = features(*timed(day(), day_plan()))
    assert found["route", "van"]["geometry"]["coordinates"] == [[10, 50], [10, 49.99], [10, 50]]
    flown = [[10, 50], [10.004, 49.999], [10.006, 49.999], [10.01, 50], [10, 49.99]]
    assert found["sortie", "s1"]["geometry"]["coordinates"] == flown
    for name in ("airfield", "far"):  # given in opposite directions
        (ring,) = found["no_fly_zone", name]["geometry"]["coordinates"]
        assert ring[0] == ring[-1]
        assert shapely.LinearRing(ring).is_ccw
    assert found["recover", None]["geometry"]["coordinates"] == [10, 49.99]


def test_geojson_says_who_serves_each_customer_and_when():
    about = {name: each["properties"] for (_, name), each in features(*timed(day(), day_plan())).items()}
    assert [about[name]["served_by"] for name in ("shop", "farm", "piano")] == ["truck", "drone", "nobody"]
    assert about["shop"]["start_time"] == "2030-05-17T09:00:00+02:00"
    assert "500" in about["piano"]["reasons"]


def test_geojson_follows_the_road_where_the_plan_has_it():
    instance, timed_plan = timed(day(), day_plan())
    timed_plan.routes[0].steps[2].geometry = [Location(lon=9.999, lat=49.995)]
    line = features(instance, timed_plan)["route", "van"]["geometry"]["coordinates"]
    assert line == [[10, 50], [9.999, 49.995], [10, 49.99], [10, 50]]


def test_geojson_shows_a_microhub_where_it_is_towed_to():
    hub = features(*robots())["microhub", "hub"]
    assert (hub["geometry"]["coordinates"], hub["properties"]["towed_from"]) == ([10.02, 50], "yard")


@pytest.mark.parametrize("export", [plan_geojson, Missions])
def test_maps_and_missions_need_the_globe(export):
    with pytest.raises(CannotExport, match="have x and y"):
        export(*timed(four_customers(), four_customer_plan()))
    with pytest.raises(CannotExport, match="have no coordinates"):
        export(*timed(NO_COORDINATES, plan(route("start depot, serve a, end depot"))))


def test_a_visited_place_without_a_location_is_named():
    instance = NO_COORDINATES | {"depots": [at("depot", 10, 50)]}
    with pytest.raises(CannotExport, match="'a' has no location"):
        plan_geojson(*timed(instance, plan(route("start depot, serve a, end depot"))))


def test_the_run_sheet_is_in_clock_time():
    sheet = rows(*timed(day(), day_plan()))
    assert [row["action"] for row in sheet[5:]] == ["takeoff", "serve", "land", "unassigned"]
    assert [row["stop"] for row in sheet[:5]] == ["0", "0", "1", "1", "2"]
    assert sheet[1]["note"] == "drone 0 to farm"
    shop = [sheet[2][name] for name in ("arrive", "start", "end", "window", "demand", "lat")]
    assert shop == ["08:03:01", "09:00:00", "09:01:00", "09:00:00 to 09:30:00", "2", "49.99"]


def test_the_run_sheet_marks_the_next_day_and_counts_from_zero_without_a_start_time():
    late = day() | {"start_time": "2030-05-17T23:30:00Z"}
    assert rows(*timed(late, day_plan()))[2]["start"] == "00:30:00+1d"
    served = rows(*timed(four_customers(), four_customer_plan()))[1]
    assert (served["start"], served["x"]) == ("0:05:00", "3000")
    assert "x" not in rows(*timed(NO_COORDINATES, plan(route("start depot, serve a, end depot"))))[0]


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("=1+1", "'=1+1"),
        ("+1", "'+1"),
        ("-2+3", "'-2+3"),
        ("@SUM(A1)", "'@SUM(A1)"),
        ("  =1", "'  =1"),
        ("\uff1d1", "'\uff1d1"),
        ("a;=1+1;", "a;'=1+1;"),
        ('Zoë\'s "café", 🚚', 'Zoë\'s "café", 🚚'),
    ],
)
def test_no_cell_can_run_as_a_formula(name, cell):
    assert rows(*timed(day(name), day_plan(name)))[6]["place"] == cell


def test_a_negative_coordinate_stays_a_number():
    instance = NO_COORDINATES | {"depots": [at("depot", -0.00001, -33.5)]}
    start = rows(*timed(instance, plan(route("start depot, serve a, end depot"))))[0]
    assert (start["lat"], start["lon"]) == ("-33.5", "-0.00001")


def test_the_archive_gives_each_sortie_a_safe_name_of_its_own():
    instance, timed_plan = timed(day(), day_plan())
    timed_plan.sorties = [timed_plan.sorties[0].model_copy(update={"id": name}) for name in ("../a", "??/A", "s1")]
    archive = zipfile.ZipFile(io.BytesIO(Missions(instance, timed_plan).archive()))
    assert archive.namelist() == ["___a.plan", "___A~2.plan", "s1.plan"]
    assert archive.read("s1.plan").decode() == Missions(instance, timed_plan).mission(timed_plan.sorties[2])


def test_what_has_no_mission_says_why():
    instance, timed_plan = robots()
    with pytest.raises(CannotExport, match="'r1' is made by a ground robot"):
        Missions(instance, timed_plan).mission(timed_plan.sorties[0])
    with pytest.raises(CannotExport, match="only ground robots"):
        Missions(instance, timed_plan).archive()
    with pytest.raises(CannotExport, match="no sortie"):
        Missions(*timed(day(), plan(unassigned="shop farm piano"))).archive()


def goods_day():
    """The example, served by a van that collects the insulin and a drone that delivers it."""
    steps = "start depot, serve care-home, serve hospital, launch hospital s, recover hospital s, end depot"
    data = json.loads((files("tandem") / "examples" / "goods.json").read_text())
    return timed(data, plan(route(steps), sortie("s", "serve island, land"), unassigned="flat-2 flat-7 farm"))


def test_the_run_sheet_has_loads_labels_and_shipments():
    start, care_home, hospital, *_, left_out = rows(*goods_day())
    assert (start["label"], start["load"]) == ("Chilled van", "weight 40, litres 200")
    assert (care_home["pickup"], care_home["metadata"]) == (care_home["load"], "door: kitchen")
    assert hospital["shipment"] == "collect insulin (weight 0.5, litres 2) for island"
    assert left_out["label"] == "A blood sample from Ridge farm"


def test_geojson_has_loads_labels_and_shipments():
    found = features(*goods_day())
    hospital = found["customer", "hospital"]["properties"]
    assert (hospital["shipment"], hospital["load"]) == ("insulin", {"weight": 12.5, "litres": 152})
    assert found["customer", "care-home"]["properties"]["metadata"] == {"door": "kitchen"}
    assert found["route", "van"]["properties"]["label"] == "Chilled van"


def test_the_itinerary_tells_the_load_on_leaving_each_stop():
    text = itinerary(*goods_day())
    assert "Truck van (Chilled van)" in text
    assert "serve (Riverside care home); aboard: weight 12, litres 150\n" in text
    assert "launch drone 0 to island (Island lodge)\n" in text
