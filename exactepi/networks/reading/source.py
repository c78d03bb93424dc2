"""From a path to text, or to a worksheet's cells: unpack within limits, and decode."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import unicodedata
import warnings
import zipfile
import zlib
from dataclasses import dataclass, field
from typing import IO, Any

from exactepi.networks.reading.options import Options
from exactepi.values.errors import InputError, quote

MAX_BYTES = 256 * 2**20
MAX_CELLS = 40_000_000
MAX_LAYERS = 3

_COMPRESSED: dict[bytes, tuple[str, Any]] = {
    b"\x1f\x8b": ("gzipped", gzip.open),
    b"BZh91AY": ("bzipped", bz2.open),
    b"\xfd7zXZ": ("xz-compressed", lzma.open),
}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CLUTTER = re.compile(r"(?i)(^|/)(__macosx/|\.|readme|licen[cs]e)|/$")


@dataclass
class Source:
    """Either `text` or `cells`. `remarks` are for the note on how the file was read."""

    text: str | None = None
    cells: list[list[str]] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def open_source(path: str | os.PathLike[str], options: Options) -> Source:
    remarks: list[str] = []
    try:
        if os.path.getsize(path) > MAX_BYTES:
            raise _too_large()
        with open(path, "rb") as file:
            data = _bounded(file)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    try:
        for _ in range(MAX_LAYERS):
            if packing := next((p for magic, p in _COMPRESSED.items() if data.startswith(magic)), None):
                data = _bounded(packing[1](io.BytesIO(data)))
                remarks.append(packing[0])
            elif data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
                archive = zipfile.ZipFile(io.BytesIO(data))
                if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
                    raise _too_large()
                if "xl/workbook.xml" in archive.namelist():
                    return _worksheet(data, options, remarks)
                name = _choose([n for n in archive.namelist() if not _CLUTTER.search(n)], options.sheet, "file")
                data = _bounded(archive.open(name))
                remarks.append(f"unzipped from {quote(name)}")
    except (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"the archive is damaged or encrypted: {error}") from None
    return Source(_decode(data, options.encoding, remarks), remarks=remarks)


def _too_large() -> InputError:
    return InputError(f"larger than the limit of {MAX_BYTES // 2**20} MiB, packed or unpacked")


def _bounded(file: IO[bytes]) -> bytes:
    data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise _too_large()
    return data


def _choose(names: list[str], wanted: str | None, kind: str) -> str:
    if wanted is not None:
        chosen = [name for name in names if wanted.casefold() in (name.casefold(), name.casefold().split("/")[-1])]
    else:
        chosen = names if len(names) == 1 else [name for name in names if "edge" in name.casefold()]
    if len(chosen) == 1:
        return chosen[0]
    if not names:
        raise InputError("holds no data")
    problem = f"holds several {kind}s" if wanted is None else f"has no {kind} {quote(wanted)}"
    raise InputError(f"{problem}; choose one of {', '.join(map(quote, names[:6]))} with --sheet")


def _decode(data: bytes, encoding: str | None, remarks: list[str]) -> str:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("is an old or encrypted Excel workbook; save it as .xlsx or CSV")
    head = data[:2000]
    marked = encoding or next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if not marked and head.count(0) > len(head) // 5:
        marked = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""", head)
    # Any bytes are valid in a code page, so it is the last guess, and the note says that it was one.
    candidates = [marked] if marked else [*([declared[1].decode()] if declared else []), "utf-8", "cp1252"]
    for name in candidates:
        try:
            text = data.decode(name)
            break
        except (UnicodeError, LookupError):
            continue
    else:
        raise InputError(f"is not text in {' or '.join(candidates)}; name its encoding with --encoding")
    if name == "cp1252" and not marked:
        if _mixed(data):
            raise InputError("mixes UTF-8 with another encoding; save it again, or choose one with --encoding")
        remarks.append("taken for Windows-1252 (else use --encoding)")
    elif name.lower() != "utf-8":
        remarks.append(name.upper())
    if "\0" in text:
        raise InputError("is not a text file, a workbook or an archive")
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    return _clean(text)


def _mixed(data: bytes) -> bool:
    """Whether some line is non-ASCII and yet valid UTF-8, which in a true code page is all but impossible."""
    return any(not line.isascii() and line.decode("utf-8", "ignore").encode() == line for line in data.splitlines())


def _clean(text: str) -> str:
    """Drop the differences that nobody can see."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", text).translate({0xFEFF: None, 0x200B: None, 0xA0: " ", 0x202F: " "})


def _worksheet(data: bytes, options: Options, remarks: list[str]) -> Source:
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # Some programs record the wrong ones.
            tabular = [sheet.title for sheet in book.worksheets if options.sheet or _is_tabular(sheet)]
            name = _choose(tabular, options.sheet, "sheet")
            cells, count = [], 0
            for row in book[name].iter_rows(values_only=True):
                cells.append([_cell(value) for value in row])
                if (count := count + 1 + len(row)) > MAX_CELLS:
                    raise InputError(f"has more than the limit of {MAX_CELLS:,} cells")
    except InputError:
        raise
    except Exception as error:  # openpyxl has no exception of its own for a broken file.
        raise InputError(f"the workbook is damaged: {error}") from None
    return Source(cells=cells, remarks=[*remarks, f"sheet {quote(name)}"])


def _is_tabular(sheet: Any) -> bool:
    return any(sum(value is not None for value in row) > 1 for row in sheet.iter_rows(max_row=100, values_only=True))


def _cell(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else _clean(str(value))
