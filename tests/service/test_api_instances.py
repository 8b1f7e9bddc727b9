"""Instances, validations, evaluations, and bodies as clients send them, in both modes."""

import gzip
import json
import re

import pytest
import shapely
from service_support import line, paths, problem

from tandem_app.api.spec import EXAMPLE_INSTANCE, EXAMPLE_PLAN
from tests.builders import four_customers, zone


def test_an_instance_is_stored_listed_read_and_deleted(api):
    instance = line('=Café 🚚 <script>"')
    reply = api.post("/v1/instances", json=instance)
    assert reply.status_code == 201
    older = reply.json()["id"]
    newer = api.post("/v1/instances", json={"instance": EXAMPLE_INSTANCE}).json()
    assert [warning["code"] for warning in newer["warnings"]] == ["estimated_road_times"]

    stored = api.get(reply.headers["location"]).json()
    assert (stored["instance"], stored["name"], stored["customers"]) == (instance, instance["name"], 4)
    first = api.get("/v1/instances?limit=1").json()
    second = api.get("/v1/instances", params={"limit": 1, "cursor": first["next_cursor"]}).json()
    assert [page["items"][0]["id"] for page in (first, second)] == [newer["id"], older]

    assert api.delete(f"/v1/instances/{older}").status_code == 204
    problem(api.get(f"/v1/instances/{older}"), 404, "not_found")


def test_a_validation_lists_errors_or_warnings_and_stores_nothing(api):
    before = api.get("/v1/instances").json()
    good = api.post("/v1/validations", json={"instance": EXAMPLE_INSTANCE}).json()
    assert (good["valid"], good["errors"], good["warnings"][0]["code"]) == (True, [], "estimated_road_times")

    bad = api.post("/v1/validations", content=json.dumps({"instance": {**line(), "horizon_s": float("nan"), "x": 1}}))
    assert (bad.status_code, bad.json()["valid"]) == (200, False)
    assert paths(bad.json()) == {"instance.horizon_s", "instance.x"}
    assert "looks like an instance" in problem(api.post("/v1/validations", json=line()), 422, "invalid_input")["detail"]
    assert api.get("/v1/instances").json() == before


def test_too_many_corners_among_the_places_fail_validation_and_start_no_job(api):
    def with_zones(north):
        rounds = [shapely.Point(500 + 300 * n, north).buffer(100, quad_segs=240) for n in range(7)]
        zones = [zone(f"z{n}", *each.exterior.coords) for n, each in enumerate(rounds)]
        return {"instance": four_customers(airspace={"no_fly_zones": zones})}

    reply = api.post("/v1/validations", json=with_zones(2000)).json()
    assert (reply["valid"], paths(reply)) == (False, {"instance.airspace.no_fly_zones"})
    assert "6,720 corners" in problem(api.post("/v1/jobs", json=with_zones(2000)), 422, "invalid_input")["detail"]
    assert api.post("/v1/validations", json=with_zones(90_000)).json()["valid"]


def test_an_evaluation_explains_an_infeasible_plan(api):
    assert api.post("/v1/evaluations", json={"instance": EXAMPLE_INSTANCE, "plan": EXAMPLE_PLAN}).json()["feasible"]
    weak = {**EXAMPLE_INSTANCE, "drone_types": [{"id": "quad", "endurance_s": 10}]}
    evaluation = api.post("/v1/evaluations", json={"instance": weak, "plan": EXAMPLE_PLAN}).json()
    assert not evaluation["feasible"]
    assert evaluation["violations"][0]["path"].startswith("sorties[0]")
    assert paths(problem(api.post("/v1/evaluations", json={}), 422, "invalid_input")) == {"instance", "plan"}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "gzip"])
def test_a_body_reads_the_same_however_it_is_encoded(api, encoding):
    text = json.dumps(line("Zürich 🚚"), ensure_ascii=False)
    content = gzip.compress(text.encode()) if encoding == "gzip" else text.encode(encoding)
    headers = {"Content-Encoding": "gzip"} if encoding == "gzip" else {}
    assert api.post("/v1/instances", content=content, headers=headers).json()["name"] == "Zürich 🚚"


@pytest.mark.parametrize(
    ("content", "encoding", "status", "code"),
    [
        (b"", "identity", 400, "malformed_body"),
        (b'{"instance": ', "identity", 400, "malformed_body"),
        (b"{}", "gzip", 400, "malformed_body"),
        (gzip.compress(b"{}")[:-4], "gzip", 400, "malformed_body"),
        (b"{}", "br", 415, "unsupported_encoding"),
        (
            rb'{"\ud800": 1, "callback_url": "http://\udc00/", "instance_id": "\ud800"}',
            "identity",
            422,
            "invalid_input",
        ),
        (b"[" * 100_000, "identity", 422, "limit_exceeded"),
    ],
    ids=["empty", "cut", "not gzip", "cut gzip", "brotli", "lone surrogates", "deep"],
)
def test_a_body_that_cannot_be_read_gets_a_problem(api, content, encoding, status, code):
    problem(api.post("/v1/jobs", content=content, headers={"Content-Encoding": encoding}), status, code)


@pytest.mark.parametrize(
    ("method", "path", "status", "code"),
    [
        ("GET", "/v1/jobs/%00", 404, "not_found"),
        ("GET", "/v1/instances/%ff%00", 404, "not_found"),
        ("GET", "/v1/nothing", 404, "not_found"),
        ("PUT", "/v1/jobs", 405, "method_not_allowed"),
        ("GET", "/v1/jobs?cursor=%00", 422, "invalid_input"),
        ("GET", "/v1/jobs?limit=0", 422, "invalid_input"),
        ("GET", f"/v1/jobs/job_{'0' * 30}?wait_s=nan", 422, "invalid_input"),
    ],
)
def test_a_wrong_address_gets_a_problem(api, method, path, status, code):
    problem(api.request(method, path), status, code)


def test_the_interactive_docs_load_from_the_service_alone(api):
    page = api.get("/docs").text
    links = re.findall(r"""(?:src=|href=|url: )["']([^"']+)""", page)
    assert len(links) >= 3
    assert "//" not in "".join(links)
    assert {api.get(link).status_code for link in links} == {200}
    assert '"validatorUrl": null' in page
