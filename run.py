#!/usr/bin/env python3
"""Run Tandem from a checkout with nothing but Python: sets up .venv when needed, then does what is asked.

python3 run.py demo      start the service, solve the Fargo example and print the plan
python3 run.py test      run the tests; further arguments go to pytest
python3 run.py install   only set up .venv
python3 run.py ...       any other `tandem` command, such as `serve`
"""

# This file keeps to what Python 3.6 can run, so that an old `python3` can still find a newer one.

import hashlib
import os
import platform
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = str(VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
PINS = ROOT / "requirements.txt"

# The pinned OR-Tools and Numba have wheels for these and no others.
VERSIONS = ("3.11", "3.12", "3.13", "3.14")
PLATFORMS = ("linux-x86_64", "linux-aarch64", "macos-arm64", "win-amd64")
OLDEST_GLIBC = (2, 28)
NEEDED = (
    f"Tandem needs Python {VERSIONS[0]} to {VERSIONS[-1]}, on Linux with glibc 2.28 or newer (x86-64 or ARM64), "
    "macOS on Apple silicon, or Windows on x86-64."
)


def obstacle() -> str:
    """Why the pinned packages cannot be installed for the Python that runs this; empty if they can."""
    version = ".".join(platform.python_version_tuple()[:2])
    if version not in VERSIONS or platform.python_implementation() != "CPython":
        return f"This is {platform.python_implementation()} {version}"
    # A Python for macOS may be built for both processors, so ask which one it is running as.
    system = f"macos-{platform.machine()}" if sys.platform == "darwin" else sysconfig.get_platform()
    if system not in PLATFORMS:
        return f"This Python is built for {system}"
    if sys.platform == "linux":
        library, release = platform.libc_ver()
        if library != "glibc":
            return "This Linux has no glibc"
        if tuple(map(int, release.split(".")[:2])) < OLDEST_GLIBC:
            return f"This Linux has glibc {release}"
    return ""


def suitable_python() -> list:
    """The command of this Python if it will do, or else of another on PATH that will. Exits if there is none."""
    if not obstacle():
        return [sys.executable]
    ask = "import runpy, sys; sys.exit(bool(runpy.run_path(sys.argv[1])['obstacle']()))"
    for version in VERSIONS:
        for command in ([f"python{version}"], ["py", f"-{version}"]):
            probe = [*command, "-c", ask, str(ROOT / "run.py")]
            if shutil.which(command[0]) and subprocess.call(probe, stderr=subprocess.DEVNULL) == 0:
                print(f"{obstacle()}, so {' '.join(command)} is used instead.", file=sys.stderr)
                return command
    sys.exit(f"{obstacle()}, and no Python that would do is on PATH.\n{NEEDED}")


def install() -> None:
    """Install the pinned packages and this checkout, unless they are installed already."""
    wanted = hashlib.sha256(PINS.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    receipt = VENV / "installed"
    if receipt.exists() and receipt.read_text() == wanted and Path(PYTHON).exists():
        return
    python = suitable_python()
    print(f"Installing Tandem and what it needs into {VENV}", file=sys.stderr, flush=True)
    subprocess.check_call([*python, "-m", "venv", "--clear", str(VENV)])
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    packages = ["--constraint", str(PINS), "--editable", f"{ROOT}[dev]"]
    # uv is many times faster, but only pip knows a mirror or a proxy that is set in pip's own configuration.
    uv = [PYTHON, "-m", "uv", "pip", "install", "--quiet", "--compile-bytecode", "--python", PYTHON]
    if subprocess.call([*pip, "uv"]) or subprocess.call([*uv, *packages]):
        subprocess.check_call([*pip, *packages])
    receipt.write_text(wanted)


def main(arguments: list) -> int:
    """Returns the exit status."""
    if not arguments:
        sys.exit(__doc__)
    try:
        install()
    except (subprocess.CalledProcessError, OSError) as error:
        sys.exit(f"The install failed: {error}\nIt needs Python's venv module, and pip must reach a package index.")
    if arguments[0] == "install":
        return 0
    command = [PYTHON, "-m", "tandem_app", *arguments]
    if arguments[0] == "test":
        os.chdir(ROOT)
        command = [PYTHON, "-m", "pytest", *arguments[1:]]
    if os.name != "nt":
        os.execv(PYTHON, command)
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
