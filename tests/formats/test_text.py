import pytest

from lightkiln.errors import LightkilnError
from lightkiln.formats.text import read_text

TEXT = "scene: café €.glb\nrate: 1e-3\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(tmp_path, encoding):
    (tmp_path / "a").write_bytes(TEXT.encode(encoding))
    assert read_text(tmp_path / "a") == TEXT


@pytest.mark.parametrize("ending", ["\r\n", "\r", "\r\r\n"])
def test_line_ends(tmp_path, ending):
    (tmp_path / "a").write_bytes(TEXT.replace("\n", ending).encode())
    assert read_text(tmp_path / "a") == TEXT


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"\x89PNG\0\0\0\rIHDR", "binary"),
        (b"a: 1\n\0\0\0\0", "binary"),
        (TEXT.encode("utf-16")[:-1], "damaged UTF-16"),
    ],
)
def test_what_is_not_text(tmp_path, data, cause):
    (tmp_path / "a").write_bytes(data)
    with pytest.raises(LightkilnError, match=cause):
        read_text(tmp_path / "a")
