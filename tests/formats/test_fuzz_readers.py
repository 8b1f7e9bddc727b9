"""Every reader either gives a value that can be stored and read back, or refuses with faults that can be sent.

TANDEM_TEST_FUZZ_SCALE multiplies the number of cases, and TANDEM_TEST_FUZZ_SEED is the first seed.
"""

import json
import os
from contextlib import suppress
from datetime import datetime, time
from importlib.resources import files
from random import Random

import pytest
from benchmark_samples import SAMPLES, write
from import_support import FLEET, ONE_STOP, imported, workbook
from mutations import damaged_json, damaged_text, damaged_workbook
from zone_samples import DRONES, ED269, ED318, FACILITY_MAP, KML, OPENAIR

import tandem
from tandem.formats.benchmarks import read
from tandem.formats.exporting import CannotExport
from tandem.formats.missions import Missions
from tandem.formats.plan_geojson import plan_geojson
from tandem.formats.run_sheet import run_sheet
from tandem.model import instance_warnings, parse_instance, parse_options, parse_plan
from tandem.model.parameters import DEFAULTS
from tandem_app.api.forms import read_form
from tandem_app.documents import decode_json
from tandem_app.problems import Problem, refusal
from tests.builders import four_customer_plan, four_customers
from tests.globe import day, day_plan, timed

SCALE = int(os.environ.get("TANDEM_TEST_FUZZ_SCALE", "1"))
FIRST_SEED = int(os.environ.get("TANDEM_TEST_FUZZ_SEED", "0"))
EXAMPLES = files("tandem") / "examples"
BRIEF = {"max_iterations": 20, "threads": 1, "time_limit_s": 600}
STOPS = [
    (EXAMPLES / "spreadsheet" / "stops.csv").read_text(encoding="utf-8"),
    "id;type;lat,lon;kg;service;window\nyard;depot;50,1 10,1;;;\n"
    "a;stop;50°6'N, 10.2;1.234,5;5 min;9:00-noon or after 2pm\n",
    "id,lat,lon,from,to,from 2 (s),skip penalty\na,50,10,17.05.2030 9:00,2030-05-17T10:00Z,9000,5\n",
]


def example(name):
    return json.loads((EXAMPLES / name).read_text(encoding="utf-8"))


def fuzz(cases, damage, reader):
    """Feed a reader damaged input. The damage must be light enough for some to pass, and some to be refused."""
    refused = 0
    for seed in range(FIRST_SEED, FIRST_SEED + cases * SCALE):
        given = damage(Random(seed))
        try:
            reader(given)
        except (tandem.InvalidInput, Problem) as error:
            assert_sendable(error)
            refused += 1
        except Exception as error:
            error.add_note(f"seed {seed}: {given!r:.3000}")
            raise
    assert 0 < refused < cases * SCALE


def assert_sendable(error):
    problem = error if isinstance(error, Problem) else refusal(error)
    assert all(fault.message for fault in problem.faults)
    assert len(problem.details(None).model_dump_json()) < 100_000


def assert_storable(instance, notices=()):
    assert parse_instance(decode_json(instance.model_dump_json(exclude_unset=True).encode())) == instance
    assert all(notice.model_dump_json() for notice in notices)


def read_instance(document):
    instance = parse_instance(document)
    assert_storable(instance, instance_warnings(instance))


def check_and_export(instance, plan):
    evaluation = tandem.evaluate(instance, plan)
    assert parse_plan(json.loads(evaluation.model_dump_json())["plan"]) == evaluation.plan
    if evaluation.feasible:
        instance = parse_instance(instance)
        assert run_sheet(instance, evaluation.plan).encode()
        with suppress(CannotExport):
            assert json.dumps(plan_geojson(instance, evaluation.plan), allow_nan=False)
            assert Missions(instance, evaluation.plan).archive()


@pytest.mark.parametrize("name", ["depot-drones", "docking", "en-route", "fargo", "microhubs", "satellites", "survey"])
def test_instances(name):
    document = example(f"{name}.json")
    fuzz(120, lambda random: damaged_json(document, random), read_instance)


def test_json_text():
    text = json.dumps(day())
    fuzz(400, lambda random: damaged_text(text, random), lambda content: read_instance(decode_json(content)))


@pytest.mark.parametrize(("instance", "plan"), [(day(), day_plan()), (four_customers(), four_customer_plan())])
def test_plans(instance, plan):
    plans = [plan, timed(instance, plan)[1].model_dump()]
    fuzz(200, lambda random: damaged_json(random.choice(plans), random), lambda bad: check_and_export(instance, bad))
    fuzz(200, lambda random: damaged_json(instance, random), lambda bad: check_and_export(bad, plan))


