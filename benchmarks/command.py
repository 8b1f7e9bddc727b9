"""Measure Tandem on public benchmarks, beside other solvers, at scale and as a service; then write docs/benchmarks.md
and its plots. That page says what the folder must hold. The exit status is 1 if a step fails."""

import argparse
import gc
import sys
import time
import traceback
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path

import tandem
from benchmarks import service
from benchmarks.cases import BadFolder, Case, cases
from benchmarks.catalogue import CORES, SETS, SOLVERS, SOURCES, Carrier, Fleet, Public, Set
from benchmarks.page.writing import write_page
from benchmarks.processes import fresh_pool
from benchmarks.results import Results
from benchmarks.service_rig import ROOT, postgres_version, redis_version
from benchmarks.solvers import Solvers
from benchmarks.stamp import Stamp, stamp
from benchmarks.steps import PARTS, SMOKE, Budget, Step, delay_steps, scaling_steps, service_steps, set_steps

OUT = ROOT / "benchmarks" / "out"
RESULTS = ROOT / "benchmarks" / "results.json"
SET_PARTS = ("sets", "rivals", "curves", "fleets")
DEFAULT_SEED = 1
MAX_SEED = 2**30
"""PyVRP's seeds have 32 bits."""


def main(words: list[str]) -> int:
    parser = _parser()
    arguments = parser.parse_args(words)
    if not 0 <= arguments.seed <= MAX_SEED:
        parser.error(f"--seed must be from 0 to {MAX_SEED}")
    if arguments.chaos_jobs is not None and arguments.chaos_jobs < 1:
        parser.error("--chaos-jobs must be at least 1")
    file = arguments.results or (OUT / "smoke.json" if arguments.smoke else RESULTS)
    docs = arguments.docs or (OUT if arguments.smoke else ROOT / "docs")
    try:
        results = Results(file)
    except ValueError as error:
        parser.error(str(error))
    if arguments.render and not results.stamps():
        parser.error(f"there are no results in {file} to render")
    try:
        failed = [] if arguments.render else _measure(arguments, results)
    except BadFolder as error:
        parser.error(str(error))
    if results.stamps():
        print(f"Wrote {write_page(results, docs)} from {file}")
    if failed:
        print(f"Not measured: {', '.join(failed)}. --resume tries them again.", file=sys.stderr)
    return int(bool(failed))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    add, names = parser.add_argument, [each.name for each in SETS]
    add("folder", nargs="?", type=Path, metavar="FOLDER", help="of public benchmark files")
    add("--only", nargs="+", choices=PARTS, metavar="PART", help=f"measure only these of {', '.join(PARTS)}")
    add("--sets", nargs="+", choices=names, metavar="SET", help=f"measure only these of {', '.join(names)}")
    add("--solvers", nargs="+", choices=SOLVERS, metavar="NAME", help=f"run only these of {', '.join(SOLVERS)}")
    add("--resume", action="store_true", help="measure only what the results lack")
    add("--render", action="store_true", help="measure nothing; write the page from the results")
    add("--smoke", action="store_true", help="try the command out briefly, and leave docs/ alone")
    add("--seed", type=int, default=DEFAULT_SEED, help="of every solver (default: %(default)s)")
    add("--chaos-jobs", type=int, metavar="N", help=f"jobs in the chaos run (default: {Budget().load.chaos_jobs})")
    add("--results", type=Path, metavar="FILE", help="the raw results (default: benchmarks/results.json)")
    add("--docs", type=Path, metavar="FOLDER", help="where the page and its plots go (default: docs)")
    return parser


