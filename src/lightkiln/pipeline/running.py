"""What every stage's script starts with."""

from contextlib import AbstractContextManager

from lightkiln.errors import exit_on_error
from lightkiln.project import layout as paths
from lightkiln.project.short_lived import collect_garbage_rarely

__all__ = ["paths", "stage"]


def stage() -> AbstractContextManager[None]:
    """Within its block, a fault that the user can mend is one line and a non-zero exit."""
    collect_garbage_rarely()
    return exit_on_error()
