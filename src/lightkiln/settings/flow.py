"""How flows run: what they push, what they tolerate, when, and on which workers."""

from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import Field, field_validator

from lightkiln.settings.base import Settings

ALERT_URL = "LIGHTKILN_ALERT_URL"
"""A webhook's address is a secret, so it is not among the parameters that Prefect stores."""


class RunSettings(Settings):
    push: bool = Field(False, description="Push new results to the default DVC remote.")
    remote: str | None = Field(None, description="Push to this DVC remote.")
    sync: bool = Field(
        False,
        description="Fetch from the git remote before a run, and push the branch of results after.",
    )
    max_regression: float = Field(
        0.01,
        ge=0,
        description="Fail if relative L1 rises by more than this from the last good run.",
    )
    max_error: float | None = Field(None, ge=0, description="Fail if relative L1 is above this.")
    max_point_regression: float | None = Field(
        None,
        ge=0,
        description="Fail if mean point error rises by more than this from the last good run.",
    )
    max_point_error: float | None = Field(
        None, ge=0, description="Fail if mean point error is above this."
    )

    @property
    def pushes(self) -> bool:
        return self.push or self.remote is not None


class AlertSettings(Settings):
    alert_url: str | None = Field(
        None,
        pattern=r"^https?://\S+$",
        description="Post a message to this webhook when a run fails. "
        "Default: the environment variable LIGHTKILN_ALERT_URL.",
    )

    @property
    def environment(self) -> dict[str, str]:
        return {ALERT_URL: self.alert_url} if self.alert_url else {}


class ScheduleSettings(Settings):
    cron: str = Field("0 2 * * *", description="When to run: minute hour day month weekday.")
    timezone: str = Field("UTC", description="The cron's time zone, such as Europe/Lisbon.")
    port: int = Field(4200, ge=0, le=65535, description="Of the local server; 0 takes a free one.")

    @field_validator("timezone")
    @classmethod
    def _known(cls, name: str) -> str:
        try:
            ZoneInfo(name)
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise ValueError("expected an IANA time zone, such as Europe/Lisbon") from None
        return name


class ClusterSettings(Settings):
    workers: int = Field(2, ge=1, le=1024, description="Worker processes of a local Dask cluster.")
    scheduler: str | None = Field(None, description="Address of a Dask scheduler to use instead.")


class LevelWorkers(Settings):
    workers: int | None = Field(
        None, ge=1, le=1024, description="Spread added levels over this many local Dask workers."
    )
    scheduler: str | None = Field(
        None, description="Spread added levels over the workers of the Dask scheduler here."
    )

    @property
    def cluster(self) -> ClusterSettings | None:
        given = self.model_dump(exclude_none=True)
        return ClusterSettings(**given) if given else None
