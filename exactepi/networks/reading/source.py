"""From a path to text, or to a worksheet's cells: unpack within limits, and choose among the files or sheets."""

import bz2
import contextlib
import gzip
import io
import lzma
import os
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import IO

from exactepi.networks.limits import poll
from exactepi.networks.options import Options
from exactepi.networks.protocols import FilePath
from exactepi.networks.reading.builder import listed
from exactepi.networks.reading.decoding import decode
from exactepi.networks.reading.foreign import refuse_foreign
from exactepi.networks.reading.refusals import SHRINK, Refusal
from exactepi.networks.reading.workbooks import MAIN_PART, Workbook
from exactepi.values.errors import quote

MAX_BYTES = 256 * 2**20
MAX_LAYERS = 3
_CHUNK = 2**20

# How a file or a sheet is named that holds the edges, or the nodes. KONECT's edges are in "out.NAME".
EDGES = re.compile(r"(?i)edges?|(?<![a-z])(links|ties)(?![a-z])|^out\.|\.mtx$")
NODES = re.compile(r"(?i)nodes?|vert(ex|ices)|agents?|people")
_CLUTTER = re.compile(r"(?i)(^|/)(__macosx/|\.|readme|licen[cs]e)|/$")
_COMPRESSED: dict[bytes, tuple[str, Callable[[IO[bytes]], io.BufferedIOBase]]] = {
    rb"\x1f\x8b": ("gzipped", lambda file: gzip.GzipFile(fileobj=file)),
    rb"BZh[1-9]1AY": ("bzipped", bz2.BZ2File),
    rb"\xfd7zXZ": ("xz-compressed", lzma.LZMAFile),
}


@dataclass
class Source:
    """Either `text` or `cells`.

    `packing` says how it was stored, and `remarks` what was left out; both are for the note.
    `nodes` opens the table of nodes that came in the same archive or workbook.
    """

    name: str
    text: str | None = None
    cells: list[list[str]] = field(default_factory=list)
    packing: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    nodes: "Callable[[], Source] | None" = None


def open_source(path: FilePath, options: Options, role: re.Pattern[str] = EDGES) -> Source:
    """Among several files or sheets, the one is taken that `options` name, or else whose name fits `role`."""
    try:
        _check_bytes(os.path.getsize(path))
        with open(path, "rb") as file:
            data = _bounded(file)
    except OSError as error:
        raise Refusal(f"cannot be read: {error.strerror}", "name a file that you can open") from None
    return _unpack(os.path.basename(path), data, options, role, MAX_LAYERS)


def _unpack(name: str, data: bytes, options: Options, role: re.Pattern[str], layers: int) -> Source:
    refuse_foreign(name, data[:4000])
    with _archive():
        for magic, (packing, opener) in _COMPRESSED.items():
            if layers and re.match(magic, data):
                inner = re.sub(r"(?i)\.(gz|bz2|xz)$", "", name)
                source = _unpack(inner, _bounded(opener(io.BytesIO(data))), options, role, layers - 1)
                source.packing.insert(0, packing)
                return source
        if layers and data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            zipped = zipfile.ZipFile(io.BytesIO(data))
            _check_bytes(sum(member.file_size for member in zipped.infolist()))
            if MAIN_PART in zipped.namelist():
                return _sheet(Workbook(zipped), options, role)
            return _member(zipped.namelist(), zipped.open, options, role, layers)
        if layers and data[257:263] in (b"ustar\0", b"ustar "):
            tar = tarfile.TarFile(fileobj=io.BytesIO(data))
            return _member([member.name for member in tar if member.isfile()], tar.extractfile, options, role, layers)
    source = Source(name)
    source.text = decode(data, options.encoding, source.packing)
    return source


@contextlib.contextmanager
def _archive() -> Iterator[None]:
    try:
        yield
    except (OSError, EOFError, RuntimeError, zipfile.BadZipFile, tarfile.TarError, zlib.error, lzma.LZMAError) as error:
        raise Refusal(f"the archive is damaged or encrypted ({error})", "fetch it again", "unpack it first") from None


def _check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise Refusal(f"larger than the limit of {MAX_BYTES // 2**20} MiB, packed or unpacked", SHRINK)


def _bounded(file: IO[bytes] | io.BufferedIOBase | None) -> bytes:
    data = io.BytesIO()
    while file and (chunk := file.read(_CHUNK)):
        data.write(chunk)
        _check_bytes(data.tell())
        if len(chunk) == _CHUNK:
            poll()
    return data.getvalue()


def _member(
    names: list[str], opener: Callable[[str], IO[bytes] | None], options: Options, role: re.Pattern[str], layers: int
) -> Source:
    def load(name: str) -> Source:
        with _archive():
            data = _bounded(opener(name))
        source = _unpack(_base(name), data, inner, role, layers - 1)
        source.packing.insert(0, f"unpacked from {quote(name)}")
        return source

    names = [name for name in names if not _CLUTTER.search(name.removeprefix("./"))]
    # With one file in the archive, --sheet may mean a sheet of that file.
    passed_on = len(names) == 1 and not _called(names, options.sheet)
    inner = options if passed_on else replace(options, sheet=None)
    return _with_nodes(choose(names, None if passed_on else options.sheet, "file", role), names, load)


def _sheet(book: Workbook, options: Options, role: re.Pattern[str]) -> Source:
    def load(name: str) -> Source:
        return Source(name, cells=book.cells(name), packing=[f"sheet {quote(name)}"])

    tabular = [name for name in book.names if book.is_tabular(name)]
    chosen = choose(book.names if options.sheet else tabular, options.sheet, "sheet", role)
    source = _with_nodes(chosen, [name for name in book.names if name in tabular or NODES.search(name)], load)
    if book.uncalculated:
        source.remarks.append("took formulas with no saved value for empty cells (else save it from a spreadsheet)")
    return source


def _with_nodes(chosen: str, names: list[str], load: Callable[[str], Source]) -> Source:
    """The chosen member, with its table of nodes: the one that is named alike, or the only one for the only edges."""
    source, others = load(chosen), [name for name in names if name != chosen]
    tables = [name for name in others if NODES.search(_base(name)) and not EDGES.search(_base(name))]
    alike = [name for name in tables if NODES.sub("", name) == EDGES.sub("", chosen)]
    if not alike and not any(EDGES.search(_base(name)) for name in others):
        alike = tables
    if len(alike) == 1:
        source.nodes = lambda: load(alike[0])
        others.remove(alike[0])
    if others:
        source.remarks.append(f"left {listed(others)} unread")
    return source


def _base(name: str) -> str:
    return name.rpartition("/")[2]


def _called(names: list[str], wanted: str | None) -> list[str]:
    return [name for name in names if wanted and wanted.casefold() in (name.casefold(), _base(name).casefold())]


def choose(names: list[str], wanted: str | None, kind: str, role: re.Pattern[str] | None = None) -> str:
    if wanted is not None:
        chosen = _called(names, wanted)
    else:
        chosen = names if len(names) == 1 else [name for name in names if role and role.search(_base(name))]
    if len(chosen) == 1:
        return chosen[0]
    if not names:
        raise Refusal(f"holds no {kind} with data", "add the edges to it")
    problem = f"holds more than one {kind}" if wanted is None else f"has no {kind} {quote(wanted)}"
    raise Refusal(problem, f"choose one of {listed(names)} with --sheet", "save one by itself")
