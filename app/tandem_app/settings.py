"""Everything an operator can set, read from `TANDEM_*` environment variables."""

import re
from pathlib import Path
from typing import Annotated, Literal, Self

from platformdirs import user_data_path
from pydantic import Field, PositiveInt, ValidationError, field_validator, model_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from tandem.geocoding import parse_geocoder
from tandem.model.limits import MAX_PLACES
from tandem.roads.settings import parse_engines

PREFIX = "TANDEM_"
MIB = 1024 * 1024
_TILE_URL = re.compile(
    r"https?://(\{s\}\.)?[A-Za-z0-9.-]+(:\d+)?/(?=.*\{z\})(?=.*\{x\})(?=.*\{-?y\})([^\s{}]|\{([zxr]|-?y)\})*"
)

Positive = Annotated[float, Field(gt=0, allow_inf_nan=False)]


class SetupError(Exception):
    """The service cannot start as it is set up. The message tells the operator what to change."""


class Settings(BaseSettings):
    """The settings of a front end or a worker; docs/settings.md describes each."""

    model_config = SettingsConfigDict(env_prefix=PREFIX, env_ignore_empty=True, frozen=True)

    data_dir: Path = Field(default_factory=lambda: user_data_path("tandem", appauthor=False))
    database_url: str | None = Field(default=None, repr=False)
    broker_url: str | None = Field(default=None, repr=False)
    allow_anonymous: bool = False
    engines: str | None = Field(default=None, repr=False)
    geocoder: str | None = Field(default=None, repr=False)

    max_body_bytes: PositiveInt = 128 * MIB
    max_nesting: Annotated[int, Field(ge=8, le=200)] = 32
    max_places: PositiveInt = MAX_PLACES
    max_matrix_cells: PositiveInt = 8_000_000
    max_table_bytes: PositiveInt = 2048 * MIB
    max_plan_steps: PositiveInt = 50_000
    max_time_limit_s: Positive = 3_600
    max_threads: PositiveInt = 16
    max_open_jobs: PositiveInt = 1_000
    max_stored_items: PositiveInt = 100_000
    max_stored_bytes: PositiveInt = 10 * 1024 * MIB
    max_requests_per_s: Positive = 500
    retention_days: Positive = 30

    max_request_s: Positive = 120
    max_request_memory_bytes: PositiveInt = 3072 * MIB
    max_helpers: PositiveInt = 8
    max_helpers_per_tenant: PositiveInt = 3
    max_wait_s: Positive = 60
    max_pending_requests: PositiveInt = 500
    max_pending_bytes: PositiveInt = 1024 * MIB
    max_waiting_polls: PositiveInt = 2_000

    workers_per_host: PositiveInt = 1
    lease_s: Annotated[Positive, Field(ge=1)] = 20
    max_attempts: PositiveInt = 3
    max_job_memory_bytes: PositiveInt = 8192 * MIB
    first_plan_grace_s: Positive = 1
    hang_grace_s: Positive = 60
    sweep_interval_s: Positive = 2

    webhook_hosts: Annotated[tuple[str, ...], NoDecode] = ()
    webhook_attempts: PositiveInt = 10
    webhook_retry_s: Positive = 5

    tile_url: str | None = None
    tile_attribution: str = ""

    log_format: Literal["auto", "json", "text"] = "auto"
    log_level: Literal["debug", "info", "warning", "error"] = "info"

    @field_validator("webhook_hosts", mode="before")
    @classmethod
    def _split_hosts(cls, value: object) -> object:
        hosts = tuple(value.lower().replace(",", " ").split()) if isinstance(value, str) else value
        if isinstance(hosts, tuple) and any("/" in host for host in hosts):
            raise ValueError("list host names, such as hooks.example.com or *.example.com, without a scheme or path")
        return hosts

    @field_validator("tile_url")
    @classmethod
    def _check_tile_url(cls, url: str | None) -> str | None:
        if url is not None and not _TILE_URL.fullmatch(url):
            raise ValueError("must be like https://tiles.example.com/{z}/{x}/{y}.png")
        return url

    @field_validator("engines")
    @classmethod
    def _readable_engines(cls, text: str | None) -> str | None:
        parse_engines(text)
        return text

    @field_validator("geocoder")
    @classmethod
    def _readable_geocoder(cls, text: str | None) -> str | None:
        parse_geocoder(text)
        return text

    @field_validator("log_format", "log_level", mode="before")
    @classmethod
    def _any_case(cls, value: object) -> object:
        return value.lower() if isinstance(value, str) else value

    @model_validator(mode="after")
    def _check_addresses(self) -> Self:
        if self.broker_url and not self.database_url:
            raise ValueError(f"{PREFIX}BROKER_URL needs {PREFIX}DATABASE_URL: workers find their jobs in the database")
        if self.broker_url and not self.broker_url.startswith(("redis://", "rediss://")):
            raise ValueError(f"{PREFIX}BROKER_URL must start with redis:// or rediss://")
        return self

    @property
    def embedded(self) -> bool:
        """Whether the front end runs a worker of its own."""
        return self.broker_url is None


def load_settings() -> Settings:
    """Read the environment, naming each variable that is wrong."""
    try:
        return Settings()
    except ValidationError as error:
        lines = [
            "".join(f"{variable(str(name))}: " for name in fault["loc"][:1])
            + fault["msg"].removeprefix("Value error, ")
            for fault in error.errors()
        ]
        raise SetupError("\n".join(lines)) from None


def variable(setting: str) -> str:
    """The environment variable behind a setting."""
    return PREFIX + setting.upper()
