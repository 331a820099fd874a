"""The one exception that users see, and how a process reports it."""

import errno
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


def _reader_has_left(error: OSError) -> bool:
    """Such as `head`. Windows calls a write to its closed pipe an invalid argument."""
    if os.name == "nt" and error.errno == errno.EINVAL and not error.filename:
        try:
            print(flush=True)
        except OSError:
            return True
    return isinstance(error, BrokenPipeError)


@contextmanager
def exit_on_error() -> Iterator[None]:
    """Turn a user's fault into one line on standard error and a non-zero exit."""
    try:
        yield
    except LightkilnError as error:
        sys.exit(f"error: {error}")
    except OSError as error:
        if not _reader_has_left(error):
            sys.exit(f"error: {describe_os_error(error)}")
        # Keep the interpreter's last flush quiet too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    except MemoryError:
        sys.exit("error: out of memory; ask for fewer samples or a smaller network")
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        sys.exit(INTERRUPTED_EXIT_CODE)
