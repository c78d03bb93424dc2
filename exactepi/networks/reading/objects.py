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
from exactepi.networks.reading.builder import IGNORE_WEIGHTS, Builder
from exactepi.networks.reading.decoding import cell_text
from exactepi.networks.reading.graph_formats.numbered import declare
from exactepi.networks.reading.refusals import Refusal
from exactepi.networks.reading.tables.layouts import read_table
from exactepi.networks.reading.tables.rows import Rows, trimmed
from exactepi.networks.reading.weights import is_whole
from exactepi.networks.reading.workbooks import check_cells
from exactepi.values.errors import quote
from exactepi.values.numbers import warn_if_rounded

_LOOKED_AT, _LARGE = 1000, 10**9
_Untyped = Any  # The protocols say only enough to tell these libraries' objects apart.


def read_object(source: Graph | Frame | Matrix, options: Options) -> Network:
    if isinstance(source, Graph):
        network = _from_graph(source, Builder(options))
    else:
        network = _from_frame(source, options) if isinstance(source, Frame) else _from_matrix(source, options)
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
    """The rows, each starting with its index, under a header."""
    table = _rows(zip(frame.index, *_columns(frame), strict=True))
    table.header = [cell_text(name) for name in (frame.index.name, *frame.columns)]
    return table


def _columns(frame: _Untyped) -> list[Iterable[object]]:
    """Floats stay NumPy's, since a float32 made a Python float no longer prints as the decimal that it was."""
    check_cells(frame.size)
    return [column.to_numpy() if column.dtype.kind == "f" else column for _, column in frame.items()]


def _rows(rows: Iterable[Iterable[object]]) -> Rows:
    return trimmed(enumerate(([cell_text(value) for value in row] for row in rows), 1), None)


def _from_frame(frame: _Untyped, options: Options) -> Network:
    if _is_adjacency(frame) if options.layout is None and not options.columns else options.layout == "matrix":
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
    """Rows and columns with the same labels. Two or three edges with no names for their columns have that too."""
    rows, columns = frame.shape
    if rows != columns or set(map(str, frame.index)) != set(map(str, frame.columns)):
        return False
    unnamed = list(frame.columns) == list(range(columns))
    return rows > 3 or not unnamed or not any(frame.fillna(0).to_numpy().diagonal())


def _integers(ids: Iterable[str], texts: set[str]) -> dict[str, int]:
    """The labels that were whole numbers before they became text."""
    return {text: int(text) for text in ids if text not in texts and is_whole(text.removeprefix("-"))}


def _from_matrix(matrix: _Untyped, options: Options) -> Network:
    import numpy as np

    builder, sparse = Builder(options), hasattr(matrix, "tocoo")
    if matrix.ndim == 2 and not sparse and (options.layout == "edges" or options.columns):
        builder = Builder(replace(options, header=False, case="keep"))
        how = read_table(_rows(np.asarray(matrix)), builder)
        return builder.finish(
            f"read an array as {how}", {} if matrix.dtype.kind in "US" else _integers(builder.ids, set())
        )
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        shape = " by ".join(map(str, matrix.shape))
        raise Refusal(f"the matrix is {shape}", "give a square one", "if each row is an edge, give --layout edges")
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
