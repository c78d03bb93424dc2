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
from exactepi.networks.reading.decoding import decode
from exactepi.networks.reading.foreign import refuse_foreign
from exactepi.networks.reading.refusals import SHRINK, Refusal, listed
from exactepi.networks.reading.workbooks import MAIN_PART, Workbook
from exactepi.values.errors import quote

MAX_BYTES = 256 * 2**20
MAX_LAYERS = 3
_CHUNK = 2**20
_ZIP_MARKS = b"PK\x03\x04", b"PK\x05\x06"
_TAR_MARKS, _TAR_MARK_AT = (b"ustar\0", b"ustar "), 257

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
    """The content of a file, which is either `text` or a worksheet's `cells`.

    `packing` says how it was stored, and `remarks` what was left out; both are for the note.
    `nodes` opens the table of nodes that came in the same archive or workbook.
    `chosen` is whether it is one of the sheets or files among which `--sheet` chooses.
    """

    name: str
    text: str | None = None
    cells: list[list[str]] = field(default_factory=list)
    packing: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    nodes: "Callable[[], Source] | None" = None
    chosen: bool = False


@dataclass(frozen=True)
class _Wanted:
    """How to decode, and which file or sheet to take: `sheet`, or else the one whose name fits `role`."""

    role: re.Pattern[str]
    sheet: str | None = None
    encoding: str | None = None
    code_page: str | None = None


def open_source(path: FilePath, options: Options, role: re.Pattern[str] = EDGES) -> Source:
    """The content of a file. Of several in it, that is the one that `options` name, or whose name fits `role`."""
    return _open(path, _Wanted(role, options.sheet, options.encoding))


def open_nodes(path: FilePath, encoding: str | None) -> Source:
    """The content of a table of nodes or of agents. Unless it is Unicode, it has the network's `encoding`."""
    return _open(path, _Wanted(NODES, code_page=encoding))


def _open(path: FilePath, wanted: _Wanted) -> Source:
    try:
        _check_bytes(os.path.getsize(path))
        with open(path, "rb") as file:
            data = _bounded(file)
    except OSError as error:
        raise Refusal(f"cannot be read: {error.strerror}", "name a file that you can open") from None
    return _unpack(os.path.basename(path), data, wanted, MAX_LAYERS)


def _unpack(name: str, data: bytes, wanted: _Wanted, layers: int) -> Source:
    refuse_foreign(name, data)
    if layers:
        with _archive():
            if source := _unpacked(name, data, wanted, layers):
                return source
    source = Source(name)
    source.text = decode(data, wanted.encoding, source.packing, wanted.code_page)
    return source


def _unpacked(name: str, data: bytes, wanted: _Wanted, layers: int) -> Source | None:
    """What is inside a compressed file, an archive or a workbook. None if the data is none of those."""
    for magic, (packing, opener) in _COMPRESSED.items():
        if re.match(magic, data):
            inner = re.sub(r"(?i)\.(gz|bz2|xz)$", "", name)
            source = _unpack(inner, _bounded(opener(io.BytesIO(data))), wanted, layers - 1)
            source.packing.insert(0, packing)
            return source
    if data.startswith(_ZIP_MARKS):
        zipped = zipfile.ZipFile(io.BytesIO(data))
        _check_bytes(sum(member.file_size for member in zipped.infolist()))
        if MAIN_PART in zipped.namelist():
            return _sheet(Workbook(zipped), wanted)
        return _member(zipped.namelist(), zipped.open, wanted, layers)
    if data.startswith(_TAR_MARKS, _TAR_MARK_AT):
        tar = tarfile.TarFile(fileobj=io.BytesIO(data))
        return _member([member.name for member in tar if member.isfile()], tar.extractfile, wanted, layers)
    return None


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


def _member(names: list[str], opener: Callable[[str], IO[bytes] | None], wanted: _Wanted, layers: int) -> Source:
    def load(name: str) -> Source:
        with _archive():
            data = _bounded(opener(name))
        source = _unpack(_base(name), data, inner, layers - 1)
        source.packing.insert(0, f"unpacked from {quote(name)}")
        return source

    names = [name for name in names if not _CLUTTER.search(name.removeprefix("./"))]
    # With one file in the archive, --sheet may mean a sheet of that file.
    if len(names) == 1 and not _called(names, wanted.sheet):
        inner = wanted
        return load(names[0])
    inner = replace(wanted, sheet=None)
    return _with_nodes(choose(names, wanted.sheet, "file", wanted.role), names, load)


def _sheet(book: Workbook, wanted: _Wanted) -> Source:
    def load(name: str) -> Source:
        return Source(name, cells=book.cells(name), packing=[f"sheet {quote(name)}"])

    tabular = [name for name in book.names if book.has_row_of(name, cells=2)]  # The others hold notes.
    with_data = tabular or [name for name in book.names if book.has_row_of(name, cells=1)]
    chosen = choose(book.names if wanted.sheet else with_data, wanted.sheet, "sheet", wanted.role)
    source = _with_nodes(chosen, [name for name in book.names if name in tabular or NODES.search(name)], load)
    if book.uncalculated:
        source.remarks.append("took formulas with no saved value for empty cells (else save it from a spreadsheet)")
    return source


def _with_nodes(chosen: str, names: list[str], load: Callable[[str], Source]) -> Source:
    """The chosen member, with its table of nodes: the one that is named alike, or the only one for the only edges."""
    source, others = load(chosen), [name for name in names if name != chosen]
    source.chosen = True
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
    """The one of several sheets, files or matrices that is `wanted`, or else the one whose name fits `role`."""
    if wanted is not None:
        chosen = _called(names, wanted)
    elif len(names) == 1:
        chosen = names
    else:
        chosen = [name for name in names if role and role.search(_base(name))]
    if len(chosen) == 1:
        return chosen[0]
    if not names:
        raise Refusal(f"holds no {kind} with data", "add the edges to it")
    problem = f"holds more than one {kind}" if wanted is None else f"has no {kind} {quote(wanted)}"
    raise Refusal(problem, f"choose one of {listed(names)} with --sheet", "save one by itself")
