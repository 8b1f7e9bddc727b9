"""The job that finds a frontier."""

import json
from collections.abc import Callable

import tandem
from tandem.model import parse_instance, parse_options
from tandem.survey.tradeoffs import Archive, Frontier, summary_of
from tandem_worker.job_roads import stopped_or_late
from tandem_worker.messages import Assignment, Improved
from tandem_worker.solve_job import budgeted


def run_frontier(assignment: Assignment, report: Callable[[Improved], None], should_stop: Callable[[], bool]) -> None:
    """Report the frontier as it grows, keeping what an earlier attempt saved until it is beaten."""
    instance = parse_instance(json.loads(assignment.instance))
    options = parse_options(json.loads(assignment.request)["options"])
    archive = Archive(instance)
    if assignment.saved:
        archive.merge(Frontier.model_validate_json(assignment.saved))

    def offer(found: Frontier) -> None:
        if archive.merge(found):
            merged = archive.frontier
            report(Improved(merged.model_dump_json().encode(), summary_of(merged.best()).model_dump_json()))

    tandem.frontier(instance, budgeted(options, assignment), offer, stopped_or_late(assignment, should_stop))
