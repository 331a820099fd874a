"""Telling a team's chat that a run has failed."""

import json
import os
import urllib.request
from http.client import HTTPException
from pathlib import Path
from typing import Any

from lightkiln.progress import warn
from lightkiln.settings.flow import ALERT_URL

_LONGEST = 1800  # Discord refuses more than 2,000 characters.


def alert(flow: Any, flow_run: Any, state: Any) -> None:
    """A Prefect hook: post the failure to the webhook in LIGHTKILN_ALERT_URL, if there is one."""
    if not (url := os.environ.get(ALERT_URL)):
        return
    project = Path(flow_run.parameters.get("project", ".")).resolve().name
    cause = (state.message or state.name).rpartition("LightkilnError: ")[2]
    body = json.dumps(message(project, flow_run.name, cause)).encode()
    headers = {"Content-Type": "application/json", "User-Agent": "lightkiln"}
    try:
        urllib.request.urlopen(urllib.request.Request(url, body, headers), timeout=30).close()
    except (OSError, ValueError, HTTPException) as error:
        warn(f"the alert could not be sent: {str(error).replace(url, 'the webhook')}")


def message(project: str, run: str, cause: str) -> dict[str, Any]:
    """Slack and Mattermost show `text`, and Discord shows `content`."""
    quoted = f"{project}: {cause}"[:_LONGEST].replace("`", "'")
    text = f"The lightkiln run {run} failed.\n```\n{quoted}\n```"
    escaped = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return {"text": escaped, "content": text, "allowed_mentions": {"parse": []}}
