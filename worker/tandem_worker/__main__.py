"""The worker process: `tandem worker` becomes it, and `tandem serve` starts it with `--embedded`."""

import signal
import sys
from contextlib import closing, suppress

from tandem_worker.solver_process import SolverProcess

BAD_SETUP = 2


def main() -> int:
    """Run jobs until told to stop."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the front end too, which stops us in good order
    solver = SolverProcess()  # first, so that it warms up while the imports below load

    from tandem_app.logs import configure_logging
    from tandem_app.settings import SetupError, load_settings
    from tandem_worker.runner import Runner

    embedded = "--embedded" in sys.argv
    try:
        settings = load_settings()
        configure_logging(settings)
        with closing(Runner(settings, solver)) as runner, suppress(KeyboardInterrupt):
            if embedded:
                from tandem_worker.embedded import run_embedded

                run_embedded(settings, runner)
            else:
                from tandem_worker.celery_worker import run_on_celery

                run_on_celery(settings, runner)
    except SetupError as error:
        if not embedded:  # the front end has the same settings, and says it itself
            print(f"error: {error}", file=sys.stderr)
        return BAD_SETUP
    return 0


if __name__ == "__main__":
    sys.exit(main())
