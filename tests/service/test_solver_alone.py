"""The solver process, without a worker."""

import os
import subprocess
import sys
from pathlib import Path

LOOK_WHILE_WARMING_UP = """
import os, threading, tandem
from tandem_worker import solver

def look():
    os.write(2, f"{threading.active_count()} {os.path.samestat(os.fstat(0), os.stat(os.devnull))}".encode())
    os._exit(0)

tandem.warm_up, solver.needs_compiling = look, lambda: False
solver.main()
"""


def test_a_solver_whose_worker_stopped_listening_ends_quietly(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "tandem_worker.solver"]
    environment = {**os.environ, "TANDEM_DATA_DIR": str(tmp_path)}
    pipes = {"stdin": subprocess.PIPE, "stdout": writing, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, cwd=Path(__file__).parents[2], env=environment, **pipes) as solver:
        os.close(writing)
        assert b"Traceback" not in solver.stderr.read()
        assert solver.wait() == 0


def test_no_thread_reads_while_the_solver_imports_and_none_will_read_standard_input():
    command = [sys.executable, "-c", LOOK_WHILE_WARMING_UP]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.PIPE) as solver:
        assert solver.stderr.read() == b"1 True"
