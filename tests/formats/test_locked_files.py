"""What Windows does when another program has a file open; on Windows, the real thing too."""

import os
import sys
import threading

import pytest

from lightkiln.errors import LightkilnError
from lightkiln.formats import locked_files
from lightkiln.formats.atomic import write_text


@pytest.fixture
def earlier(tmp_path):
    write_text(tmp_path / "weights.bin", "earlier")
    return tmp_path / "weights.bin"


def refuse(monkeypatch, name, times):
    real, refusals = getattr(os, name), iter(range(times))

    def call(*arguments):
        if next(refusals, None) is not None:
            raise PermissionError(13, "Access is denied")
        return real(*arguments)

    monkeypatch.setattr(os, name, call)
    monkeypatch.setattr(locked_files, "PAUSES", [0] * len(locked_files.PAUSES))


def contents(folder):
    return sorted(path.read_text() for path in folder.iterdir())


def test_a_passing_lock_is_waited_out(earlier, monkeypatch):
    refuse(monkeypatch, "replace", 5)
    write_text(earlier, "later")
    assert contents(earlier.parent) == ["later"]


@pytest.mark.parametrize("refused", [["replace"], ["replace", "rename"]])
def test_a_lasting_lock_loses_neither_file(earlier, monkeypatch, refused):
    for name in refused:
        refuse(monkeypatch, name, 1000)
    with pytest.raises(LightkilnError, match="open in another program") as error:
        write_text(earlier, "later")
    (kept,) = earlier.parent.glob("weights.new-*.bin")
    assert str(kept) in str(error.value)
    assert (earlier.read_text(), contents(earlier.parent)) == ("earlier", ["earlier", "later"])


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows locks an open file")
def test_a_real_lock(earlier, monkeypatch):
    threading.Timer(0.2, earlier.open().close).start()
    write_text(earlier, "later")
    monkeypatch.setattr(locked_files, "PAUSES", [0])
    with earlier.open(), pytest.raises(LightkilnError, match="open in another program"):
        write_text(earlier, "last")
    assert contents(earlier.parent) == ["last", "later"]
