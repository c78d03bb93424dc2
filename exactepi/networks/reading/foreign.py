"""Formats that are not read. They are refused by name, since many would pass for an edge list and give a wrong one."""

import codecs
import re
from dataclasses import dataclass

from exactepi.networks.reading.refusals import EXPORT, Refusal

_HEAD = 4000  # Bytes within which a mark comes, even after comments.
_UNPACK = "unpack it first"
_SPREADSHEET = "save it as .xlsx or CSV"
_GEPHI = "open it in Gephi and export it as GraphML"
_CYTOSCAPE = "open it in Cytoscape and export it as GraphML"
_ARRAY = "load it in Python and pass the matrix to exactepi.network"
_FRAME = "load it with pandas and pass the data frame to exactepi.network"
_GRAPH = "load it with NetworkX and save it with write_graphml"


@dataclass(frozen=True)
class Foreign:
    """A format that is known by a pattern at its `start`, or by its extension where the content has no mark."""

    name: str
    remedy: str
    start: bytes | None = None
    extensions: tuple[str, ...] = ()


_FOREIGN = [
    Foreign("an old or encrypted Excel workbook", _SPREADSHEET, rb"\xd0\xcf\x11\xe0"),
    Foreign("an OpenDocument spreadsheet", _SPREADSHEET, rb"PK.{28}mimetypeapplication/vnd\.oasis", (".ods",)),
    Foreign("a binary Excel or Numbers workbook", _SPREADSHEET, extensions=(".xlsb", ".numbers")),
    Foreign("a 7z, RAR or Zstandard archive", _UNPACK, rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd"),
    Foreign("a PDF or Word document", "copy its table into a spreadsheet", rb"%PDF-|\{\\rtf", (".docx",)),
    Foreign("a web page", "download the raw file that it shows", rb"(?i)\s*<(!doctype html|html)"),
    Foreign("a Git LFS pointer", "fetch the file itself with git lfs pull", rb"version https://git-lfs"),
    Foreign("a NumPy, MATLAB or HDF5 file", _ARRAY, rb"\x93NUMPY|MATLAB \d\.\d MAT|\x89HDF", (".npz",)),
    Foreign("a Parquet, Arrow, Stata or SPSS file", _FRAME, rb"PAR1\x15|ARROW1\0|<stata_dta>|\$FL[23]@"),
    Foreign("an R data file", "load it in R and save it with write.csv", rb"RD[XA]\d\n|X\n\0\0\0"),
    Foreign("a Python pickle", _GRAPH, rb"\x80[\x02-\x05]"),
    Foreign("Python text", _GRAPH, rb"\s*(\[\s*\(|\{\s*('|\d+\s*:)|!!python|(&\w+ )?!!)"),
    Foreign("a graph-tool file", "load it in graph-tool and save it as GraphML", rb"\xe2\x9b\xbe gt"),
    Foreign("a UCINET data set", "export it from UCINET as DL", extensions=(".##h", ".##d")),
    Foreign("a Gephi project", _GEPHI, extensions=(".gephi",)),
    Foreign("a GUESS file (GDF)", _GEPHI, rb"(?i)\s*(node|edge)def>"),
    Foreign("a NetDraw file (VNA)", _GEPHI, rb"(?i)\s*\*(node|tie) (data|properties)"),
    Foreign("a Tulip file (TLP)", _GEPHI, rb"\s*\(tlp\b"),
    Foreign("a Cytoscape file", _CYTOSCAPE, extensions=(".sif", ".cys", ".cx", ".cx2", ".xgmml")),
    Foreign("a LEDA or p2g graph", _GRAPH, rb"(#[^\n]*\n|\s)*LEDA\.GRAPH", (".p2g",)),
    Foreign(
        "a drawing in text", EXPORT, rb"\s*(graph|flowchart) +(TD|TB|BT|LR|RL)\s*[\n;](?!\s*\{)|\xe2\x95[\x99\x9f]"
    ),
]


def refuse_foreign(name: str, data: bytes) -> None:
    """Refuse a file that is in one of the formats above."""
    head = data[:_HEAD].removeprefix(codecs.BOM_UTF8)
    for kind in _FOREIGN:
        if name.lower().endswith(kind.extensions) or (kind.start and re.match(kind.start, head, re.DOTALL)):
            raise Refusal(f"is {kind.name}, which is not read", kind.remedy)
