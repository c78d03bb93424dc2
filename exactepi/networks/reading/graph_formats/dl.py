"""UCINET's DL: settings and labels, then `data:`, then one or more matrices or lists."""

import itertools
import re
from dataclasses import dataclass, field

from exactepi.networks.limits import watched
from exactepi.networks.reading.builder import Builder
from exactepi.networks.reading.graph_formats import numbered
from exactepi.networks.reading.refusals import Refusal, at
from exactepi.networks.reading.source import choose
from exactepi.networks.reading.tables.splitting import lines_of
from exactepi.networks.reading.weights import is_whole

_KEYS = "n|nr|nc|nm|format|diagonal"
_SECTION = re.compile(r"(?i)\b(?:(row|col|column|matrix|level)\s+)?labels\b\s*(embedded)?\s*:?")
_WORD = re.compile(r'"([^"]*)"|([^\s,]+)')
_FORMATS = {
    **dict.fromkeys(["fullmatrix", "full", "fm"], "full"),
    **dict.fromkeys(["upperhalf", "uh"], "upper"),
    **dict.fromkeys(["lowerhalf", "lh"], "lower"),
    **dict.fromkeys(["edgelist1", "edgelist", "el1"], "edges"),
    **dict.fromkeys(["nodelist1", "nodelist", "nl1"], "nodes"),
}
# What is labelled, by the word before "labels".
_LABELLED = {
    "": ["row", "col"],
    "row": ["row"],
    "col": ["col"],
    "column": ["col"],
    "matrix": ["matrix"],
    "level": ["matrix"],
}
_Row = tuple[int, list[str]]


@dataclass
class _Header:
    """What comes before the data. `labels` and `embedded` are by "row", "col" or "matrix"."""

    settings: dict[str, str] = field(default_factory=dict)
    labels: dict[str, list[str]] = field(default_factory=dict)
    embedded: set[str] = field(default_factory=set)


def read_dl(text: str, builder: Builder) -> str:
    """Fill the builder from a DL file, and return how it was read."""
    head, *body = re.split(r"(?i)\bdata\s*:", text, maxsplit=1)
    header = _header(head)
    size, layout = header.settings.get("nr", ""), _FORMATS.get(header.settings.get("format", "full"))
    names = header.labels.get("row") or header.labels.get("col", [])
    two_mode = size != header.settings.get("nc", "") or header.labels.get("col", names) != names
    if not body or not layout or two_mode:
        found = "a two-mode network" if two_mode else "no matrix, edge list or node list under `data:`"
        raise Refusal(
            f"is a UCINET DL file with {found}",
            "export a one-mode network from UCINET as fullmatrix or edgelist1",
        )
    n = numbered.count(header.settings.get("n", size), None)
    numbered.declare(n, builder)
    if len(names) > n:
        raise Refusal(f"has {len(names):,} labels for {n:,} nodes", "put labels that hold a space in quotes")
    matrices = numbered.count(header.settings.get("nm", "1"), None)
    titles = header.labels.get("matrix", [])
    if len(titles) != matrices:  # The text has room for fewer matrices than it has characters, whatever it declares.
        titles = [str(k + 1) for k in range(min(matrices, len(text)) or 1)]
    if matrices > 1:
        builder.heeded.add("sheet")
    chosen = titles.index(choose(titles, builder.options.sheet if matrices > 1 else None, "matrix"))
    lines = enumerate(lines_of(body[0]), head.count("\n") + 1)
    rows = [(line, row) for line, content in watched(lines) if (row := _words(content))]
    if layout in ("edges", "nodes"):
        parts = [list(part) for end, part in itertools.groupby(rows, lambda row: row[1] == ["!"]) if not end]
        numbered.check_entries(len(titles), len(parts) or 1)
        names = _lists(parts[chosen] if parts else [], layout, n, names, bool(header.embedded), builder)
    else:
        names = _matrix(rows, layout, n, header, chosen, len(titles), builder) or names
    builder.name({str(k): name for k, name in enumerate(names, 1)})
    return f"UCINET DL (matrix {titles[chosen]} of {matrices})" if matrices > 1 else "UCINET DL"


def _words(text: str) -> list[str]:
    return [quoted or bare for quoted, bare in _WORD.findall(text)]


def _header(text: str) -> _Header:
    header = _Header()
    opening = _SECTION.split(text, maxsplit=1)[0]
    # Among the labels, only an equals sign tells a setting from a name.
    setting = re.compile(rf"(?i)\b({_KEYS})\s*=\s*(\w+)|\b(diagonal)\s+(absent|present)")
    found = [
        *re.findall(rf"(?i)\b({_KEYS})\s+(\w+)", opening),
        *((a or c, b or d) for a, b, c, d in setting.findall(text)),
    ]
    header.settings = {key.lower(): value.lower() for key, value in found}
    parts = _SECTION.split(setting.sub("", text))[1:]
    for which, embedded, names in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        for kind in _LABELLED[(which or "").lower()]:
            if embedded:
                header.embedded.add(kind)
            if labels := _words(names):
                header.labels[kind] = labels
    return header


def _lists(rows: list[_Row], layout: str, n: int, names: list[str], embedded: bool, builder: Builder) -> list[str]:
    """Fill the builder from an edge list or a node list, and return the names with those that the rows bring."""
    width = 2 if layout == "edges" else None
    embedded = embedded or not all(is_whole(cell) for _, row in rows for cell in row[:width])
    numbers = {name: str(k) for k, name in enumerate(names, 1)}
    for line, row in watched(rows):
        if layout == "edges" and len(row) > 3:
            raise Refusal(f"{at(line)}has {len(row)} cells for one edge", "put labels that hold a space in quotes")
        cells = [numbers.setdefault(cell, str(len(numbers) + 1)) for cell in row[:width]] if embedded else row[:width]
        source, *targets = (numbered.node(cell, n, line) for cell in cells)
        for target in targets:
            builder.edge(source, target, row[2] if layout == "edges" and len(row) == 3 else None, line)
    return list(numbers) if embedded else names


def _matrix(
    rows: list[_Row], layout: str, n: int, header: _Header, chosen: int, of: int, builder: Builder
) -> list[str]:
    """Fill the builder from one matrix, whose line breaks mean nothing, and return the embedded labels."""
    diagonal = header.settings.get("diagonal") != "absent"
    pairs = n * (n - 1) if layout == "full" else n * (n - 1) // 2
    size = pairs + (n if diagonal else 0) + n * len(header.embedded & {"row", "col"})
    numbered.check_entries(size * of, sum(len(row) for _, row in rows))
    cells = itertools.islice(((line, cell) for line, row in rows for cell in row), size * chosen, None)
    columns = [cell for _, cell in itertools.islice(cells, n)] if "col" in header.embedded else []
    names = []
    for i in range(1, n + 1):
        if "row" in header.embedded:
            names.append(next(cells)[1])
        span = {"full": range(1, n + 1), "upper": range(i, n + 1), "lower": range(1, i + 1)}[layout]
        places = [(i, j) for j in span if diagonal or i != j]
        numbered.fill_entries(places, itertools.islice(cells, len(places)), builder)
    if names and columns and names != columns:
        raise Refusal("labels its rows and its columns differently", "give both the same labels, in the same order")
    return names or columns
