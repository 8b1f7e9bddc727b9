"""Running the models without the search's help."""

import time

import tandem
from tandem.exact.proof import prove
from tandem.model import Options, Plan, parse_instance
from tandem.task import Result, Task
from tandem.travel import Travel

AMPLE_S = 300


def task_for(data, **fields):
    instance = parse_instance(data)
    return Task(instance, Options(max_iterations=0), 1, Travel(instance), time.monotonic() + AMPLE_S, **fields)


def proven_plan(data):
    """The checked plan that the models reach from an empty one, with a proof."""
    result = prove(task_for(data), Result(Plan()))
    assert result.proven
    return tandem.evaluate(data, result.plan).plan
