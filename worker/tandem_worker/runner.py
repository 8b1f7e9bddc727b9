"""Takes queued jobs from the database and runs them, one at a time."""

import logging
import threading

from tandem_app.logs import log_fields, saying_if_slow
from tandem_app.problems import Problem
from tandem_app.settings import Settings
from tandem_app.storage.database import UNAVAILABLE, Database, cause
from tandem_app.storage.leases import claim_job, recover_expired
from tandem_worker.attempt import Attempt
from tandem_worker.solver_process import SolverProcess

log = logging.getLogger(__name__)

WARM_UP_POLL_S = 0.1
RESPAWN_DELAY_S = 1


class Runner:
    """Owns a solver process. On Linux that process dies with the thread that started it, so call only from threads
    that last as long as the worker."""

    def __init__(self, settings: Settings, solver: SolverProcess) -> None:
        self.leaving = threading.Event()
        self._settings = settings
        self._database = Database(settings)
        self._solver = solver
        self._busy = threading.Lock()

    def drain(self) -> None:
        """Run jobs until none is queued or the worker is leaving."""
        with self._busy:
            try:
                while self.warm_up() and self._run_next():
                    pass
            except UNAVAILABLE as error:
                log.warning("The database is unavailable: %s", cause(error))
            except Exception:
                log.exception("The worker failed; any job that it held will be taken again when its lease runs out")
                self._solver.kill()

    def sweep(self) -> None:
        """Find the work that no wake-up call announced: jobs whose call was lost, or whose worker was."""
        try:
            recover_expired(self._database, self._settings.max_attempts)
        except UNAVAILABLE as error:
            log.warning("The database is unavailable: %s", cause(error))
        else:
            self.drain()

    def warm_up(self) -> bool:
        """Wait for a warm solver, replacing a dead one. False if the worker is leaving."""
        if self._solver.wait_until_warm(0):
            return not self.leaving.is_set()
        with saying_if_slow("waiting for the solver to load or compile the search"):
            return self._await_solver()

    def _await_solver(self) -> bool:
        replaced = False
        while not self.leaving.is_set():
            if self._solver.wait_until_warm(WARM_UP_POLL_S):
                return True
            if not self._solver.alive:
                if replaced:
                    log.error("The solver process ended while it was starting")
                    self.leaving.wait(RESPAWN_DELAY_S)
                self._solver, replaced = SolverProcess(), True
        return False

    def close(self) -> None:
        """Hand back the running job, if any, and end the solver process."""
        self.leaving.set()
        with self._busy:
            self._solver.kill()
            self._database.close()

    def _run_next(self) -> bool:
        claim = claim_job(self._database, self._settings.lease_s)
        if claim is None:
            return False
        with log_fields(job_id=claim.id, request_id=claim.request_id, tenant=claim.tenant):
            try:
                Attempt(self._settings, self._database, self._solver, claim, self.leaving).run()
            except Problem:
                log.info("Job dropped: it was deleted before it began")
        return True
