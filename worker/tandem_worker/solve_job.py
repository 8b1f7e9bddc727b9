"""The job that makes one plan."""

import json
import threading
import time
from collections.abc import Callable
from typing import Any

import tandem
from tandem.check.codes import UNPROVEN
from tandem.cores import cores
from tandem.methods import check_supported
from tandem.model import InvalidInput, Options, Plan, parse_instance, parse_options, parse_plan
from tandem.replan import WARNING_CODES
from tandem_worker.job_roads import stopped_or_late
from tandem_worker.messages import Assignment, Improved, TimeLimitTooShort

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
    has_plan = threading.Event()

    def offer(plan: Plan) -> None:
        assert plan.summary is not None
        plan.warnings = [*plan.warnings, *repairs]
        if to_beat is None or _rank(plan, optional) <= to_beat:
            report(Improved(plan.model_dump_json().encode(), plan.summary.model_dump_json()))

    def offer_unless_empty(plan: Plan) -> None:
        if not _is_empty(plan):
            has_plan.set()
            offer(plan)

    # `solve` starts its own clock only after it has parsed the instance.
    out_of_time = stopped_or_late(assignment, should_stop)
    plan = tandem.solve(instance, budgeted(options, assignment), offer_unless_empty, out_of_time, **start)
    if saved is None and _is_no_answer(plan, out_of_time()):
        # A busy machine can use up a short limit before the search begins, which is no fault of the job's.
        grace = budgeted(options, assignment).model_copy(update={"time_limit_s": assignment.first_plan_grace_s})
        plan = tandem.solve(instance, grace, offer_unless_empty, lambda: has_plan.is_set() or should_stop(), **start)
        if _is_no_answer(plan, is_late=True):
            raise TimeLimitTooShort("before any customer could be planned")
    offer(plan)


def _is_empty(plan: Plan) -> bool:
    """Whether it serves nobody, though there are customers."""
    steps = (step for part in (plan.routes, plan.sorties) for owner in part for step in owner.steps)
    return bool(plan.unassigned) and not any(step.action == "serve" for step in steps)


def _is_no_answer(plan: Plan, is_late: bool) -> bool:
    """Whether time ran out before the search began, so that it serves nobody although some might be served."""
    assert plan.summary is not None
    if not _is_empty(plan):
        return False
    lacks_travel = any(notice.code == "travel_cut_short" for notice in plan.warnings)
    is_open = any(reason.code in UNPROVEN for entry in plan.unassigned for reason in entry.reasons)
    return is_open and plan.summary.outcome != "optimal" and (lacks_travel or (is_late and not plan.summary.iterations))


def budgeted(options: Options, assignment: Assignment) -> Options:
    """The options with what is left of the time limit, and no more threads than the operator allows."""
    budget: dict[str, Any] = {"time_limit_s": max(MIN_TIME_LIMIT_S, assignment.deadline - time.monotonic())}
    if options.threads is None and cores() > assignment.max_threads:
        budget["threads"] = assignment.max_threads
    return options.model_copy(update=budget)


def _starting_point(instance: Any, options: Options, request: dict[str, Any], saved: Plan | None) -> dict[str, Any]:
    """The caller's `initial_plan` and lock, with the saved plan in the former's place where the method can resume.

    A job with `max_iterations` starts afresh, since it must give the same plan however often it is interrupted.
    So does one with `progress`, whose changes are weighed and told against the plan that the drivers have.
    """
    start = {
        name: request[name] for name in ("initial_plan", "locked_until_s", "progress") if request.get(name) is not None
    }
    is_under_way = any(route.progress for route in saved.routes) if saved else False
    if saved is None or options.max_iterations is not None or is_under_way or "progress" in start:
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
