"""The sections of the settings file: sources of readings, places to send to, and the like."""

import hashlib
from datetime import timedelta
from pathlib import Path
from typing import Annotated, Literal, Self
from urllib.parse import urlsplit

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
    PositiveInt,
    ValidationInfo,
    model_validator,
)

from liqload.service.language.events import EventType
from liqload.service.language.presentation import Units
from liqload.service.language.read_options import ReadOptions, known_zone
from liqload.service.language.roles import Role


def _beside_the_file(path: Path, info: ValidationInfo) -> Path:
    return (info.context or {}).get("folder", Path()) / path


def _is_cron(cron: str) -> str:
    from croniter import croniter

    try:
        croniter(cron if len(cron.split()) in (5, 6) else "", second_at_beginning=True).get_next()
    except ValueError:
        raise ValueError(
            f"'{cron}' must be five cron fields (six with seconds) that can occur"
        ) from None
    return cron


def _is_http(url: str) -> str:
    parts = urlsplit(url)
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0:
        raise ValueError("must start with http:// or https:// and name a host")
    return url


Cron = Annotated[str, AfterValidator(_is_cron)]
HttpUrl = Annotated[str, AfterValidator(_is_http)]
Name = Annotated[str, Field(pattern=r"^[\w.-]{1,60}$")]
Zone = Annotated[str, AfterValidator(known_zone)]
ConfigPath = Annotated[Path, AfterValidator(_beside_the_file)]


class _Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Source(ReadOptions):
    """A folder or a query that is read on a schedule, and how to read it."""

    name: Name
    cron: Cron
    timezone: Zone | None = None
    folder: ConfigPath | None = None
    quiet_seconds: float = Field(5, ge=0, le=600)
    url_env: str | None = None
    query: str | None = None
    look_back_days: float = Field(7, ge=0, le=36_500)
    catch_up_days: float | None = Field(None, ge=0, le=36_500)
    timeout_seconds: float = Field(300, gt=0, le=86_400)
    retry_seconds: float = Field(300, gt=0, le=86_400)
    wells: ConfigPath | None = None
    surveys: ConfigPath | None = None
    tags: ConfigPath | None = None
    layout: ConfigPath | None = None
    holds: Literal["readings", "actions"] = "readings"

    def read_options(self) -> ReadOptions:
        return self.with_layout(self.layout)

    @model_validator(mode="after")
    def _is_one_kind(self) -> Self:
        given = (self.folder is not None, self.url_env is not None, self.query is not None)
        if given not in ((True, False, False), (False, True, True)):
            raise ValueError("give either folder, or both url_env and query")
        if self.query is not None and ":since" not in self.query:
            raise ValueError("query must use :since, as in: where reading_time >= :since")
        return self

    @property
    def catch_up(self) -> timedelta:
        """Return how far back to look for late readings. A historian's would be too many."""
        usual = 0 if self.tags else 60
        return timedelta(usual if self.catch_up_days is None else self.catch_up_days)


class Webhook(_Section):
    """A URL to which signed events are posted."""

    url: HttpUrl
    secret_env: str
    units: Units = Units.FIELD
    name: Name | None = None
    previous_secret_env: str | None = None

    @property
    def label(self) -> str:
        return self.name or self.address

    @property
    def address(self) -> str:
        """Return an identifier for the URL that hides its path, which is often a secret."""
        parts = urlsplit(self.url)
        mark = hashlib.sha256(self.url.encode()).hexdigest()[:8]
        return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}#{mark}"


class Notification(_Section):
    """Messages to people, sent through Apprise. `field` limits them to one field's wells."""

    name: Name
    url_env: str
    events: list[EventType] = [
        *("well.losing_gas", "well.down", "well.slumping", "well.worsened", "well.recovered"),
        *("well.silent", "run.failed"),
    ]
    report: Cron | None = None
    report_days: int = Field(1, ge=0, le=366)
    field: str | None = None
    units: Units = Units.FIELD
    gather_seconds: float = Field(10, ge=0, le=86_400)

    @property
    def label(self) -> str:
        return f"notification {self.name}"


class Mqtt(_Section):
    """The broker to which wells' states and events are published."""

    url_env: str
    topic: str = Field("liqload", pattern=r"^[\w.-]+(/[\w.-]+)*$", max_length=200)
    ca_file: ConfigPath | None = None
    cert_file: ConfigPath | None = None
    key_file: ConfigPath | None = None
    client_id: str | None = Field(None, pattern=r"^[ -~]+$", max_length=200)
    units: Units = Units.FIELD

    @model_validator(mode="after")
    def _has_a_certificate_for_its_key(self) -> Self:
        if self.key_file and not self.cert_file:
            raise ValueError("key_file needs its certificate; name that in cert_file")
        return self

    @property
    def label(self) -> str:
        return "the MQTT broker"


class SignOn(_Section):
    """The OpenID Connect provider, and each role's groups."""

    issuer: HttpUrl
    client_id: str = Field(min_length=1)
    secret_env: str
    readers: list[str] = []
    operators: list[str] = []
    engineers: list[str] = []
    groups_claim: str = "groups"
    scopes: list[str] = ["email", "profile"]
    timeout_seconds: float = Field(10, gt=0, le=120)

    @model_validator(mode="after")
    def _is_usable(self) -> Self:
        issuer = urlsplit(self.issuer)
        if issuer.scheme != "https" and issuer.hostname not in ("localhost", "127.0.0.1", "::1"):
            raise ValueError("issuer must start with https://")
        if not (self.readers or self.operators or self.engineers):
            raise ValueError("name at least one group, in readers, operators or engineers")
        return self

    def role_of(self, groups: list[str]) -> Role | None:
        if any(group in self.engineers for group in groups):
            return "engineer"
        if any(group in self.operators for group in groups):
            return "operator"
        return "reader" if any(group in self.readers for group in groups) else None


class Backup(_Section):
    cron: Cron
    folder: ConfigPath
    keep: PositiveInt = 7
