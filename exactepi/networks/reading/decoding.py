"""From bytes to text."""

import codecs
import re
import unicodedata

from exactepi.networks.reading.refusals import EXPORT, Refusal
from exactepi.values.errors import quote

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""")
_HEAD = 2000
_ZEROS_IN_UTF16 = 0.2  # Half of the bytes are 0 in Latin text, and fewer in other scripts. Other encodings have none.
_WINDOWS = "cp1252"
_END_OF_FILE = "\x1a"  # As DOS programs write it.
_INVISIBLE = str.maketrans({"\ufeff": None, "\u200b": None, "\u00a0": " ", "\u202f": " "})


def decode(data: bytes, encoding: str | None, remarks: list[str], code_page: str | None = None) -> str:
    """The text of a file, with "\\n" ending its lines. `remarks` receives any encoding other than UTF-8.

    `encoding` overrides what the file says of itself. `code_page` is only tried if the file is not Unicode.
    """
    known = encoding or _marked_encoding(data)
    name, text = _first_that_fits(data, [known] if known else _guesses(data, code_page))
    if name == _WINDOWS and not known:
        if _has_utf8_lines(data):
            raise Refusal("mixes UTF-8 with another encoding", "save all of it as UTF-8")
        remarks.append("taken for Windows-1252 (else use --encoding)")
    elif name.lower() != "utf-8":
        remarks.append(name.upper())
    if "\0" in text:
        raise Refusal("is not a text file, a workbook or an archive", EXPORT)
    return clean(text.replace("\r\n", "\n").replace("\r", "\n").rstrip(_END_OF_FILE))


def _marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero bytes of UTF-16."""
    for mark, name in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return name
    head = data[:_HEAD]
    if head.count(0) <= _ZEROS_IN_UTF16 * len(head):
        return None
    return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"


def _guesses(data: bytes, code_page: str | None) -> list[str]:
    """The encodings to try. Nearly all bytes are valid in a code page, so those come last."""
    guesses = ["utf-8"]
    if declared := _DECLARATION.match(data[:_HEAD]):
        guesses.insert(0, declared[1].decode())
    if code_page and "a".encode(code_page) == b"a":  # UTF-16 would make characters of any bytes at all.
        guesses.append(code_page)
    return list(dict.fromkeys([*guesses, _WINDOWS]))


def _first_that_fits(data: bytes, encodings: list[str]) -> tuple[str, str]:
    for name in encodings:
        try:
            return name, data.decode(name)
        except (UnicodeError, LookupError):
            continue
    raise Refusal(f"is not text in {' or '.join(encodings)}", "name its encoding with --encoding", "save it as UTF-8")


def _has_utf8_lines(data: bytes) -> bool:
    """Whether some line is non-ASCII and yet valid UTF-8, which in a true code page is all but impossible."""
    return any(not line.isascii() and line.decode("utf-8", "ignore").encode() == line for line in data.splitlines())


def clean(text: str) -> str:
    """The text without the differences that nobody can see."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", text).translate(_INVISIBLE)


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
