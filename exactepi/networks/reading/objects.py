"""Networks from the objects of other libraries: NetworkX's graphs, pandas' data frames, and matrices."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from typing import Any

from exactepi.networks.graphs import Network, weighted_pairs
from exactepi.networks.limits import admit, watched
from exactepi.networks.options import Options
from exactepi.networks.protocols import Frame, Graph, Matrix
from exactepi.networks.reading.builder import Builder
from exactepi.networks.reading.decoding import cell_text
from exactepi.networks.reading.graph_formats.numbered import declare
from exactepi.networks.reading.refusals import IGNORE_WEIGHTS, TWO_MODE, Refusal
from exactepi.networks.reading.tables.layouts import read_table
from exactepi.networks.reading.tables.rows import Rows, trimmed
from exactepi.networks.reading.weights import is_whole
from exactepi.networks.reading.workbooks import check_cells
from exactepi.values.errors import quote
from exactepi.values.numbers import warn_if_rounded

_LOOKED_AT = 1000
_LARGE = 10**9  # No simple fraction is this large, and a larger number may not fit in a float.
_EDGE_CELLS = 3  # Two ends and a weight.
_Untyped = Any  # The protocols say only enough to tell these libraries' objects apart.


def read_object(source: Graph | Frame | Matrix, options: Options) -> Network:
    """The network in a NetworkX graph, a data frame or a matrix."""
    if isinstance(source, Graph):
        network = _from_graph(source, Builder(options))
    elif isinstance(source, Frame):
        network = _from_frame(source, options)
    else:
        network = _from_matrix(source, options)
    warn_of_floats((weight for *_, weight in weighted_pairs(network)), "a weight")
    return network


def warn_of_floats(values: Iterable[Fraction], name: str) -> None:
    """Warn once if a value came from a float such as 1/3, which is read as its decimal. The first ones are enough."""
    for value in islice(values, _LOOKED_AT):
        if value < _LARGE and Fraction(repr(float(value))) == value and warn_if_rounded(float(value), name):
            return


def _from_graph(graph: _Untyped, builder: Builder) -> Network:
    admit(len(graph), graph.number_of_edges())
    for node in watched(graph):
        if str(node) in builder.ids:
            raise Refusal(f"two nodes of the graph both read {quote(node)}", "give them distinct labels")
        builder.node(str(node))
    wanted = builder.weight_name()
    if wanted and not any(wanted in data for *_, data in graph.edges(data=True)):
        raise Refusal(f"no edge of the graph has {quote(wanted)}", "give --weights an attribute", IGNORE_WEIGHTS)
    for source, target, weight in watched(graph.edges(data=wanted or "weight")):
        builder.edge(str(source), str(target), None if weight is None else cell_text(weight) or str(weight))
    network = builder.finish("read a graph", {str(node): node for node in graph})
    return network if "; " in network.note else replace(network, note="")  # Nothing was merged or dropped.


def frame_rows(frame: _Untyped) -> Rows:
    """The rows of a data frame, each starting with its index, under a header."""
    table = _rows(zip(frame.index, *_columns(frame), strict=True))
    table.header = [cell_text(name) for name in (frame.index.name, *frame.columns)]
    return table


def _columns(frame: _Untyped) -> list[Iterable[object]]:
    """A frame's columns. Floats stay NumPy's, since a float32 made a Python float no longer prints as it was typed."""
    check_cells(frame.size)
    return [column.to_numpy() if column.dtype.kind == "f" else column for _, column in frame.items()]


def _rows(rows: Iterable[Iterable[object]]) -> Rows:
    return trimmed(enumerate(([cell_text(value) for value in row] for row in rows), 1), None)


def _from_frame(frame: _Untyped, options: Options) -> Network:
    unspecified = options.layout is None and not options.columns
    if options.layout == "matrix" or (unspecified and _is_adjacency(frame)):
        table, options = frame_rows(frame), replace(options, layout="matrix")
    else:
        if any(name is not None for name in frame.index.names):  # As after `groupby`.
            frame = frame.reset_index(allow_duplicates=True)
        table = _rows(zip(*_columns(frame), strict=True))
        if list(frame.columns) != list(range(frame.shape[1])):
            table.header = [cell_text(name) for name in frame.columns]
        options = replace(options, header=False, layout=options.layout or (None if table.header else "edges"))
    # A program's labels are as it means them, and its numbers have no thousands marks.
    builder = Builder(replace(options, case=options.case or "keep"))
    how = read_table(table, builder)
    texts = {value for _, column in frame.items() if column.dtype.kind == "O" for value in column if type(value) is str}
    texts.update(name for name in (*frame.columns, *frame.index) if type(name) is str)
    return builder.finish(f"read a data frame as {how}", _integers(builder.ids, texts))


def _is_adjacency(frame: _Untyped) -> bool:
    """Whether a frame is a matrix, with the same labels on both sides. Two or three unnamed edges have that too."""
    rows, columns = frame.shape
    if rows != columns or set(map(str, frame.index)) != set(map(str, frame.columns)):
        return False
    unnamed = list(frame.columns) == list(range(columns))
    return rows > _EDGE_CELLS or not unnamed or not any(frame.fillna(0).to_numpy().diagonal())


def _integers(ids: Iterable[str], texts: set[str]) -> dict[str, int]:
    """The labels that were whole numbers before they became text."""
    return {text: int(text) for text in ids if text not in texts and is_whole(text.removeprefix("-"))}


def _from_matrix(matrix: _Untyped, options: Options) -> Network:
    import numpy as np

    builder, sparse = Builder(options), hasattr(matrix, "tocoo")
    if matrix.ndim == 2 and not sparse and (options.layout == "edges" or options.columns):
        builder = Builder(replace(options, header=False, case="keep"))
        how = read_table(_rows(np.asarray(matrix)), builder)
        holds_text = matrix.dtype.kind in "US"
        return builder.finish(f"read an array as {how}", {} if holds_text else _integers(builder.ids, set()))
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        shape = " by ".join(map(str, matrix.shape))
        edges = "if each row is an edge, give --layout edges"
        raise Refusal(f"the matrix is {shape}", "give a square one", TWO_MODE, edges)
    if options.layout == "matrix":
        builder.heeded.add("layout")
    declare(matrix.shape[0], builder)
    if sparse:
        entries = matrix.tocoo(copy=True)
        entries.sum_duplicates()
        rows, columns, values = entries.row, entries.col, entries.data
    else:
        dense = np.asarray(np.ma.filled(matrix, 0))
        rows, columns = dense.nonzero()
        values = dense[rows, columns]
    admit(0, (len(values) - matrix.shape[0]) // 2)
    for i, j, value in watched(zip(rows.tolist(), columns.tolist(), values, strict=True)):
        builder.entry(str(i + 1), str(j + 1), cell_text(value) or "NA")
    return builder.finish("read a matrix, with its nodes numbered from 1", _integers(builder.ids, set()))
