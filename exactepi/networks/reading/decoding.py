"""From bytes to text."""

import codecs
import re
import unicodedata

from exactepi.networks.reading.refusals import EXPORT, Refusal
from exactepi.values.errors import quote

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_REMEDIES = "name its encoding with --encoding", "save it as UTF-8"


def decode(data: bytes, encoding: str | None, remarks: list[str]) -> str:
    head = data[:2000]
    marked = encoding or next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if not marked and head.count(0) > len(head) // 5:
        marked = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""", head)
    # All bytes are valid in a code page, so it is the last guess, and the note says that it was one.
    candidates = [marked] if marked else [*([declared[1].decode()] if declared else []), "utf-8", "cp1252"]
    for name in candidates:
        try:
            text = data.decode(name)
            break
        except (UnicodeError, LookupError):
            continue
    else:
        raise Refusal(f"is not text in {' or '.join(candidates)}", *_REMEDIES)
    if name == "cp1252" and not marked:
        if _mixed(data):
            raise Refusal("mixes UTF-8 with another encoding", "save all of it as UTF-8")
        remarks.append("taken for Windows-1252 (else use --encoding)")
    elif name.lower() != "utf-8":
        remarks.append(name.upper())
    if "\0" in text:
        raise Refusal("is not a text file, a workbook or an archive", EXPORT)
    return clean(text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a"))


def _mixed(data: bytes) -> bool:
    """Whether some line is non-ASCII and yet valid UTF-8, which in a true code page is all but impossible."""
    return any(not line.isascii() and line.decode("utf-8", "ignore").encode() == line for line in data.splitlines())


def clean(text: str) -> str:
    """Drop the differences that nobody can see."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", text).translate({0xFEFF: None, 0x200B: None, 0xA0: " ", 0x202F: " "})


def cell_text(value: object) -> str:
    """A cell of a workbook, data frame or array, as a file would have it.

    A missing value is empty. A whole float loses its ".0", since one gap turns a column of ids into floats.
    """
    if isinstance(value, str):
        return value
    try:
        text = str(value)
    except ValueError:  # An integer past Python's limit on printing.
        return quote(value)
    return "" if text in ("None", "nan", "<NA>", "NaT") else text.removesuffix(".0")
