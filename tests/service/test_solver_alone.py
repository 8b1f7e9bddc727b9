"""The solver process, when its worker has gone before it is ready."""

import os
import subprocess
import sys
from pathlib import Path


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
