import os
import subprocess
import sys

import pytest

from lightkiln.errors import LightkilnError
from lightkiln.formats.atomic import atomic_path, write_text


@pytest.fixture
def earlier(tmp_path):
    write_text(tmp_path / "out.bin", "earlier")
    return tmp_path / "out.bin"


def test_ctrl_c_leaves_the_earlier_file_and_nothing_else(earlier):
    with pytest.raises(KeyboardInterrupt), atomic_path(earlier) as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert [path.read_text() for path in earlier.parent.iterdir()] == ["earlier"]


def test_a_killed_writer_leaves_the_earlier_file_and_is_tidied_later(earlier):
    code = (
        "import os, sys, pathlib; from lightkiln.formats.atomic import atomic_path\n"
        "with atomic_path(pathlib.Path(sys.argv[1])) as p: p.write_text('half'); os._exit(9)"
    )
    assert subprocess.run([sys.executable, "-c", code, earlier]).returncode == 9
    assert earlier.read_text() == "earlier"
    (abandoned,) = earlier.parent.glob(".*.partial")
    os.utime(abandoned, (0, 0))
    write_text(earlier, "later")
    assert [path.read_text() for path in earlier.parent.iterdir()] == ["later"]


def test_an_impossible_path_is_named(earlier):
    with pytest.raises(LightkilnError, match="is a file, not a folder"):
        write_text(earlier / "inside.txt", "")
    with pytest.raises(LightkilnError, match="is a folder"):
        write_text(earlier.parent, "")
