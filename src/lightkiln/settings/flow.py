"""How flows run: what they push, what they tolerate, when, and on which workers."""

from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import Field, field_validator

from lightkiln.settings.base import Settings

ALERT_URL = "LIGHTKILN_ALERT_URL"
"""A webhook's address is a secret, so it is not among the parameters that Prefect stores."""


class RunSettings(Settings):
    push: bool = Field(
        False, description="Uploads new results to your shared storage (the default DVC remote)."
    )
    remote: str | None = Field(
        None, description="Uploads new results to the DVC remote of this name."
    )
    sync: bool = Field(
        False,
        description="Runs `git fetch` before each run, and pushes the branch of results after it.",
    )
    max_regression: float = Field(
        0.01,
        ge=0,
        description="Fails a run if relative L1 has risen by more than this since the last good "
        "run. 0.01 is one percentage point.",
    )
    max_error: float | None = Field(
        None, ge=0, description="Fails a run if relative L1 is above this; 0.05 is 5%."
    )
    max_point_regression: float | None = Field(
        None,
        ge=0,
        description="Fails a run if mean point error has risen by more than this since the last "
        "good run.",
    )
    max_point_error: float | None = Field(
        None, ge=0, description="Fails a run if mean point error is above this."
    )

    @property
    def pushes(self) -> bool:
        return self.push or self.remote is not None


class AlertSettings(Settings):
    alert_url: str | None = Field(
        None,
        pattern=r"^https?://\S+$",
        description="Posts a message to this web address (a webhook) when a run fails. Without "
        "it, the environment variable LIGHTKILN_ALERT_URL is used.",
    )

    @property
    def environment(self) -> dict[str, str]:
        return {ALERT_URL: self.alert_url} if self.alert_url else {}


class ScheduleSettings(Settings):
    cron: str = Field(
        "0 2 * * *",
        description="When to run, as a cron expression: minute, hour, day, month and weekday, "
        "with * for any. `0 2 * * *` is 02:00 every day.",
    )
    timezone: str = Field(
        "UTC", description="The time zone of the schedule, such as Europe/Lisbon."
    )
    port: int = Field(
        4200,
        ge=0,
        le=65535,
        description="The port of the Prefect server on this machine. 0 picks a free one.",
    )

    @field_validator("timezone")
    @classmethod
    def _known(cls, name: str) -> str:
        try:
            ZoneInfo(name)
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise ValueError("expected an IANA time zone, such as Europe/Lisbon") from None
        return name


class ClusterSettings(Settings):
    workers: int = Field(
        2, ge=1, le=1024, description="The number of worker processes to start on this machine."
    )
    scheduler: str | None = Field(
        None,
        description="The address of a Dask scheduler, which hands out the work to other machines. "
        "Its workers are used in place of this machine's.",
    )


class LevelWorkers(Settings):
    workers: int | None = Field(
        None,
        ge=1,
        le=1024,
        description="Shares the added levels among this many worker processes on this machine.",
    )
    scheduler: str | None = Field(
        None,
        description="Shares the added levels among other machines, through the Dask scheduler at "
        "this address.",
    )

    @property
    def cluster(self) -> ClusterSettings | None:
        given = self.model_dump(exclude_none=True)
        return ClusterSettings(**given) if given else None
