"""The bodies of requests and replies, apart from the instance, plan and options, which are the library's."""

from datetime import datetime
from enum import StrEnum
from typing import Annotated, Literal

from pydantic import BaseModel, Field

from tandem.model import Instance, Notice, Options, Plan, Summary, limits
from tandem.model.base import Id, Metadata, Model, Seconds, Text, optional, optional_list
from tandem.model.progress import Progress
from tandem_app.problems import FieldError

MAX_URL_LENGTH = 2_000
DAY_S = 86_400
SOLVE = "solve"
FRONTIER = "frontier"

CallbackUrl = Annotated[str, Field(strict=True, max_length=MAX_URL_LENGTH)]


class JobStatus(StrEnum):
    """Where a job is in its life. The last three are final."""

    QUEUED = "queued"
    RUNNING = "running"
    SUCCEEDED = "succeeded"
    FAILED = "failed"
    CANCELLED = "cancelled"


OPEN_STATUSES = (JobStatus.QUEUED, JobStatus.RUNNING)
FINAL_STATUSES = (JobStatus.SUCCEEDED, JobStatus.FAILED, JobStatus.CANCELLED)


class ValidationRequest(Model):
    """An instance to look over."""

    instance: Instance = Field(description="The instance.")


class InstanceRequest(Model):
    """A request about one instance, sent along or stored earlier."""

    instance: Instance | None = optional("The instance. Give this or `instance_id`.")
    instance_id: Id | None = optional("The id of a stored instance.")


class LabelledRequest(InstanceRequest):
    """A request for a job of any kind."""

    label: Text | None = optional("A name to show for the job.")
    metadata: Metadata | None = optional("Strings that come back with the job, in its webhook too.")


class JobRequest(LabelledRequest):
    """An instance to solve."""

    options: Options | None = optional("The method and its budget.")
    initial_plan: Plan | None = optional("A plan to start from; it is repaired to fit the instance.")
    locked_until_s: Seconds | None = optional("Keeps what `initial_plan` starts before this time.")
    progress: list[Progress] = optional_list(
        "How far the trucks have come in `initial_plan`, which is fact.", limits.MAX_VEHICLES
    )
    callback_url: CallbackUrl | None = optional("Gets a signed webhook when the job ends.")


class EvaluationRequest(InstanceRequest):
    """A plan to check."""

    plan: Plan = Field(description="The plan. Its times are optional.")


class Validation(BaseModel):
    """What is wrong or odd about an instance."""

    valid: bool = Field(description="Whether there are no errors.")
    errors: list[FieldError] = Field(description="Why it would be refused.")
    warnings: list[Notice] = Field(description="What is allowed but may not be meant; given once it is valid.")


class StoredInstance(BaseModel):
    """An instance that the service keeps."""

    id: str = Field(description="Use it as `instance_id`.")
    name: str | None = Field(description="The instance's `name`.")
    customers: int = Field(description="How many customers it has.")
    size_bytes: int = Field(description="Its size as JSON.")
    created_at: datetime = Field(description="When it was stored.")


class CreatedInstance(StoredInstance):
    """An instance that has just been stored."""

    warnings: list[Notice] = Field(description="What is allowed but may not be meant.")


class InstanceDetail(StoredInstance):
    """A stored instance with its content."""

    instance: Instance = Field(description="The instance.")


class InstancePage(BaseModel):
    """Instances, newest first."""

    items: list[StoredInstance] = Field(description="This page.")
    next_cursor: str | None = Field(description="Pass it as `cursor` for the next page; null on the last.")


class JobError(BaseModel):
    """Why a job failed."""

    code: str = Field(
        description="`solver_crashed`, `solver_hung`, `solver_error` or `worker_lost` after the last attempt; "
        "or, at once, the code of a refusal such as `invalid_input`, a road engine's `engine_unavailable` or "
        "`engine_error`, `time_limit_too_short`, or `limit_exceeded` for too much memory."
    )
    message: str = Field(description="The cause in words.")
    errors: list[FieldError] = Field(default_factory=list, description="The fields at fault, if any are.")


class Job(BaseModel):
    """A piece of work and how it stands."""

    id: str = Field(description="The id of the job.")
    kind: str = Field(description="What it does: `solve` makes one plan, `frontier` several to choose from.")
    status: JobStatus = Field(description="Where it is in its life.")
    summary: Summary | None = Field(description="The totals of the best plan so far; null before the first.")
    error: JobError | None = Field(description="Why it failed; null unless it did.")
    label: str | None = Field(default=None, description="As in the request; null if it had none.")
    metadata: dict[str, str] | None = Field(default=None, description="As in the request; null if it had none.")
    instance_id: str = Field(description="The instance that it works on.")
    time_limit_s: float = Field(description="The time allowed to an attempt.")
    attempts: int = Field(description="How many times a worker has taken it.")
    cancel_requested: bool = Field(description="Whether it was asked to stop.")
    revision: int = Field(description="Grows whenever its status or its plan changes.")
    created_at: datetime = Field(description="When it was accepted.")
    started_at: datetime | None = Field(description="When a worker last took it.")
    ended_at: datetime | None = Field(description="When it got its final status.")

    @property
    def ended(self) -> bool:
        """Whether the status is final."""
        return self.status in FINAL_STATUSES


class JobPage(BaseModel):
    """Jobs, newest first."""

    items: list[Job] = Field(description="This page.")
    next_cursor: str | None = Field(description="Pass it as `cursor` for the next page; null on the last.")


class WebhookEvent(BaseModel):
    """What is posted to a job's `callback_url`."""

    type: Literal["job.succeeded", "job.failed", "job.cancelled"] = Field(description="How the job ended.")
    timestamp: datetime = Field(description="When it ended.")
    data: Job = Field(description="The job.")


class WebhookSecret(BaseModel):
    """The key that signs a tenant's webhooks."""

    secret: str = Field(description="`whsec_` and base64, as Standard Webhooks libraries take it.")


class RotationRequest(Model):
    """How to replace a webhook secret."""

    overlap_s: Annotated[float, Field(strict=True, ge=0, le=30 * DAY_S)] = Field(
        default=DAY_S, description="How long earlier secrets go on signing; 0 ends them at once."
    )


class RotatedSecret(WebhookSecret):
    """A webhook secret that has just been made."""

    previous_expires_at: datetime | None = Field(description="When earlier secrets stop signing; null if they have.")


class Health(BaseModel):
    """A sign of life."""

    status: Literal["ok"] = Field(description="Always `ok`.")
