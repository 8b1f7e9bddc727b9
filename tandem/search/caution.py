"""Holding a search's margins to the simulation: where a plan is riskier than asked, they grow and the search goes on.

The kernels' margins are approximate, and a search is drawn to the very plans for which they are too small.
"""

import time
from collections.abc import Callable
from dataclasses import replace

from tandem.check import check_plan
from tandem.model import Plan, Uncertainty
from tandem.model.limits import or_infinite
from tandem.risk import assessing_s, simulate_plan
from tandem.risk.assessment import days_needed, tolerated_risk
from tandem.search.encode.encoding import Encoding
from tandem.task import Result, Task

_SHARES = (0.8, 0.5, 0.5, 1.0)  # of the time or the iterations that are left, for each round
_STANDARD_ERRORS = 2.0  # fewer than a returned plan is warned at, so that chance seldom brings a warning
_GROWTH, _LEAST_GROWTH_S = 1.3, 20.0  # a margin that was too small grows by this factor and these seconds


def search_with_caution(task: Task, encoding: Encoding, search: Callable[[Task], Result]) -> Result:
    """Search in rounds, each from the plan before, until one keeps the instance's confidence or time is up."""
    asked, left, iterations = task.instance.uncertainty, task.options.max_iterations, 0
    assert asked is not None
    for number, usual_share in enumerate(_SHARES):
        left_s = task.deadline - time.monotonic()
        has_time_for_another = (1 - usual_share) * left_s >= 2 * assessing_s(task.instance)
        share = usual_share if has_time_for_another else 1.0
        count = None if left is None else round(share * left)
        part = task.shortened(share * left_s)
        found = search(replace(part, options=part.options.model_copy(update={"max_iterations": count})))
        iterations += found.iterations
        left = None if left is None or count is None else left - count
        if number and _is_unfinished(task, found):
            break
        result = found
        if share == 1 or task.should_stop():
            break
        plan = _checked(task, result)
        if not _raise_margins(encoding, plan, asked, task.options.seed + 1 + number):
            break
        task = replace(task, initial_plan=plan)
    return replace(result, iterations=iterations)


def _checked(task: Task, result: Result) -> Plan:
    return check_plan(task.travel, result.plan, task.lock.custody if task.lock else None).plan


def _is_unfinished(task: Task, found: Result) -> bool:
    """Whether a round was over before it had put back the customers whom the larger margins took out of its plan."""
    assert task.initial_plan is not None
    if found.iterations >= len(task.instance.customers):
        return False
    return len(_checked(task, found).unassigned) > len(task.initial_plan.unassigned)


def _raise_margins(encoding: Encoding, plan: Plan, asked: Uncertainty, seed: int) -> bool:
    """Ask for more than each risky sortie and window can spare now. Returns whether there was any."""
    travel, places = encoding.travel, encoding.places
    found = simulate_plan(travel, plan, asked, days_needed(asked), seed)
    most = tolerated_risk(asked.sortie_confidence, found.days, _STANDARD_ERRORS)
    risky_sorties = {sortie.id for sortie in found.sorties if sortie.risk > most}
    for sortie in (sortie for sortie in plan.sorties if sortie.id in risky_sorties):
        served = [travel.index[step.place or ""] for step in sortie.steps if step.action == "serve"]
        least_s = max(sortie.spare_s or 0.0, places["sortie_caution_s"][served].max())
        places["sortie_caution_s"][served] = _GROWTH * least_s + _LEAST_GROWTH_S
    most = tolerated_risk(asked.window_confidence, found.days, _STANDARD_ERRORS)
    risky_windows = [entry for entry in found.customers if entry.risk > most]
    for entry in risky_windows:
        c, start_s = travel.index[entry.id], entry.start_s.planned
        windows = travel.instance.customers[c - encoding.fields["first_customer"]].time_windows
        spares_s = (or_infinite(window.end_s) - start_s for window in windows)
        spare_s = min((seconds for seconds in spares_s if seconds >= -1), default=0.0)
        places["window_caution_s"][c] = _GROWTH * max(spare_s, places["window_caution_s"][c]) + _LEAST_GROWTH_S
    return bool(risky_sorties or risky_windows)
