"""One attempt at one job: feeds the solver, renews the lease, saves what improves, and records how it ended."""

import logging
import threading
import time
from collections.abc import Callable
from typing import TypeVar

from tandem.cores import cores
from tandem_app.problems import limit_note
from tandem_app.schemas import JobError, JobStatus
from tandem_app.settings import MIB, Settings
from tandem_app.storage.database import UNAVAILABLE, Database, cause
from tandem_app.storage.instances import read_document
from tandem_app.storage.leases import Claim, Result, Standing, finish_job, give_back, renew_lease
from tandem_worker.messages import Assignment, Done, Failed, Improved, Stop, TimeLimitTooShort, Waited
from tandem_worker.solver_process import SolverProcess

log = logging.getLogger(__name__)

HEARTBEAT_S = 0.25
STOP_GRACE_S = 3
RETRY_S = 0.5
LARGE_INPUT_BYTES = MIB
"""Reading more than this can take seconds, in steps that cannot be asked to stop."""
IDLE_MEMORY_SHARE = 0.25
"""A solver that still holds more of the memory limit after a job is replaced, or the next job would be charged."""

T = TypeVar("T")


class Attempt:
    """Runs a claimed job on a warm solver. Afterwards the solver is idle or dead."""

    def __init__(
        self, settings: Settings, database: Database, solver: SolverProcess, claim: Claim, leaving: threading.Event
    ) -> None:
        self._settings = settings
        self._database = database
        self._solver = solver
        self._claim = claim
        self._leaving = leaving
        self._deadline = time.monotonic() + claim.time_limit_s
        self._kill_at = self._deadline + settings.hang_grace_s
        self._standing = Standing.HELD
        self._stop_sent = False
        self._unsaved: Result | None = None
        self._database_down = False

    def run(self) -> None:
        """Return once the job has ended, is queued again, or belongs to another attempt."""
        claim = self._claim
        log.info("Job started, attempt %d%s", claim.attempt, ", with a saved plan" if claim.result else "")
        assignment = self._assignment()
        is_large = len(assignment.instance) + len(assignment.request) > LARGE_INPUT_BYTES
        self._solver.tell(assignment)
        del assignment
        ending = self._watch(is_large)
        if isinstance(ending, Failed):
            log.warning("Attempt %d failed: %s", claim.attempt, ending.message)
        status = self._insist(lambda: self._record(ending))
        if status is None:
            log.warning("Job dropped: it was deleted, or another worker has taken it over")
        else:
            log.info("Job %s", "queued again" if status is JobStatus.QUEUED else status)
        if self._solver.size_bytes() > IDLE_MEMORY_SHARE * self._settings.max_job_memory_bytes:
            self._solver.kill()

    def _assignment(self) -> Assignment:
        claim = self._claim
        return Assignment(
            job_id=claim.id,
            request_id=claim.request_id,
            tenant=claim.tenant,
            kind=claim.kind,
            instance=self._insist(lambda: read_document(self._database, claim.tenant, claim.instance_id)),
            request=claim.request,
            saved=claim.result,
            deadline=self._deadline,
            max_threads=min(self._settings.max_threads, cores(shared_by=self._settings.workers_per_host)),
            first_plan_grace_s=self._settings.first_plan_grace_s,
        )

    def _watch(self, is_large: bool) -> Done | Failed:
        next_beat, has_result = time.monotonic() + HEARTBEAT_S, self._claim.result is not None
        first_plan_by = self._deadline + self._settings.first_plan_grace_s
        waited_s = 0.0
        while True:
            report = self._solver.next_report(next_beat - time.monotonic())
            if isinstance(report, Done | Failed):
                return report
            if isinstance(report, Waited) and not self._stop_sent:
                waited_s = report.seconds
                self._kill_at = self._deadline + waited_s + self._settings.hang_grace_s
            if isinstance(report, Improved):
                self._unsaved = Result(report.document, report.summary)
                if not has_result:  # the first plan is saved at once
                    has_result, next_beat = True, 0
            if report is None and time.monotonic() > self._kill_at:
                return self._kill()
            if report is None and is_large and not has_result and time.monotonic() > first_plan_by + waited_s:
                self._solver.kill()
                return TimeLimitTooShort("while the job's input was still being read and prepared").report()
            if time.monotonic() >= next_beat:
                if self._solver.size_bytes() > self._settings.max_job_memory_bytes:
                    return self._kill_for_size()
                self._beat()
                next_beat = time.monotonic() + HEARTBEAT_S
                if time.monotonic() > self._kill_at + STOP_GRACE_S:  # still reporting, but never ending
                    return self._kill()

    def _beat(self) -> None:
        try:
            self._standing = renew_lease(self._database, self._claim, self._settings.lease_s, self._unsaved)
            self._unsaved, self._database_down = None, False
        except UNAVAILABLE as error:
            self._note_outage(error)
        if not self._stop_sent and (self._standing is not Standing.HELD or self._leaving.is_set()):
            self._solver.tell(Stop())
            self._stop_sent = True
            self._kill_at = time.monotonic() + STOP_GRACE_S

    def _kill(self) -> Done | Failed:
        self._solver.kill()
        if self._stop_sent:
            log.warning("The solver did not stop when asked, and was killed")
            return Done()
        grace_s = self._settings.hang_grace_s
        return Failed("solver_hung", f"The solver was still running {grace_s:g} s after its time limit.")

    def _kill_for_size(self) -> Failed:
        self._solver.kill()
        note = limit_note("max_job_memory_bytes", self._settings.max_job_memory_bytes)
        return Failed("limit_exceeded", f"The job takes too many bytes of memory: {note}.", final=True)

    def _record(self, ending: Done | Failed) -> JobStatus | None:
        database, claim, result = self._database, self._claim, self._unsaved
        if self._stop_sent:  # handing back a job whose cancel was requested ends it as cancelled
            return give_back(database, claim, result, None, self._settings.max_attempts)
        if isinstance(ending, Done):
            return finish_job(database, claim, JobStatus.SUCCEEDED, result)
        faults = [{"path": path, "message": message} for path, message in ending.faults]
        error = JobError.model_validate({"code": ending.code, "message": ending.message, "errors": faults})
        if ending.final:
            return finish_job(database, claim, JobStatus.FAILED, result, error)
        return give_back(database, claim, result, error, self._settings.max_attempts)

    def _insist(self, action: Callable[[], T]) -> T:
        """Repeat a database call until it works. A worker that is leaving gives up, and the lease runs out."""
        while True:
            try:
                return action()
            except UNAVAILABLE as error:
                self._note_outage(error)
                if self._leaving.wait(RETRY_S):
                    raise

    def _note_outage(self, error: Exception) -> None:
        if not self._database_down:
            log.warning("The database is unavailable; the job goes on: %s", cause(error))
        self._database_down = True
