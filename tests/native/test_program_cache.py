"""The cache of compiled programs, tried on a small program in fresh processes."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

KERNELS = """
from tandem.native import I32, Record, Rows
from toy.parts.factor import FACTOR

class State(Record):
    values: Rows[I32]

def scaled(value: int) -> int:
    return FACTOR * value

def entry(state: State, command: int) -> int:
    return scaled(state.values[command])
"""
CALLER = """
import sys
from tandem.native import Program, address_of, block_of
from toy.kernels import State

state, values = block_of(State, 1), block_of("i4", 2)
state["values"], values[:] = address_of(values), (5, 7)
program = Program("toy", "toy.kernels:entry")
print(program.is_compiled(), program(address_of(state), int(sys.argv[1])))
"""


@pytest.fixture
def run(tmp_path):
    (tmp_path / "toy" / "parts").mkdir(parents=True)
    for name, text in {"__init__": "", "kernels": KERNELS, "parts/factor": "FACTOR = 2"}.items():
        (tmp_path / "toy" / f"{name}.py").write_text(text)

    def run(index=1, **settings):
        path = os.pathsep.join([str(tmp_path), str(Path(__file__).parents[2])])
        environment = {**os.environ, "PYTHONPATH": path, "TANDEM_CACHE_DIR": str(tmp_path / "cache"), **settings}
        command = [sys.executable, "-B", "-c", CALLER, str(index)]
        done = subprocess.run(command, env=environment, capture_output=True, text=True)
        return done.stdout.strip() if done.returncode == 0 else done.stderr

    return run


def test_the_cache_is_used_until_it_is_stale_or_damaged(run, tmp_path):
    assert run() == "False 14"
    assert run() == "True 14"

    (tmp_path / "toy" / "parts" / "factor.py").write_text("FACTOR = 3")
    assert run() == "False 21"

    for file in (tmp_path / "cache").iterdir():
        file.write_bytes(file.read_bytes()[:-10] + bytes(10 * [1]))
    assert run() == "False 21"


def test_a_cache_that_cannot_be_written_does_no_harm(run, tmp_path):
    (tmp_path / "file").touch()
    assert run(TANDEM_CACHE_DIR=str(tmp_path / "file" / "cache")) == "False 14"


def test_indexes_are_checked_on_request(run):
    assert "the compiled toy failed in command 2" in run(2, NUMBA_BOUNDSCHECK="1")