def test_initial_plans_and_locks():
    request = {"initial_plan": timed(day(), day_plan())[1].model_dump(), "locked_until_s": 100}

    def plan_again(bad):
        given = {name: bad.get(name) for name in request} if isinstance(bad, dict) else {"initial_plan": bad}
        assert tandem.evaluate(day(), tandem.solve(day(), BRIEF, **given)).violations == []

    fuzz(80, lambda random: damaged_json(request, random), plan_again)


def test_options():
    options = BRIEF | {"method": "sa03", "seed": 1, "parameters": DEFAULTS | {"initial_temperature_s": 900}}

    def read_options(bad):
        parsed = parse_options(bad)
        assert parse_options(json.loads(parsed.model_dump_json())) == parsed

    fuzz(200, lambda random: damaged_json(options, random), read_options)


def test_csv():
    fuzz(800, lambda random: damaged_text(random.choice(STOPS), random), lambda bad: assert_storable(*imported(bad)))


def test_workbooks():
    row = ["a", 50.1, 10, time(0, 5), time(9), datetime(2030, 5, 17, 10)]
    content = workbook(merge=["D2:D3"], Stops=[["id", "lat", "lon", "service", "from", "to"], row, ["b", 50, 10]])
    fuzz(80, lambda random: damaged_workbook(content, random), lambda bad: assert_storable(*imported(bad)))


def test_fleets_and_zones():
    fleet, zones = example("spreadsheet/fleet.json") | {"airspace": {}}, example("spreadsheet/zones.geojson")
    fuzz(200, lambda random: damaged_json(fleet, random), lambda bad: assert_storable(*imported(STOPS[1], bad, zones)))
    fuzz(300, lambda random: damaged_json(zones, random), lambda bad: assert_storable(*imported(ONE_STOP, FLEET, bad)))


@pytest.mark.parametrize(
    "document", [ED269, ED318, FACILITY_MAP, KML, OPENAIR], ids=["269", "318", "faa", "kml", "air"]
)
def test_published_zones(document):
    damage = damaged_text if isinstance(document, str) else damaged_json
    fuzz(120, lambda random: damage(document, random), lambda bad: assert_storable(*imported(ONE_STOP, DRONES, bad)))


def test_surveys():
    forest = example("forest.geojson")
    survey = {"area": forest, "road": forest, "spacing_m": 600}
    fuzz(100, lambda random: damaged_json(survey, random), lambda bad: assert_storable(tandem.build_survey(bad)))


def test_survey_fields():
    def line(*points):
        return [{"x": x, "y": y} for x, y in points]

    shapes = {"area": line((0, 0), (900, 0), (900, 900), (0, 900)), "holes": [line((9, 9), (400, 9), (9, 400))]}
    sizes = {"spacing_m": 300, "stop_spacing_m": 300, "drones": 2, "range_m": 4000, "endurance_s": 900, "service_s": 5}
    survey = shapes | sizes | {"road": line((0, -9), (900, -9)), "recover": "any", "objective": {"cost": 1}}
    fuzz(150, lambda random: damaged_json(survey, random), lambda bad: assert_storable(tandem.build_survey(bad)))


def test_forms():
    part = '--b\r\nContent-Disposition: form-data; name="{}"{}\r\n\r\nvalue\r\n'
    form = part.format("stops", '; filename="a.csv"') + part.format("sheet", "") + "--b--\r\n"
    kind, names = "multipart/form-data; boundary=b", ["stops", "sheet"]
    fuzz(500, lambda random: damaged_text(form, random), lambda bad: read_form(bad, kind, names))


@pytest.mark.parametrize("name", SAMPLES)
def test_benchmark_formats(name, tmp_path):
    texts, settings = SAMPLES[name]

    def damage(random):
        file = random.choice(list(texts))
        return texts | {file: damaged_text(texts[file], random)}

    fuzz(150, damage, lambda bad: assert_storable(read(name, write(tmp_path, bad), **settings)))


@pytest.mark.parametrize(("name", "setting"), [("fargo", "scenario"), ("tang", "occupied"), ("tang", "empty")])
def test_benchmark_settings(name, setting, tmp_path):
    texts, settings = SAMPLES[name]
    path = write(tmp_path, texts)

    def damage(random):
        return settings | {setting: damaged_text(settings[setting], random).decode(errors="replace")}

    fuzz(100, damage, lambda bad: assert_storable(read(name, path, **bad)))
