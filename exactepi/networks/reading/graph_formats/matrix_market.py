"""Matrix Market."""

from exactepi.networks.limits import admit, watched
from exactepi.networks.reading.builder import Builder
from exactepi.networks.reading.graph_formats import numbered
from exactepi.networks.reading.refusals import TWO_MODE, Refusal
from exactepi.networks.reading.tables.splitting import lines_of
from exactepi.values.errors import quote


def read_matrix_market(text: str, builder: Builder) -> str:
    """Fill the builder from a matrix in coordinates or as an array, and return how it was read."""
    banner = next(filter(str.strip, lines_of(text))).lower().partition("matrixmarket")[2].split()
    _, _, values, symmetry, *_ = *banner, "", "", "", ""
    if values == "complex" or symmetry not in ("general", "symmetric"):
        raise Refusal(f"is a {quote(' '.join(banner))}", "save a real matrix, marked general or symmetric")
    lines = enumerate(map(str.split, lines_of(text)), 1)
    kept = ((line, row) for line, row in lines if row and row[0][0] not in "%M")  # Some banners lack their %%.
    (start, sizes), *rows = list(watched(kept)) or [(1, [])]
    sizes += [""] * (2 - len(sizes))
    n, width, *entries = (numbered.count(cell, start) for cell in sizes)
    if n != width:
        square = "save a square one, with a row and a column for each node"
        raise Refusal(f"the matrix is {n} by {width}", square, TWO_MODE)
    admit(n, entries[0] // 2 if entries else 0)
    numbered.declare(n, builder)
    if not entries:  # An array, which runs down the columns.
        symmetric = symmetry == "symmetric"
        numbered.check_entries(n * (n + 1) // 2 if symmetric else n * n, len(rows))
        places = ((i, j) for j in range(1, n + 1) for i in range(j if symmetric else 1, n + 1))
        numbered.fill_entries(places, ((line, row[0]) for line, row in rows), builder)
        return "Matrix Market"
    numbered.check_entries(entries[0], len(rows))
    for line, row in watched(rows):
        source, target, weight, *_ = *row, "", ""
        ends = numbered.node(source, n, line), numbered.node(target, n, line)
        builder.edge(*ends, None if values == "pattern" else weight, line)
    if values == "pattern" and any(len(row) > 2 for _, row in rows):
        builder.remarks.append("ignored the values, since the first line says pattern")
    return "Matrix Market"
