"""The one exception that users see, and how a process reports it."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

INTERRUPTED_EXIT_CODE = 130


class LightkilnError(Exception):
    """A fault that the user can mend. The message names the file or setting and the cause."""


def describe_os_error(error: OSError) -> str:
    cause = error.strerror or str(error)
    return f"{error.filename}: {cause}" if error.filename else cause


@contextmanager
def exit_on_error() -> Iterator[None]:
    """Turn a user's fault into one line on standard error and a non-zero exit."""
    try:
        yield
    except LightkilnError as error:
        sys.exit(f"error: {error}")
    except BrokenPipeError:
        # The reader (`head`, say) has left; keep the interpreter's last flush quiet too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    except OSError as error:
        sys.exit(f"error: {describe_os_error(error)}")
    except MemoryError:
        sys.exit("error: out of memory; ask for fewer samples or a smaller network")
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        sys.exit(INTERRUPTED_EXIT_CODE)
