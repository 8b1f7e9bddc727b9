"""Solving in the search's tests: seeded, and bounded by iterations."""

import tandem


def solved(instance, iterations=4000, **options):
    options = {"method": "search", "max_iterations": iterations, "threads": 1, "time_limit_s": 600, **options}
    return tandem.solve(instance, options)


def flown(plan):
    """The places that each sortie serves or docks at."""
    return sorted([step.place for step in sortie.steps[1:-1]] for sortie in plan.sorties)


def actions(plan, route=0):
    return [(step.action, step.place) for step in plan.routes[route].steps[1:-1]]


def left_out(plan):
    return {entry.customer: entry.reasons[0].code for entry in plan.unassigned}
