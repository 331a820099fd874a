"""One batchmode run of the package's `BatchMode` class, through files in a fresh folder."""

import json
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from lightkiln.errors import LightkilnError
from lightkiln.formats.atomic import write_json
from lightkiln.formats.locked_files import patiently
from lightkiln.progress import progress, say
from lightkiln.settings.unity import UnitySettings
from lightkiln.unity.editor_log import ALREADY_OPEN, REINSTALL, EditorLog, reword
from lightkiln.unity.editors import find_editor
from lightkiln.unity.locks import is_open, one_job_at_a_time
from lightkiln.unity.process import run_logged
from lightkiln.unity.project import UnityProject

JOB_VERSION = 1

Task = Literal["Export", "Bake", "Capture", "SelfTest"]


@dataclass(frozen=True)
class JobResult:
    unity: str
    graphics: str
    tracer: str
    notes: list[str]


@dataclass(frozen=True)
class Job:
    settings: UnitySettings
    project: UnityProject
    task: Task
    editor: Path
    folder: Path
    """New and empty, so that no earlier run's file can pass for a result."""

    @property
    def log(self) -> Path:
        return self.project.root / "Logs" / f"lightkiln-{self.task.lower()}.log"

    def run(self, **fields: Any) -> JobResult:
        """Run the Editor with the `fields` of Job.cs. It must exit with 0 and leave a result."""
        write_json(self.folder / "job.json", {"version": JOB_VERSION, **fields})
        with one_job_at_a_time(self.project):
            if is_open(self.project):
                raise LightkilnError(f"{self.project.root}: {ALREADY_OPEN}")
            patiently(self.log.unlink, True)
            say(f"starting Unity; its log is {self.log}")
            with progress(f"Unity {self.task.lower()}", 100) as advance, self.checking():
                log = EditorLog(self.task in ("Bake", "Capture"), advance)
                return self._judge(self._launch(log), log)

    @contextmanager
    def checking(self) -> Iterator[None]:
        """Faults in the block are the Editor's: name the project and the log."""
        try:
            yield
        except LightkilnError as error:
            cause = str(error).replace(str(self.folder), "Unity's output")
            raise LightkilnError(f"{self.project.root}: {cause} (log: {self.log})") from None

    def _launch(self, log: EditorLog) -> int | None:
        # The package ends the Editor itself; -quit covers a fault before it can.
        command = [str(self.editor), "-batchmode", "-quit"]
        command += ["-projectPath", str(self.project.root.resolve())]
        command += ["-logFile", str(self.log.resolve())]
        command += ["-executeMethod", f"Lightkiln.Editor.BatchMode.{self.task}"]
        command += ["-lightkilnJob", str(self.folder / "job.json")]
        if self.task == "Export":
            command.append("-nographics")
        elif self.settings.graphics_api != "default":
            command.append(f"-force-{self.settings.graphics_api}")
        console = self.folder / "console.txt"
        try:
            return run_logged(command, self.log, console, self.settings.timeout, log.read)
        except OSError as error:
            raise LightkilnError(f"{self.editor} could not be run: {error.strerror}") from None

    def _judge(self, code: int | None, log: EditorLog) -> JobResult:
        if code is None:
            late = f"Unity was stopped after {self.settings.timeout:g} seconds (unity.timeout)"
            raise LightkilnError(f"{late}; {log.cause()}" if log.cause() else late)
        try:
            result = dict(json.loads((self.folder / "result.json").read_bytes()))
        except (OSError, ValueError, TypeError):
            ended = f"Unity ended with exit code {code} and left no result"
            raise LightkilnError(log.cause() or ended) from None
        if result.get("version") != JOB_VERSION:
            raise LightkilnError(f"its lightkiln package is of another version; {REINSTALL}")
        if result.get("error"):
            raise LightkilnError(reword(result["error"]))
        if code != 0:
            raise LightkilnError(f"Unity did the work, but then ended with exit code {code}")
        described = (result.get(name) or "" for name in ("unity", "graphics", "tracer"))
        unity, graphics, tracer = described
        return JobResult(unity, graphics, tracer, result.get("notes") or [])


@contextmanager
def open_job(settings: UnitySettings, project: UnityProject, task: Task) -> Iterator[Job]:
    """Refuses what cannot work before any input is prepared."""
    editor = find_editor(project.version(), settings.editor)
    if not project.has_package():
        raise LightkilnError(f"{project.root}: lacks the lightkiln package; {REINSTALL}")
    with tempfile.TemporaryDirectory(prefix="lightkiln-", ignore_cleanup_errors=True) as folder:
        yield Job(settings, project, task, editor, Path(folder))
