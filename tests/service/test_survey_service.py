"""Surveys, frontiers and generators, over HTTP and on the command line."""

import json
from importlib.resources import files

import pytest
from service_support import IN_ORDER_S, SHUFFLED_S, line, paths, problem, runs, scripted_rig

from benchmarks.service_rig import wait_for
from tandem import build_survey
from tandem.generate import lan
from tandem.model import parse_instance
from tandem_app.routes.surveys import EXAMPLE_SURVEY

FOREST = files("tandem") / "examples" / "forest.geojson"


@pytest.fixture(scope="module")
def small_api(tmp_path_factory):
    with scripted_rig(tmp_path_factory.mktemp("small"), max_places=20) as rig:
        yield rig.serve().client


def submit(api, instance, **options):
    reply = api.post("/v1/frontiers", json={"instance": instance, "options": options})
    assert (reply.status_code, reply.headers["location"]) == (202, f"/v1/jobs/{reply.json()['id']}")
    return reply.json()["id"]


def makespans(frontier):
    return [point["makespan_s"] for point in frontier["points"]]


def test_the_survey_route_returns_an_instance_that_can_be_stored(api):
    built = api.post("/v1/surveys", json=EXAMPLE_SURVEY).json()
    assert parse_instance(built) == build_survey(EXAMPLE_SURVEY)
    assert api.post("/v1/instances", json=built).json()["customers"] == 8


def test_a_faulty_survey_names_its_fields(api):
    reply = api.post("/v1/surveys", json={**EXAMPLE_SURVEY, "road": [], "drones": 0})
    assert paths(problem(reply, 422, "invalid_input")) == {"road", "drones"}
    problem(api.post("/v1/surveys", json=[]), 422, "invalid_input")


def test_a_survey_keeps_to_the_operators_limit_on_places(small_api):
    reply = small_api.post("/v1/surveys", json=EXAMPLE_SURVEY)
    assert paths(problem(reply, 422, "limit_exceeded")) == {"spacing_m"}


def test_a_frontier_job_lives_like_any_other(api):
    job = api.ended(submit(api, line(), method="in_order"))
    assert (job["kind"], job["status"], job["summary"]["objective"]) == ("frontier", "succeeded", IN_ORDER_S)
    assert makespans(api.get(f"/v1/jobs/{job['id']}/frontier").json()) == [IN_ORDER_S]
    problem(api.get(f"/v1/jobs/{job['id']}/plan"), 404, "not_found")
    assert api.delete(f"/v1/jobs/{job['id']}").status_code == 204
    problem(api.get(f"/v1/jobs/{job['id']}/frontier"), 404, "not_found")


def test_cancelling_a_frontier_job_keeps_its_plans(deployment, api):
    instance = line()
    job_id = submit(api, instance, method="gated", time_limit_s=300)
    wait_for(lambda: instance["name"] in runs(deployment), "the first search to start")
    problem(api.get(f"/v1/jobs/{job_id}/frontier"), 409, "no_plan_yet")
    api.post(f"/v1/jobs/{job_id}/cancel")
    assert api.ended(job_id)["status"] == "cancelled"
    assert makespans(api.get(f"/v1/jobs/{job_id}/frontier").json()) == [SHUFFLED_S]
    assert runs(deployment).count(instance["name"]) == 1


def test_a_frontier_request_is_refused_before_it_is_queued(api):
    faulty = api.post("/v1/frontiers", json={"instance": line(), "options": {"method": "best"}, "locked_until_s": 1})
    assert paths(problem(faulty, 422, "invalid_input")) == {"options.method", "locked_until_s"}
    plain = {**line(), "objective": {"cost": 0}}
    narrow = api.post("/v1/frontiers", json={"instance": plain, "options": {"method": "no_drones"}})
    assert paths(problem(narrow, 422, "unsupported_feature")) == {"options.method"}


def test_generate_writes_what_the_generator_makes(rig):
    done = rig.run("generate", "lan", "--customers", 7, "--side-miles", 1.5, "--seed", 3)
    assert parse_instance(json.loads(done.stdout)) == lan(customers=7, side_miles=1.5, seed=3)
    refused = rig.run("generate", "lan", "--side-miles", 0, "-o", "day.json")
    assert (refused.returncode, refused.stderr.startswith("error: --side-miles: ")) == (2, True)
    assert not (rig.folder / "day.json").exists()


def test_survey_reads_geojson(rig):
    done = rig.run("survey", FOREST, "--spacing", 300, "--stop-spacing", 500, "--drones", 3, "--range", 3000)
    instance = parse_instance(json.loads(done.stdout))
    assert done.stderr == "36 waypoints, 8 stops on the road.\n"
    assert (instance.trucks[0].drone_count, instance.drone_types[0].range_m) == (3, 3000)
    assert rig.run("survey", FOREST).stderr == "error: --spacing: is required\n"


def test_survey_flags_replace_the_files_values(rig):
    done = rig.run("survey", "-", "--spacing", 600, stdin=json.dumps(EXAMPLE_SURVEY).encode())
    assert parse_instance(json.loads(done.stdout)) == build_survey({**EXAMPLE_SURVEY, "spacing_m": 600})


def test_frontier_prints_a_table_and_writes_the_plans(rig):
    done = rig.run("frontier", "-", "--method", "in_order", "-o", "plans.json", stdin=json.dumps(line()).encode())
    assert done.stdout.splitlines()[1].split() == ["0", "0", "0.00", "km", "8.00", "km", "0:13:20", "0"]
    assert makespans(json.loads((rig.folder / "plans.json").read_text())) == [IN_ORDER_S]


def test_a_second_attempt_does_not_lose_the_saved_frontier(small_api):
    job = small_api.ended(submit(small_api, line(), method="once_then_crash"))
    assert (job["status"], job["attempts"]) == ("succeeded", 2)
    assert makespans(small_api.get(f"/v1/jobs/{job['id']}/frontier").json()) == [IN_ORDER_S]