def _measure(arguments: argparse.Namespace, results: Results) -> list[str]:
    """Returns the keys of the steps that failed, or that Ctrl-C cut off."""
    parts = arguments.only or (SET_PARTS if arguments.sets else PARTS)
    budget = SMOKE if arguments.smoke else Budget()
    if arguments.chaos_jobs:
        budget = replace(budget, load=replace(budget.load, chaos_jobs=arguments.chaos_jobs))
    wanted = [each for each in SETS if each.name in (arguments.sets or [each.name]) and _is_in(each, parts)]
    found = _find_sets(arguments.folder, wanted, budget)
    servers = _servers() if {"service", "chaos"} & set(parts) else []
    with fresh_pool(CORES) as pool:
        solvers = Solvers(arguments.seed, pool)
        steps = [step for of, its in found.items() for step in set_steps(of, its, parts, solvers, budget)]
        steps += scaling_steps(arguments.seed, budget)
        steps += delay_steps(arguments.seed, budget)
        steps += service_steps(service.MODES if servers else ["embedded"], budget)
        steps = [step for step in steps if step.part in parts and not (arguments.resume and step.key in results)]
        steps = [step for step in steps if step.solver in (arguments.solvers or SOLVERS)]
        return _run(steps, results, stamp(_command(arguments), arguments.seed, arguments.smoke, servers))


def _is_in(of: Set, parts: Sequence[str]) -> bool:
    its = {"fleets"} if isinstance(of, Fleet | Carrier) else set(SET_PARTS) - {"fleets"}
    return not its.isdisjoint(parts)


def _find_sets(folder: Path | None, wanted: list[Set], budget: Budget) -> dict[Set, list[Case]]:
    """Every case is read before any is solved, so that a bad file shows at once."""
    public = [each for each in wanted if isinstance(each, Public)]
    if public and not (folder and folder.is_dir()):
        raise BadFolder(f"{folder} is not a folder" if folder else "give the FOLDER of public benchmark files")
    found = {each: list(islice(cases(each, folder or Path()), budget.most_cases)) for each in wanted}
    if public and not any(found[each] for each in public):
        sources = ", ".join(source for source in SOURCES if source in {each.source for each in public})
        raise BadFolder(f"{folder} holds none of the sets; they go in the subfolders {sources}")
    for each in public:
        if not found[each]:
            print(f"Skipping {each.name}: {folder} does not hold it")
    return {each: its for each, its in found.items() if its}


def _servers() -> list[str]:
    """The names and versions of what the Celery mode needs, or nothing if either is missing."""
    postgres, redis = postgres_version(), redis_version()
    if postgres and redis:
        return [f"Postgres {postgres}", f"Redis {redis}"]
    print("Skipping the Celery mode: it needs redis-server, and Postgres at TANDEM_TEST_POSTGRES_URL")
    return []


def _command(arguments: argparse.Namespace) -> str:
    """As it was given, less the paths."""
    words = ["python -m benchmarks", *(["FOLDER"] if arguments.folder else [])]
    for name in ("only", "sets", "solvers", "resume", "smoke", "chaos_jobs"):
        if value := getattr(arguments, name):
            values = value if isinstance(value, list) else [] if value is True else [str(value)]
            words += [f"--{name.replace('_', '-')}", *values]
    return " ".join(words if arguments.seed == DEFAULT_SEED else [*words, f"--seed {arguments.seed}"])


def _run(steps: list[Step], results: Results, stamp: Stamp) -> list[str]:
    """What is to be measured again is dropped first, so that `--resume` goes on where an interrupted run stopped."""
    minutes = {part: sum(step.expected_s for step in steps if step.part == part) / 60 for part in PARTS}
    print("Expected minutes:", ", ".join(f"{part} {share:.1f}" for part, share in minutes.items() if share) or "0")
    results.drop([step.key for step in steps])
    tandem.warm_up()
    gc.freeze()  # or every full collection inside a solve would walk all the other cases
    began = time.monotonic()
    with suppress(KeyboardInterrupt):
        for step in steps:
            try:
                results.put(step.key, stamp, step.measure())
            except Exception:
                traceback.print_exc()
            verdict = "" if step.key in results else " FAILED"
            print(f"{(time.monotonic() - began) / 60:5.1f} min  {step.key}{verdict}", flush=True)
    gc.unfreeze()
    return [step.key for step in steps if step.key not in results]
