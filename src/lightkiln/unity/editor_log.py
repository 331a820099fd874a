"""What an Editor's log says: how far the work is, and why it failed."""

import re

from lightkiln.errors import LightkilnError
from lightkiln.progress import Advance

ALREADY_OPEN = (
    "the project is already open in another Unity Editor; close that Editor, or run on a copy "
    "of the project"
)
REINSTALL = "run `lightkiln install-unity` on the project"

_NO_LICENCE = (
    "Unity has no valid licence on this machine; sign in to Unity Hub as the user who runs "
    "this, or activate a licence"
)
_NO_GRAPHICS = (
    "Unity has no graphics device. Use a machine with a GPU (on Linux with a display too, or "
    "xvfb-run), or set this stage's backend to embedded, which needs none"
)
_BROKEN_KERNEL = "a shader of the lightkiln package does not run on this GPU"
_KERNEL_FAULT = r"Kernel at index \(\d+\) is invalid|at kernel index \(\d+\) is not set"
_NOT_COMPILED = "the project's scripts have compile errors"

# In the order of blame: a missing method, for one, also follows from compile errors.
_CAUSES = {
    ALREADY_OPEN: "another Unity instance is running|Multiple Unity instances cannot open",
    _NOT_COMPILED: r"Scripts have compiler errors|error CS\d+",
    _NO_GRAPHICS: "Forcing GfxDevice: Null|no graphics device|"
    "Failed to initialize (unity )?graphics",
    _NO_LICENCE: "No valid Unity Editor license|not been activated with a valid License|"
    "Failed to activate/update license",
    "Unity could not resolve the project's packages": "error occurred while resolving packages",
    _BROKEN_KERNEL: rf"\b(NeuralGI|Upsample|BakeCompute)\b.*({_KERNEL_FAULT})",
    f"the project lacks the lightkiln package; {REINSTALL}": "executeMethod .* could not be found",
}
_PATTERNS = {cause: re.compile(pattern, re.IGNORECASE) for cause, pattern in _CAUSES.items()}
# After these the Editor may run on, and even exit with 0, but its work is worthless. The rest
# can be passing troubles, such as a licence that a second attempt obtains.
_HOPELESS = re.compile(f"Scripts have compiler errors|Forcing GfxDevice: Null|{_KERNEL_FAULT}")
_PROGRESS = re.compile(r"lightkiln-progress (\d{1,3})$")
_QUOTED_ERRORS = 3


class EditorLog:
    """Reads lines as they come; raises as soon as one shows that the run cannot succeed."""

    def __init__(self, needs_graphics: bool, advance: Advance) -> None:
        self._harmless = () if needs_graphics else (_NO_GRAPHICS, _BROKEN_KERNEL)
        self._advance = advance
        self._percent = 0
        self._seen: set[str] = set()
        self._compile_errors: dict[str, None] = {}

    def read(self, line: str) -> None:
        if found := _PROGRESS.match(line):
            self._advance(max(int(found[1]) - self._percent, 0))
            self._percent = max(int(found[1]), self._percent)
        if "error CS" in line:
            self._compile_errors[line] = None
        for cause, pattern in _PATTERNS.items():
            if cause not in self._harmless and pattern.search(line):
                self._seen.add(cause)
                if _HOPELESS.search(line):
                    raise LightkilnError(self._worded(cause))

    def cause(self) -> str | None:
        return next((self._worded(cause) for cause in _CAUSES if cause in self._seen), None)

    def _worded(self, cause: str) -> str:
        quoted = list(self._compile_errors)[:_QUOTED_ERRORS] if cause == _NOT_COMPILED else []
        return f"{cause}: {'; '.join(quoted)}" if quoted else cause


def reword(error: str) -> str:
    """The package's own message, with advice where there is some."""
    return _NO_GRAPHICS if _PATTERNS[_NO_GRAPHICS].search(error) else error
