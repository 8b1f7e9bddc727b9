"""`python -m benchmarks` on a folder of tiny files."""

import json

import pytest

import tandem
from benchmarks.command import main
from benchmarks.handling import measure_handling
from benchmarks.scaling import FAMILIES, measure_size
from benchmarks.solvers import Solvers
from benchmarks.windows import SETTINGS, day, measure_iterations
from tests.builders import plan, route
from tests.formats.benchmark_samples import COSTS, SAMPLES

HEADER = "instance,value,kind\n"
TOUR = "2\n0 5\n7 0\n0 100\n10 20\n"
"""Its only plan ends at 17."""


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "data" / "tsptw").mkdir(parents=True)
    (tmp_path / "data" / "tsptw" / "a.txt").write_text(TOUR)
    (tmp_path / "data" / "tsptw" / "reference.csv").write_text(f"\ufeff{HEADER}a,16,optimal\n", "utf-8")
    return tmp_path / "data"


@pytest.fixture
def command(tmp_path):
    places = ["--results", str(tmp_path / "results.json"), "--docs", str(tmp_path / "docs")]
    return lambda *words: main([*map(str, words), "--smoke", *places])


def test_a_run_goes_from_files_to_the_page_and_can_be_drawn_again(command, folder, tmp_path, capsys):
    assert command(folder, "--sets", "tsptw", "tang") == 0
    assert "Skipping tang" in capsys.readouterr().out
    file = tmp_path / "docs" / "benchmarks.md"
    page = file.read_text("utf-8")
    assert "| `tsptw` | 1 | 0.2 s | +6.25% | +6.25% | +6.25% | 0 / 1 / 0 | 0 / 1 / 0 |" in page
    assert "`python -m benchmarks FOLDER --sets tsptw tang --smoke`" in page
    assert "from a smoke run" in page
    assert str(tmp_path) not in page
    file.unlink()
    assert command("--render") == 0
    assert file.read_text("utf-8") == page


def test_fleets_can_be_measured_one_solver_at_a_time(command, tmp_path):
    [text] = SAMPLES["depot-drones"][0].values()
    (folder := tmp_path / "data" / "depot-drones").mkdir(parents=True)
    (folder / "cost.txt").write_text(text)
    (folder / "makespan.txt").write_text(text.replace(COSTS, ""))
    (folder / "reference.csv").write_text(f"{HEADER}cost,10,optimal\nmakespan,0.2,optimal\n")

    def measured(solver):
        assert command(folder.parent, "--only", "fleets", "--solvers", solver) == 0
        return (tmp_path / "docs" / "benchmarks.md").read_text("utf-8")

    assert "| 1 | 0.5 s | not measured | not measured | +3.00% |" in measured("VROOM")
    page = measured("Tandem")
    assert "| 1 | 0.5 s | +3.00% | not measured | +3.00% |  | 0 / 1 / 0 |" in page
    assert "| 1 | 0.5 s | +33.33% | cannot | cannot |" in page


@pytest.mark.parametrize(("setting", "per_van"), [("truck", 120), ("fleet", 50)])
def test_the_windows_of_a_day_can_all_be_met_and_are_all_that_differs(setting, per_van):
    plain, timed = day(setting, 120, windows=False), day(setting, 120, windows=True)
    stops = [f"serve {customer.id}" for customer in timed.customers]

    def sweep(stops):
        shares = zip(range(0, 120, per_van), timed.trucks, strict=False)
        return plan(
            *(route(", ".join(["start depot", *stops[at : at + per_van], "end depot"]), van.id) for at, van in shares)
        )

    assert tandem.evaluate(timed, sweep(stops)).feasible
    assert {violation.code for violation in tandem.evaluate(timed, sweep(stops[::-1])).violations} == {"time_window"}
    unwindowed = [customer.model_copy(update={"time_windows": []}) for customer in timed.customers]
    assert timed.model_copy(update={"customers": unwindowed}).model_dump() == plain.model_dump()


@pytest.mark.parametrize("setting", SETTINGS)
def test_an_iteration_is_measured_without_windows_and_with_them(setting):
    measured = measure_iterations(setting, [60], seed=1, effort=0.005)
    assert [(each.customers, each.windows) for each in measured] == [(60, False), (60, True)]


