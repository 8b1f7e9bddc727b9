"""`tandem check`."""

from pathlib import Path
from typing import Annotated

import typer

import tandem
from tandem.model import Evaluation, Instance, InvalidInput, Plan, parse_instance, parse_plan
from tandem_app.cli.files import load
from tandem_app.cli.itinerary import count, itinerary
from tandem_app.cli.terminal import INFEASIBLE


def check(
    instance_file: Annotated[Path, typer.Argument(metavar="INSTANCE", help="A JSON file, or - for standard input.")],
    plan_file: Annotated[Path, typer.Argument(metavar="PLAN", help="A JSON file, or - for standard input.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print the evaluation as JSON.")] = False,
) -> None:
    """Replay a plan under an instance's rules, and explain each one that it breaks."""
    instance, plan = load_both(instance_file, plan_file)
    evaluation = tandem.evaluate(instance, plan)
    print(evaluation.model_dump_json(indent=2) if as_json else _report(instance, evaluation))
    if not evaluation.feasible:
        raise typer.Exit(INFEASIBLE)


def load_both(instance_file: Path, plan_file: Path) -> tuple[Instance, Plan]:
    """Read an instance and a plan, with the faults of both at once."""
    faults = []
    try:
        instance = load(instance_file, parse_instance)
    except InvalidInput as error:
        faults += error.faults
    try:
        plan = load(plan_file, parse_plan)
    except InvalidInput as error:
        faults += error.faults
    if faults:
        raise InvalidInput(faults)
    return instance, plan


def _report(instance: Instance, evaluation: Evaluation) -> str:
    verdict = ["The plan is feasible."]
    if not evaluation.feasible:
        verdict = [f"The plan is infeasible: {count(len(evaluation.violations), 'violation')}."]
        verdict += [
            f"  {violation.path or 'plan'}: {violation.message} [{violation.code}]"
            for violation in evaluation.violations
        ]
    return "\n".join([itinerary(instance, evaluation.plan), "", *verdict])
