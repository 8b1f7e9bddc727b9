"""The list of methods, and their parameters, over HTTP and on the command line."""

import json

from service_support import paths, problem

from tandem.methods import METHODS
from tests.builders import four_customers


def test_the_api_and_the_command_list_every_method_with_its_features_and_parameters(api, rig):
    listed = api.get("/v1/methods").json()
    methods = {method["name"]: method for method in listed["items"]}
    assert next(iter(methods)) == "auto"
    assert all(set(methods[name]["features"]) == method.features for name, method in METHODS.items())
    assert [(p["name"], p["default"]) for p in methods["granular"]["parameters"]] == [("arc_share", 0.4)]
    assert json.loads(rig.run("methods", "--json").stdout) == listed


def test_a_job_takes_the_parameters_of_its_method_and_no_others(api):
    job = {
        "instance": four_customers(),
        "options": {"method": "naive", "parameters": {"trials": 3, "two_opt_moves": 5}},
    }
    job["options"]["time_limit_s"] = 60
    done = api.get(api.post("/v1/jobs", json=job).headers["location"], params={"wait_s": 60}).json()
    assert (done["status"], done["summary"]["iterations"]) == ("succeeded", 3)

    job["options"]["method"] = "sa01"
    assert paths(problem(api.post("/v1/jobs", json=job), 422, "unsupported_feature")) == {"options.parameters.trials"}


def test_the_command_shows_one_method_and_solve_takes_its_parameters(rig):
    assert "trials: Random solutions drawn; 1000 if omitted." in rig.run("methods", "naive").stdout
    solve, day = (
        ("solve", "-", "-q", "-o", "-", "--method", "naive", "--parameter"),
        json.dumps(four_customers()).encode(),
    )
    assert json.loads(rig.run(*solve, "trials=7", stdin=day).stdout)["summary"]["iterations"] == 7
    for flag, message in (("trials", "is not NAME=VALUE"), ("trials=many", "--parameter trials: ")):
        refused = rig.run(*solve, flag, stdin=day)
        assert (refused.returncode, message in refused.stderr) == (2, True)
