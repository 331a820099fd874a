"""What every stage's script starts with."""

from lightkiln.errors import exit_on_error as stage
from lightkiln.project import layout as paths

__all__ = ["paths", "stage"]
