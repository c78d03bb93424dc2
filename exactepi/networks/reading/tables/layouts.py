"""A table is an adjacency list, a matrix or an edge list. The last fits nearly anything, so it is tried last."""

from exactepi.networks.reading.builder import Builder
from exactepi.networks.reading.refusals import Refusal
from exactepi.networks.reading.tables.adjacency import read_adjacency
from exactepi.networks.reading.tables.edge_lists import read_edges
from exactepi.networks.reading.tables.matrices import read_matrix
from exactepi.networks.reading.tables.rows import Rows


def read_table(table: Rows, builder: Builder) -> str:
    """Fill the builder from a table of any layout, and return how it was read."""
    if not table.rows:
        raise Refusal("has no rows", "list at least one edge")
    layout = builder.options.layout
    if builder.options.columns and layout != "adjacency":
        layout = "edges"
    if layout == builder.options.layout:
        builder.heeded.add("layout")
    how = None
    if layout in (None, "adjacency"):
        how = read_adjacency(table, builder)
    if not how and layout in (None, "matrix"):
        how = read_matrix(table, builder)
    how = how or read_edges(table, builder)
    builder.remarks[:0] = table.remarks
    return how
