"""Text files as editors and exporters save them."""

import codecs
from contextlib import suppress
from pathlib import Path

from lightkiln.errors import LightkilnError
from lightkiln.formats.opening import read_whole

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_WIDE_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp932", "gbk", "cp949", "cp950"),
    *("cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874", "mac_roman", "cp850"),
)
_DOS_END_OF_FILE = b"\x1a"


def read_text(path: Path) -> str:
    """The text with `\\n` line ends: UTF-8, UTF-16 or UTF-32, or else Windows-1252."""
    return decode(read_narrow(path))


def read_narrow(path: Path) -> bytes:
    """The text as UTF-8, or in its legacy code page, with no byte-order mark and `\\n` ends."""
    data = read_whole(path)
    if encoding := _wide_encoding(data):
        try:
            data = data.decode(encoding).encode("utf-8")
        except UnicodeError:
            raise LightkilnError(f"{path}: is not text, or is damaged {encoding.upper()}") from None
    # Files that were joined have a mark at each seam.
    data = data.replace(codecs.BOM_UTF8, b"").removesuffix(_DOS_END_OF_FILE)
    if b"\0" in data:
        raise LightkilnError(f"{path}: is a binary file, not text")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data


def decode(data: bytes) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def spellings(name: bytes) -> list[str]:
    """What `name` could say, likeliest first, for matching against names known to exist."""
    found = []
    for encoding in ("utf-8", *_CODE_PAGES):
        with suppress(UnicodeDecodeError):
            found.append(name.decode(encoding))
    return list(dict.fromkeys(found))


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _WIDE_MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero half of each Latin letter and digit.
    even, odd = data[0:4096:2], data[1:4096:2]
    for low, high, encoding in ((even, odd, "utf-16-le"), (odd, even, "utf-16-be")):
        if high.count(0) > len(high) / 2 and low.count(0) <= len(low) / 20:
            return encoding
    return None
