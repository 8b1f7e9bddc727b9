"""Methods whose every move is known. They keep notes in the working directory, where the test can read them."""

import ctypes
import os
import signal
import time
from pathlib import Path

import tandem
from tandem.methods import METHODS, Method
from tandem.model import Feature, parse_plan
from tandem.task import Result
from tandem_app.settings import MIB

NOT_RESUMING = frozenset(Feature) - {Feature.INITIAL_PLAN, Feature.LOCKED, Feature.ENGINE_PROFILE}
LEAKED = []


def install():
    from tandem_app import compiling

    tandem.warm_up = lambda: None
    compiling.needs_compiling = lambda: False
    compiling.prepare_baselines = lambda: None
    for run in (in_order, gated, silent, worse_later, better_later, hang, crash, crash_once, once_then_crash, boom):
        METHODS[run.__name__] = Method(run.__name__, "", NOT_RESUMING, f"{__name__}:{run.__name__}")
    for run in (stuck, too_late, greedy, leaking):
        METHODS[run.__name__] = Method(run.__name__, "", NOT_RESUMING, f"{__name__}:{run.__name__}")
    METHODS["resuming"] = Method("resuming", "", NOT_RESUMING | {Feature.INITIAL_PLAN}, f"{__name__}:resuming")
    METHODS["noting_threads"] = Method("noting_threads", "", NOT_RESUMING, f"{__name__}:noting_threads")
    METHODS["no_drones"] = Method("no_drones", "", frozenset(), f"{__name__}:in_order")


def _tour(task, *, shuffled=False):
    """The first truck serves the customers in the order given, or the odd ones first, which on a line is longer."""
    ids, truck = [customer.id for customer in task.instance.customers], task.instance.trucks[0]
    serves = [{"action": "serve", "place": place} for place in (ids[1::2] + ids[::2] if shuffled else ids)]
    steps = [{"action": "start", "place": truck.start}, *serves, {"action": "end", "place": truck.start}]
    return Result(parse_plan({"routes": [{"truck": truck.id, "steps": steps}]}))


def _run_number(task):
    """Note this run in `runs`, and say which run of this instance it is."""
    with Path("runs").open("a") as runs:
        runs.write(f"{task.instance.name}\n")
    return Path("runs").read_text().splitlines().count(str(task.instance.name))


def _hold(task):
    """Wait until the test makes the file `open-NAME`, or the job is stopped."""
    while not task.should_stop() and not Path(f"open-{task.instance.name}").exists():
        time.sleep(0.01)


def in_order(task):
    _run_number(task)
    return _tour(task)


def noting_threads(task):
    with Path("threads").open("a") as notes:
        notes.write(f"{task.threads}\n")
    return _tour(task)


def gated(task):
    _run_number(task)
    task.report(_tour(task, shuffled=True))
    _hold(task)
    return _tour(task, shuffled=task.should_stop())


def silent(task):
    _run_number(task)
    _hold(task)
    return _tour(task)


def worse_later(task):
    if _run_number(task) > 1:
        return _tour(task, shuffled=True)
    task.report(_tour(task))
    _hold(task)
    return _tour(task)


def resuming(task):
    """Finds the better tour only when it is handed the worse one that an earlier run reported."""
    worse = _tour(task, shuffled=True)
    if task.initial_plan is None:
        task.report(worse)
        _hold(task)
        return worse
    handed, reported = ([step.place for step in plan.routes[0].steps] for plan in (task.initial_plan, worse.plan))
    return _tour(task, shuffled=handed != reported)


def better_later(task):
    if _run_number(task) > 1:
        return _tour(task)
    task.report(_tour(task, shuffled=True))
    _hold(task)
    return _tour(task, shuffled=True)


def hang(task):
    _run_number(task)
    task.report(_tour(task))
    ctypes.PyDLL(None).sleep(3600)  # holds the GIL


def stuck(task):
    time.sleep(3600)


def greedy(task):
    task.report(_tour(task))
    LEAKED.append(b"x" * (1100 * MIB))
    time.sleep(3600)


def leaking(task):
    LEAKED.append(b"x" * (300 * MIB))
    return _tour(task)


def too_late(task):
    """Spends all its time before it has planned anything."""
    nothing = Result(parse_plan({}))
    task.report(nothing)
    time.sleep(task.options.time_limit_s + 0.01)
    return nothing


def crash(task):
    _run_number(task)
    os.kill(os.getpid(), signal.SIGKILL)


def crash_once(task):
    if _run_number(task) == 1:
        os._exit(70)
    return _tour(task)


def once_then_crash(task):
    """The first run finds the better tour, the second crashes, and later ones find the worse."""
    if (number := _run_number(task)) == 2:
        os._exit(70)
    return _tour(task, shuffled=number > 1)


def boom(task):
    print("a library that prints")
    raise ZeroDivisionError("scripted")
