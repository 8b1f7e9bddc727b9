"""`tandem worker`."""

import os

from tandem_app.processes import module_command
from tandem_app.settings import SetupError, load_settings


def worker() -> None:
    """Run jobs, one at a time, for the front ends that share TANDEM_DATABASE_URL and TANDEM_BROKER_URL."""
    if load_settings().embedded:
        raise SetupError(
            "A worker needs TANDEM_DATABASE_URL and TANDEM_BROKER_URL. Without them, `tandem serve` runs jobs itself."
        )
    command = module_command("tandem_worker")
    os.execv(command[0], command)  # keeps the process id, so signals reach the worker
