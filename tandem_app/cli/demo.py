"""`tandem demo`."""

import json
import os
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.resources import files
from tempfile import TemporaryDirectory
from typing import IO, TYPE_CHECKING, Any

from tandem.model import parse_instance, parse_plan
from tandem_app.cli.itinerary import itinerary
from tandem_app.cli.terminal import tell
from tandem_app.compiling import COMPILING
from tandem_app.documents import decode_json
from tandem_app.processes import die_with_parent, module_command
from tandem_app.settings import PREFIX, Settings, SetupError, variable

if TYPE_CHECKING:
    import httpx

EXAMPLE = files("tandem") / "examples" / "fargo.json"
TIME_LIMIT_S = 2
WAIT_S = 20


def demo() -> None:
    """Start the service, solve the Fargo example through it, print the plan, and stop."""
    import httpx

    example = decode_json(EXAMPLE.read_bytes())
    with _temporary_service() as url, httpx.Client(base_url=url, trust_env=False, timeout=2 * WAIT_S) as client:
        job = _call(client, "POST", "/v1/jobs", {"instance": example, "options": {"time_limit_s": TIME_LIMIT_S}})
        while job["status"] in ("queued", "running"):
            job = _call(client, "GET", f"/v1/jobs/{job['id']}?wait_s={WAIT_S}")
        if job["status"] != "succeeded":
            raise SetupError(f"The job {job['status']}: {job['error']}")
        plan = parse_plan(_call(client, "GET", f"/v1/jobs/{job['id']}/plan"))
    print(f"\n{itinerary(parse_instance(example), plan)}\n", flush=True)
    tell(f"The instance is {EXAMPLE}. `tandem solve FILE` plans your own; `tandem serve` keeps the service running.")


def _call(client: "httpx.Client", method: str, path: str, body: object = None) -> Any:
    reply = client.request(method, path, json=body)
    tell(f"{method} {reply.url} -> {reply.status_code}")
    if reply.is_error:
        raise SetupError(reply.json()["detail"])
    return reply.json()


@contextmanager
def _temporary_service() -> Iterator[str]:
    """The address of a ready `tandem serve` that has its own data and none of the user's service settings."""
    ours = set(map(variable, Settings.model_fields))
    environment = {name: value for name, value in os.environ.items() if name.upper() not in ours}
    command = [*module_command("tandem_app"), "serve", "--port", "0"]
    tie = die_with_parent if os.name == "posix" else None
    tell("Starting the service.")
    with TemporaryDirectory(prefix="tandem-demo-") as folder:
        environment |= {f"{PREFIX}DATA_DIR": folder, f"{PREFIX}LOG_FORMAT": "json"}
        with subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, preexec_fn=tie) as server:
            assert server.stderr is not None
            try:
                url = _wait_until_ready(server.stderr)
                yield url
            finally:
                server.terminate()
                server.communicate()


def _wait_until_ready(log: IO[bytes]) -> str:
    url = ""
    for line in log:
        try:
            entry = json.loads(line)
        except ValueError:
            entry = {"level": "error", "message": line.decode(errors="replace").rstrip()}
        url = str(entry.get("url", url))
        if entry["message"].startswith("Ready"):
            return url
        if entry["level"] != "info" or entry["message"] == COMPILING:
            tell(entry["message"])
        if entry["level"] == "error" and "logger" in entry:
            break
    raise SetupError("The service did not start.")
