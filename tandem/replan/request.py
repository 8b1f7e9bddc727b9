"""Validating the two arguments of a re-planning."""

from typing import Any

from tandem.model import Plan
from tandem.model.base import Model, Seconds, optional
from tandem.model.errors import Fault, InvalidInput
from tandem.model.parsing import parse_model, parse_plan


class _Lock(Model):
    locked_until_s: Seconds | None = optional("Keeps what the initial plan starts before this time.")


def parse_request(initial_plan: Any, locked_until_s: Any) -> tuple[Plan | None, float | None]:
    """Both as `solve` takes them, or InvalidInput with the faults of both."""
    faults, plan, until_s = [], None, None
    try:
        plan = None if initial_plan is None else parse_plan(initial_plan)
    except InvalidInput as error:
        faults += [Fault(f"initial_plan.{path}" if path else "initial_plan", message) for path, message in error.faults]
    try:
        until_s = parse_model(_Lock, {"locked_until_s": locked_until_s}).locked_until_s
    except InvalidInput as error:
        faults += error.faults
    if locked_until_s is not None and initial_plan is None:
        faults.append(Fault("locked_until_s", "needs an initial_plan to lock"))
    if faults:
        raise InvalidInput(faults)
    return plan, until_s
