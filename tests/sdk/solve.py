"""Solves an instance through a client made by openapi-python-client: `python solve.py URL INSTANCE`."""

import json
import sys
from pathlib import Path

from tandem_client import Client
from tandem_client.api.evaluations import evaluate_plan
from tandem_client.api.jobs import create_job, get_job, get_plan
from tandem_client.models import EvaluationRequest, Instance, JobRequest, JobStatus, Options, Plan, ProblemCode

ROUND = [("start", "depot"), ("serve", "care-home"), ("end", "depot")]

url, path = sys.argv[1:]
instance = Instance.from_dict(json.loads(Path(path).read_text()))

with Client(base_url=url, raise_on_unexpected_status=True) as client:
    request = JobRequest(instance=instance, options=Options(time_limit_s=1, max_iterations=500, seed=1))
    job = create_job.sync(client=client, body=request, idempotency_key="first")
    job = get_job.sync(job.id, client=client, wait_s=120)
    assert job.status is JobStatus.SUCCEEDED, job

    plan = get_plan.sync(job.id, client=client)
    assert plan.summary.served_by_truck + plan.summary.served_by_drone == len(instance.customers)
    evaluation = evaluate_plan.sync(client=client, body=EvaluationRequest(instance=instance, plan=plan))
    assert evaluation.feasible, evaluation.violations

    refusal = create_job.sync(
        client=client, body=JobRequest(instance=instance, options=Options(time_limit_s=1, seed=-1))
    )
    assert refusal.code is ProblemCode.INVALID_INPUT
    assert [error.path for error in refusal.errors] == ["options.seed"]

    goods = Instance.from_dict(json.loads(Path(path).with_name("goods.json").read_text()))
    steps = [{"action": action, "place": place} for action, place in ROUND]
    draft = Plan.from_dict({"routes": [{"truck": "van", "steps": steps}]})
    route = evaluate_plan.sync(client=client, body=EvaluationRequest(instance=goods, plan=draft)).plan.routes[0]
    assert route.steps[1].load.to_dict() == {"weight": 12, "litres": 150}
    assert (route.steps[1].label, route.steps[1].metadata["door"]) == ("Riverside care home", "kitchen")

print(f"Solved {len(instance.customers)} customers with a makespan of {plan.summary.makespan_s:.0f} s")