def test_a_failed_step_loses_no_other_and_resuming_measures_only_it(command, folder, tmp_path, monkeypatch):
    asked, outcomes = [], iter([20, None, 21, 22])

    def solve(*arguments):
        asked.append(arguments)
        if (objective := next(outcomes, None)) is None:
            raise RuntimeError("a crash")
        return objective

    def objectives(name):
        return [entry["records"][0]["objective"] for entry in json.loads((tmp_path / name).read_text()).values()]

    monkeypatch.setattr(Solvers, "_ours", solve)
    monkeypatch.setattr(Solvers, "_theirs", solve)
    assert command(folder, "--sets", "tsptw") == 1
    assert objectives("results.json") == [20, 21]
    assert command(folder, "--sets", "tsptw", "--resume") == 0
    assert (len(asked), objectives("results.json")) == (4, [20, 21, 22])
    assert command(folder, "--sets", "tsptw") == 1
    assert objectives("results.json.old") == [20, 21, 22]


def test_an_interrupted_run_still_writes_what_it_measured(command, folder, tmp_path, monkeypatch, capsys):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Solvers, "_theirs", interrupt)
    assert command(folder, "--sets", "tsptw") == 1
    assert "Not measured: tsptw PyVRP 2 s, tsptw OR-Tools 2 s." in capsys.readouterr().err
    assert "| optima | +6.25% |" in (tmp_path / "docs" / "benchmarks.md").read_text("utf-8")


@pytest.mark.parametrize(
    ("file", "text", "message"),
    [
        ("tsptw/reference.csv", "name;value\n", "must begin with the columns instance,value,kind"),
        ("tsptw/reference.csv", f"{HEADER}a,nan,optimal\n", "line 2: value must be a number above 0, not 'nan'"),
        ("tsptw/reference.csv", f"{HEADER}a,16\n", "line 2: kind must be optimal, not ''"),
        ("tsptw/reference.csv", f"{HEADER}b,16,optimal\n", "b.txt: cannot be read"),
        ("tsptw/reference.csv", f"{HEADER}a,16,optimal\na,17,optimal\n", "line 3: 'a' is listed twice"),
        ("tsptw/reference.csv", HEADER, "holds none of the sets"),
        ("tsptw/a.txt", "2\n0 5\n", "a.txt: ends where a row of travel times should come"),
        ("solomon/R101.txt", "", "reference.csv cannot be read"),
        ("murray-raj/reference.csv", f"{HEADER}a,1,heuristic\n", "'a' is not a name of the murray-raj set"),
    ],
)
def test_a_bad_folder_is_refused_before_anything_is_measured(command, folder, tmp_path, capsys, file, text, message):
    (folder / file).parent.mkdir(exist_ok=True)
    (folder / file).write_text(text)
    with pytest.raises(SystemExit, match="2"):
        command(folder, "--sets", "tsptw", "solomon", "murray-raj")
    assert message in capsys.readouterr().err
    assert not (tmp_path / "results.json").exists()


@pytest.mark.parametrize(
    ("words", "message"),
    [([], "give the FOLDER"), (["nowhere"], "nowhere is not a folder"), (["--render"], "there are no results in")],
)
def test_a_command_with_nothing_to_work_on_is_refused(command, capsys, words, message):
    with pytest.raises(SystemExit, match="2"):
        command(*words)
    assert message in capsys.readouterr().err


def test_another_file_is_not_overwritten_with_results(command, folder, tmp_path, capsys):
    (tmp_path / "results.json").write_text("[1]")
    with pytest.raises(SystemExit, match="2"):
        command(folder)
    assert "is not a file of this command's results" in capsys.readouterr().err
    assert (tmp_path / "results.json").read_text() == "[1]"


@pytest.mark.parametrize("family", FAMILIES)
def test_a_point_of_the_scaling_curve_reaches_a_complete_plan(family):
    size = measure_size(family, 30, seed=1, effort=0.01)
    assert size.first_plan_s is not None
    assert size.peak_bytes > 10**7


def test_handling_is_measured_on_a_scratch_database(monkeypatch, tmp_path):
    monkeypatch.setenv("TANDEM_DATABASE_URL", f"sqlite:///{tmp_path}/real.db")
    measured = measure_handling([20], seed=1)
    assert [each.task for each in measured if each.peak_bytes] == ["Validation", "Checking", "Storage"]
    assert not (tmp_path / "real.db").exists()
