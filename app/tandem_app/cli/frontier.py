"""`tandem frontier`."""

from pathlib import Path
from typing import Annotated

import typer

import tandem
from tandem.formats.wording import duration
from tandem.model import parse_instance
from tandem.survey.exploration import check_frontier_supported
from tandem.survey.tradeoffs import Frontier
from tandem_app.cli.files import check_writable, is_stream, load, save
from tandem_app.cli.flags import InstanceFile, MethodName, Quiet, Seed, Threads, faults_of_solving, options_from_flags
from tandem_app.cli.progress import stopping_on_interrupt, warm_up
from tandem_app.cli.terminal import count, tell


def frontier(
    instance_file: InstanceFile,
    time_limit: Annotated[float | None, typer.Option(metavar="S", help="Seconds in all; 10 if omitted.")] = None,
    seed: Seed = None,
    method: MethodName = None,
    threads: Threads = None,
    max_iterations: Annotated[int | None, typer.Option(metavar="N", help="Stop each search after N.")] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write the plans as JSON; - prints them.")
    ] = None,
    quiet: Quiet = False,
) -> None:
    """List the plans that trade drones, longest sortie, distance and makespan. Ctrl-C keeps those found so far."""
    options = options_from_flags(
        time_limit_s=time_limit, seed=seed, method=method, threads=threads, max_iterations=max_iterations
    )
    instance = load(instance_file, parse_instance)
    with faults_of_solving(instance_file):
        check_frontier_supported(instance, options)
    check_writable(output, instance_file)
    warm_up(quiet=quiet)
    with stopping_on_interrupt() as interrupted:
        with faults_of_solving(instance_file):
            found = tandem.frontier(instance, options, None if quiet else _show_progress, interrupted)
        try:
            if output:
                save(output, found.model_dump_json(indent=2) + "\n")
        finally:
            if not is_stream(output):
                print(_table(found), flush=True)


def _show_progress(found: Frontier) -> None:
    tell(f"{count(len(found.points), 'plan')} so far")


def _table(found: Frontier) -> str:
    lines = [f"{'Point':>5}  {'Drones':>6}  {'Longest sortie':>14}  {'Distance':>11}  {'Makespan':>8}  {'Left out':>8}"]
    lines += [
        f"{number:>5}  {point.drones:>6}  {point.longest_sortie_m / 1000:>11,.2f} km  "
        f"{point.distance_m / 1000:>8,.2f} km  {duration(point.makespan_s):>8}  {len(point.plan.unassigned):>8}"
        for number, point in enumerate(found.points)
    ]
    return "\n".join(lines)
