"""The job that makes one plan."""

import json
import time
from collections.abc import Callable
from typing import Any

import tandem
from tandem.cores import cores
from tandem.methods import check_supported
from tandem.model import InvalidInput, Options, Plan, parse_instance, parse_options, parse_plan
from tandem.replan import WARNING_CODES
from tandem_worker.job_roads import stopped_or_late
from tandem_worker.messages import Assignment, Improved

MIN_TIME_LIMIT_S = 0.001


def run_solve(assignment: Assignment, report: Callable[[Improved], None], should_stop: Callable[[], bool]) -> None:
    """Solve, reporting each plan that is no worse than the one which an earlier attempt saved."""
    instance, request = json.loads(assignment.instance), json.loads(assignment.request)
    options = parse_options(request["options"])
    saved = parse_plan(json.loads(assignment.saved)) if assignment.saved else None
    start = _starting_point(instance, options, request, saved)
    optional = {customer["id"] for customer in instance.get("customers", []) if "skip_penalty" in customer}
    to_beat = _rank(saved, optional) if saved else None
    # The saved plan needs no repair, but the caller must still learn what became of its own.
    resumes = saved is not None and start.get("initial_plan") is saved
    repairs = [notice for notice in saved.warnings if notice.code in WARNING_CODES] if saved and resumes else []

    def offer(plan: Plan) -> None:
        assert plan.summary is not None
        plan.warnings = [*plan.warnings, *repairs]
        if to_beat is None or _rank(plan, optional) <= to_beat:
            report(Improved(plan.model_dump_json().encode(), plan.summary.model_dump_json()))

    # `solve` starts its own clock only after it has parsed the instance.
    out_of_time = stopped_or_late(assignment, should_stop)
    offer(tandem.solve(instance, budgeted(options, assignment), offer, out_of_time, **start))


def budgeted(options: Options, assignment: Assignment) -> Options:
    """The options with what is left of the time limit, and no more threads than the operator allows."""
    budget: dict[str, Any] = {"time_limit_s": max(MIN_TIME_LIMIT_S, assignment.deadline - time.monotonic())}
    if options.threads is None and cores() > assignment.max_threads:
        budget["threads"] = assignment.max_threads
    return options.model_copy(update=budget)


def _starting_point(instance: Any, options: Options, request: dict[str, Any], saved: Plan | None) -> dict[str, Any]:
    """The caller's `initial_plan` and lock, with the saved plan in the former's place where the method can resume.

    A job with `max_iterations` starts afresh, since it must give the same plan however often it is interrupted.
    """
    start = {name: request[name] for name in ("initial_plan", "locked_until_s") if request.get(name) is not None}
    if saved is None or options.max_iterations is not None:
        return start
    try:
        check_supported(parse_instance(instance), options, saved, start.get("locked_until_s"))
    except InvalidInput:
        return start
    return {**start, "initial_plan": saved}


def _rank(plan: Plan, optional: set[str]) -> tuple[int, float]:
    """Lower is better: mandatory customers left out, then the objective."""
    assert plan.summary is not None
    return sum(entry.customer not in optional for entry in plan.unassigned), plan.summary.objective
