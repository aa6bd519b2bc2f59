"""The service's settings, read from `LIQLOAD_*` variables first and then from the TOML file."""

import os
import re
import tomllib
from datetime import time, timedelta
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Literal
from zoneinfo import ZoneInfo

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    IPvAnyNetwork,
    PositiveFloat,
    PositiveInt,
    ValidationError,
    field_validator,
)
from pydantic_settings import BaseSettings, EnvSettingsSource, NoDecode, SettingsConfigDict

from liqload.models.criteria.registry import CRITERIA
from liqload.service.language.errors import InputError
from liqload.service.language.read_options import known_zone
from liqload.service.language.spellings import Spellings, load_spellings
from liqload.service.language.times import Calendar
from liqload.service.language.units import Dimension, ReferenceConditions, find_unit, split_quantity
from liqload.service.processes import usable_cores
from liqload.service.settings.sections import (
    Backup,
    ConfigPath,
    HttpUrl,
    Mqtt,
    Notification,
    SignOn,
    Source,
    Webhook,
    Zone,
)

__all__ = [
    "Backup",
    "Mqtt",
    "Notification",
    "Settings",
    "SignOn",
    "Source",
    "Webhook",
    "load_settings",
]

_DAY_START = re.compile(r"([01]?\d|2[0-3]):([0-5]\d)(?::00)?(?: +(\S+))?")
# With more processes than this, the one that reads the file cannot keep the others busy.
_MOST_PROCESSES = 8


class Settings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, protected_namespaces=())

    database_url: str = "sqlite:///liqload.db"
    model_file: ConfigPath | None = None
    spellings_file: ConfigPath | None = None
    decision_method: str = "classifier"
    at_risk_probability: float = Field(0.2, gt=0, lt=1)
    timezone: Zone = "UTC"
    day_starts_at: str = "00:00"
    atmospheric_pressure: str = "14.696 psia"
    standard_pressure: str = "14.696 psia"
    standard_temperature: str = "60 degF"

    public_url: HttpUrl = "http://127.0.0.1:8000"
    path_prefix: str = Field("", pattern=r"^(/[A-Za-z0-9][A-Za-z0-9._~-]*)*/?$")
    trusted_proxies: Annotated[list[IPvAnyNetwork] | None, NoDecode] = None
    silent_after_days: float = Field(3, gt=0, le=3650)

    backup: Backup | None = None
    keep_days: float | None = Field(None, gt=0, le=36_500)
    scheduler: bool = True
    processes: PositiveInt = Field(default_factory=lambda: min(usable_cores(), _MOST_PROCESSES))
    confirm_readings: int = Field(2, ge=1, le=100)
    worker_timeout_seconds: float = Field(15, ge=2)
    webhook_retry_seconds: PositiveFloat = 5
    log_level: Literal["DEBUG", "INFO", "WARNING", "ERROR"] = "INFO"

    max_body_mb: PositiveFloat = 20
    max_upload_mb: PositiveFloat = 100
    max_unpacked_mb: PositiveFloat = 400
    max_batch_rows: PositiveInt = 10_000
    max_json_depth: PositiveInt = 20
    max_requests_per_minute: PositiveInt = 60_000

    sources: list[Source] = []
    webhooks: list[Webhook] = []
    notifications: list[Notification] = []
    mqtt: Mqtt | None = None
    sign_on: SignOn | None = None

    @field_validator("path_prefix")
    @classmethod
    def _without_last_slash(cls, prefix: str) -> str:
        return prefix.removesuffix("/")

    @field_validator("trusted_proxies", mode="before")
    @classmethod
    def _split(cls, given: Any) -> Any:
        """Split the comma-separated list of proxies that an environment variable gives."""
        return re.findall(r"""[^\s,"'\[\]]+""", given) if isinstance(given, str) else given

    @field_validator("day_starts_at", mode="before")
    @classmethod
    def _is_time_of_day(cls, given: Any) -> str:
        text = f"{given:%H:%M}" if isinstance(given, time) else str(given).strip()
        if not (found := _DAY_START.fullmatch(text)):
            raise ValueError("must be a time of day, like '09:00' or '09:00 America/Chicago'")
        known_zone(found[3] or "UTC")
        return text

    @field_validator("decision_method")
    @classmethod
    def _is_method(cls, name: str) -> str:
        if name != "classifier" and name not in CRITERIA:
            raise ValueError(f"must be classifier or one of {', '.join(CRITERIA)}")
        return name

    @field_validator("atmospheric_pressure", "standard_pressure")
    @classmethod
    def _is_about_one_atmosphere(cls, text: str) -> str:
        if not 5e4 < _absolute(text, Dimension.PRESSURE) < 1.2e5:
            raise ValueError("must be an absolute pressure near one atmosphere, like '14.65 psia'")
        return text

    @field_validator("standard_temperature")
    @classmethod
    def _is_room_temperature(cls, text: str) -> str:
        if not 270 < _absolute(text, Dimension.TEMPERATURE) < 305:
            raise ValueError("must be between 0 and 30 degC")
        return text

    @field_validator("sources", "webhooks", "notifications")
    @classmethod
    def _are_distinct(cls, entries: list[Any]) -> list[Any]:
        names = [entry.name or entry.url for entry in entries]
        if len(set(names)) < len(names):
            raise ValueError("two entries have the same name or url")
        return entries

    @cached_property
    def reference(self) -> ReferenceConditions:
        return ReferenceConditions(
            _absolute(self.atmospheric_pressure, Dimension.PRESSURE),
            _absolute(self.standard_pressure, Dimension.PRESSURE),
            _absolute(self.standard_temperature, Dimension.TEMPERATURE),
        )

    @property
    def spellings(self) -> Spellings:
        return load_spellings(self.spellings_file)

    @property
    def silent_after(self) -> timedelta:
        return timedelta(self.silent_after_days)

    @property
    def worker_timeout(self) -> timedelta:
        return timedelta(seconds=self.worker_timeout_seconds)

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    @property
    def calendar(self) -> Calendar:
        found = _DAY_START.fullmatch(self.day_starts_at)
        assert found
        start = timedelta(hours=int(found[1]), minutes=int(found[2]))
        return Calendar(ZoneInfo(found[3] or self.timezone), start)


def _absolute(text: str, dimension: Dimension) -> float:
    """Return a quantity such as "14.7 psia" in SI units, or NaN if it is a gauge pressure."""
    amount, unit = split_quantity(text)
    return find_unit(dimension, unit).to_base(
        amount, ReferenceConditions(atmosphere_pa=float("nan"))
    )


class _Environment(Settings, BaseSettings):
    model_config = SettingsConfigDict(env_prefix="LIQLOAD_", env_ignore_empty=True)


def load_settings() -> Settings:
    named = os.environ.get("LIQLOAD_CONFIG")
    path = Path(named or "liqload.toml")
    try:
        from_file = tomllib.loads(path.read_text("utf-8-sig")) if named or path.exists() else {}
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: {error}") from None
    from_environment = EnvSettingsSource(_Environment)()
    for file in from_environment.keys() & {"model_file", "spellings_file"}:
        from_environment[file] = Path(from_environment[file]).absolute()
    try:
        return Settings.model_validate(
            from_file | from_environment, context={"folder": path.parent.absolute()}
        )
    except ValidationError as error:
        lines = []
        for problem in error.errors():
            name, *rest = problem["loc"]
            where = f"LIQLOAD_{name}".upper() if name in from_environment else f"{path}: {name}"
            where += "".join(
                f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in rest
            )
            lines.append(f"{where}: {problem['msg'].removeprefix('Value error, ')}")
        raise InputError("\n".join(lines)) from None
