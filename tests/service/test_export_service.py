"""Exports over HTTP and on the command line."""

import io
import json
import zipfile

import pytest
from service_support import line, open_gate, problem, scripted_rig

from tests.globe import day, day_plan

FILES = ("plan.geojson", "plan.csv", "missions/s1.plan", "missions.zip")


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    with scripted_rig(tmp_path_factory.mktemp("exports")) as rig:
        rig.api = rig.serve().client
        yield rig


def solved(api, instance, **options):
    job_id = api.submit(instance, **options)
    assert api.ended(job_id)["status"] == "succeeded"
    return f"/v1/jobs/{job_id}"


def test_a_jobs_plan_downloads_in_every_format(served):
    api = served.api
    job = solved(api, day(), max_iterations=50, threads=1)
    flight = api.get(f"{job}/plan").json()["sorties"][0]

    geojson = api.get(f"{job}/plan.geojson")
    assert (geojson.headers["content-type"], geojson.json()["type"]) == ("application/geo+json", "FeatureCollection")
    sheet = api.get(f"{job}/plan.csv")
    assert sheet.headers["content-disposition"] == 'attachment; filename="plan.csv"'
    assert ",09:00:00,09:01:00,serve,shop," in sheet.text
    mission = api.get(f"{job}/missions/{flight['id']}.plan?altitude_m=80").json()
    assert mission["mission"]["items"][0]["Altitude"] == 80
    archive = zipfile.ZipFile(io.BytesIO(api.get(f"{job}/missions.zip?altitude_m=80").content))
    assert json.loads(archive.read(f"{flight['id']}.plan")) == mission

    assert "'a/b'" in problem(api.get(f"{job}/missions/a%2Fb.plan"), 404, "not_found")["detail"]
    problem(api.get(f"{job}/missions.zip?altitude_m=0"), 422, "invalid_input")


def test_a_large_plan_on_x_and_y_has_a_run_sheet_but_no_map(served):
    job = solved(served.api, line(customers=1500), method="in_order")
    assert len(served.api.get(f"{job}/plan.csv").text.splitlines()) == 1503
    for name in ("plan.geojson", "missions.zip"):
        assert "have x and y" in problem(served.api.get(f"{job}/{name}"), 422, "cannot_export")["detail"]


def test_nothing_exports_before_the_first_plan(served):
    job_id = served.api.submit(line("waiting"), method="silent", time_limit_s=600)
    for name in FILES:
        problem(served.api.get(f"/v1/jobs/{job_id}/{name}"), 409, "no_plan_yet")
    open_gate(served, "waiting")
    served.api.ended(job_id)


def test_export_times_a_plan_and_refuses_one_that_breaks_a_rule(rig):
    (rig.folder / "day.json").write_text(json.dumps(day()))
    (rig.folder / "weak.json").write_text(json.dumps(day(range_m=100)))
    (rig.folder / "plan.json").write_text(json.dumps(day_plan()))

    assert rig.run("export", "day.json", "plan.json", "-o", "all.zip", "--altitude", 30).returncode == 0
    printed = rig.run(
        "export", "day.json", "plan.json", "-o", "-", "--format", "plan", "--sortie", "s1", "--altitude", 30
    )
    assert json.loads(zipfile.ZipFile(rig.folder / "all.zip").read("s1.plan")) == json.loads(printed.stdout)

    refused = rig.run("export", "weak.json", "plan.json", "-o", "sheet.csv")
    assert (refused.returncode, "infeasible" in refused.stderr) == (1, True)
    assert not (rig.folder / "sheet.csv").exists()
    unknown = rig.run("export", "day.json", "plan.json", "-o", "map.kml")
    assert (unknown.returncode, "must end in .geojson" in unknown.stderr) == (2, True)
