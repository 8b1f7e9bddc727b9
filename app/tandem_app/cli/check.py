"""`tandem check`."""

from typing import Annotated

import typer

import tandem
from tandem.model import Evaluation, Instance
from tandem_app.cli.files import load_both
from tandem_app.cli.flags import InstanceFile, PlanFile
from tandem_app.cli.itinerary import itinerary
from tandem_app.cli.terminal import INFEASIBLE, count


def check(
    instance_file: InstanceFile,
    plan_file: PlanFile,
    as_json: Annotated[bool, typer.Option("--json", help="Print the evaluation as JSON.")] = False,
) -> None:
    """Replay a plan under an instance's rules, and explain each one that it breaks."""
    instance, plan = load_both(instance_file, plan_file)
    evaluation = tandem.evaluate(instance, plan)
    print(evaluation.model_dump_json(indent=2) if as_json else _report(instance, evaluation))
    if not evaluation.feasible:
        raise typer.Exit(INFEASIBLE)


def _report(instance: Instance, evaluation: Evaluation) -> str:
    verdict = ["The plan is feasible."]
    if not evaluation.feasible:
        verdict = [f"The plan is infeasible: {count(len(evaluation.violations), 'violation')}."]
        verdict += [
            f"  {violation.path or 'plan'}: {violation.message} [{violation.code}]"
            for violation in evaluation.violations
        ]
    return "\n".join([itinerary(instance, evaluation.plan), "", *verdict])
