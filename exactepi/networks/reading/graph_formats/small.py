"""Formats with no opening mark, which would pass for edge lists: LGL, TGF, DIMACS, graph6 and sparse6."""

import re

from exactepi.networks.limits import admit, watched
from exactepi.networks.reading.builder import Builder
from exactepi.networks.reading.graph_formats import numbered
from exactepi.networks.reading.graph_formats.records import Records, fill
from exactepi.networks.reading.refusals import EXPORT, Refusal
from exactepi.networks.reading.tables.splitting import lines_of
from exactepi.networks.reading.weights import is_number

_LGL = re.compile(r"\s*# +\S+\s*\n")
_TGF_DIVIDER = re.compile(r"\n#[ \t]*(?:\n|$)")
_DIMACS = re.compile(r"(?:c\b.*\n|\s)*+p +[a-z]{2,5} +(\d{1,18}) +\d+\s")
_SIX = re.compile(r"\s*>>(graph|sparse)6<<")
_SIX_ZERO, _SIX_SIZE_BYTES = ord("?"), 8  # Each character holds six bits, and the first few the number of nodes.


def read_small(text: str, name: str, builder: Builder) -> str | None:
    """Fill the builder and return how the text was read, or return None if it is in none of these formats."""
    if builder.options.layout in ("edges", "matrix") or builder.options.columns:
        return None
    if _SIX.match(text) or name.endswith((".g6", ".s6")):
        return _six(text, builder)
    if problem := _DIMACS.match(text):
        return _dimacs(text, int(problem[1]), builder)
    if _LGL.match(text):
        return _lgl(text, name.endswith(".lgl") or builder.options.layout == "adjacency", builder)
    return None if text.lstrip().startswith("#") else _tgf(text, builder)


def _lgl(text: str, declared: bool, builder: Builder) -> str | None:
    """Read LGL, where a line "# node" is followed by a line for each neighbour, with an optional weight."""
    rows = []
    for line, content in watched(enumerate(lines_of(text), 1)):
        if row := content.split():
            if len(row) > 2 or (len(row) == 2 and row[0] != "#" and not is_number(row[1])) or row == ["#"]:
                return None
            rows.append((line, row))
    heads = [row[1] for _, row in rows if row[0] == "#"]
    links = [row for _, row in rows if row[0] != "#"]
    interleaved = any(row[0] == "#" for _, row in rows[len(heads) :])
    if not declared and not _is_lgl(heads, links, interleaved):
        return None
    builder.heeded.add("layout")
    source = ""
    for line, row in watched(rows):
        if row[0] == "#":
            builder.node(source := row[1])
        else:
            builder.edge(source, row[0], row[1] if len(row) == 2 else None, line)
    return "LGL"


def _is_lgl(heads: list[str], links: list[list[str]], interleaved: bool) -> bool:
    """Whether the lines are LGL, as against an edge list with one-word comments."""
    if not links or any(mark in row[0] for row in links for mark in ",;|"):
        return False
    if all(len(row) == 1 for row in links):
        return True
    if interleaved and (all(map(is_number, heads)) or not set(heads).isdisjoint(row[0] for row in links)):
        return True
    if any(is_number(row[0]) for row in links) and all(row[-1].lstrip("-").isdigit() for row in links):
        return False
    raise Refusal(
        "may be LGL, with weighted neighbours under each `# node`, or an edge list with comments",
        "give --layout adjacency or --layout edges",
    )


def _tgf(text: str, builder: Builder) -> str | None:
    """Read yEd's Trivial Graph Format: lines of "id name", then "#", then lines of "id id label"."""
    parts = _TGF_DIVIDER.split(text, maxsplit=2)
    if len(parts) != 2:
        return None
    nodes = [line.split(maxsplit=1) for line in watched(lines_of(parts[0])) if line.strip()]
    edges = [line.split(maxsplit=2) for line in watched(lines_of(parts[1])) if line.strip()]
    ids = {row[0] for row in nodes}
    if not edges or len(ids) < len(nodes) or not all(len(row) > 1 and ids.issuperset(row[:2]) for row in edges):
        return None
    if any(len(row) > 1 for row in nodes) and all(row[-1] in ids and row[-1] != row[0] for row in nodes):
        return None  # The "names" are nodes, so these are edges too.
    records = Records()
    for node, *label in nodes:
        records.node(node, {"label": "".join(label)})
    for source, target, *label in edges:
        records.edge(source, target, {"label": "".join(label).strip()})
    return f"TGF {fill(records, builder, ('label',))}"


def _dimacs(text: str, n: int, builder: Builder) -> str:
    """Read DIMACS, where a letter says what each line is. Some dialects leave out the "e" of an edge."""
    numbered.declare(n, builder)
    for line, row in watched(enumerate(map(str.split, lines_of(text)), 1)):
        if row and (row[0] in ("e", "a") or row[0].isdigit()):
            source, target, weight, *_ = *(row if row[0].isdigit() else row[1:]), "", "", ""
            builder.edge(numbered.node(source, n, line), numbered.node(target, n, line), weight or None, line)
    return "DIMACS"


def _six(text: str, builder: Builder) -> str:
    import networkx as nx
    from networkx.readwrite.graph6 import data_to_n

    try:
        (code,) = _SIX.sub("", text).encode().split()
        sparse = code.startswith(b":")
        n, _ = data_to_n([byte - _SIX_ZERO for byte in code.removeprefix(b":")[:_SIX_SIZE_BYTES]])
    except (ValueError, IndexError):
        n, sparse, code = 0, False, b""
    admit(n, len(code))
    try:
        graph = nx.from_sparse6_bytes(code) if sparse else nx.from_graph6_bytes(code)
    except (ValueError, IndexError, nx.NetworkXError):
        raise Refusal("is not one graph in graph6 or sparse6", "keep one line of it", EXPORT) from None
    for node in watched(graph):
        builder.node(str(node))
    for source, target in watched(graph.edges()):
        builder.edge(str(source), str(target))
    return "sparse6" if sparse else "graph6"
