"""A table is an adjacency list, a matrix or an edge list. The last fits nearly anything, so it is tried last."""

from exactepi.networks.reading.builder import Builder
from exactepi.networks.reading.refusals import Refusal
from exactepi.networks.reading.tables.adjacency import read_adjacency
from exactepi.networks.reading.tables.edge_lists import read_edges
from exactepi.networks.reading.tables.matrices import read_matrix
from exactepi.networks.reading.tables.rows import Rows


def read_table(table: Rows, builder: Builder) -> str:
    """Fill the builder, and say how."""
    if not table.rows:
        raise Refusal("has no rows", "list at least one edge")
    options = builder.options
    layout = options.layout if options.layout == "adjacency" or not options.columns else "edges"
    how = (
        (layout in (None, "adjacency") and read_adjacency(table, builder))
        or (layout in (None, "matrix") and read_matrix(table, builder))
        or read_edges(table, builder)
    )
    builder.remarks[:0] = table.remarks
    return how
