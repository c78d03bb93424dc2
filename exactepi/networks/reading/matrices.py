"""Adjacency matrices, labelled or not."""

from exactepi.networks.reading.builder import Builder
from exactepi.networks.reading.columns import PREAMBLE, names_ends
from exactepi.networks.reading.options import Options
from exactepi.networks.reading.rows import Rows, is_number
from exactepi.networks.reading.weights import NumberReader, decimal_mark
from exactepi.values.errors import InputError, quote

_NOTHING = frozenset(["", "0", "-", "–", "—", "."])
_NOT_APPLICABLE = frozenset(["na", "n/a", "nan", "x"])  # Allowed on the diagonal only.


def read_matrix(table: Rows, options: Options, builder: Builder) -> str | None:
    """None if the table is not a matrix."""
    forced = options.layout == "matrix"
    for top in range(min(PREAMBLE, len(table.rows))):
        header, size = table.rows[top], len(table.rows) - top - 1
        if top and not forced and _is_data(table.rows[top - 1], table.delimiter):
            return None
        if names_ends(header) and not forced and len(header) not in (size, size + 1):
            return None
        if abs(len(header) - size) > 1 and header[0]:
            continue
        body = table.rows[top + 1 :]
        if columns := _column_order(header, body, forced):
            labels, cells, first, kind = [row[0] for row in body], [row[1:] for row in body], top + 1, "a labelled"
        elif len(set(header)) == size and not any(map(is_number, header)) and _is_square(body, forced):
            labels = columns = header
            cells, first, kind = body, top + 1, "a labelled"
        elif _is_square(table.rows[top:], forced):
            labels = columns = [str(k + 1) for k in range(size + 1)]
            cells, first, kind = table.rows[top:], top, "an unlabelled"
        else:
            continue
        if top:
            builder.remarks.append(f"skipped the title {quote(' '.join(table.rows[0]))}")
        _fill(labels, columns, cells, table.lines[first:], table, options, builder)
        return f"{kind} adjacency matrix" + "".join(f" ({mark})" for mark in table.separation)
    if forced:
        raise InputError("is not a square matrix, with the same labels on its rows and its columns")
    return None


def _is_data(row: list[str], delimiter: str | None) -> bool:
    """As against a title, which between spaces may well end in a year."""
    return len(row) > 1 and is_number(row[-1]) and (delimiter != " " or len(row) <= 3 or is_number(row[0]))


def _column_order(header: list[str], body: list[list[str]], forced: bool) -> list[str] | None:
    """The columns as row labels, if the header is the row labels in any order, after an optional corner."""
    rows = [row[0] for row in body]
    names = header[1:] if len(header) == len(body) + 1 or not header[0] else header
    if len(body) < 2 or (names is not header and is_number(header[0]) and not forced):
        return None
    if names is header and not forced and any(len(row) != len(header) + 1 for row in body):
        return None  # With no corner cell, only the longer rows show that the first column is labels.
    folded = {label.casefold(): label for label in rows}
    columns = names if set(names) == set(rows) else [folded.get(name.casefold(), name) for name in names]
    if sorted(columns) == sorted(set(rows)) and len(set(rows)) == len(rows):
        return columns
    entries = [_is_entry(cell) for row in body[:5] for cell in row[1:]]
    if 4 * sum(entries) < 3 * len(entries):
        return None
    odd = sorted(set(columns) ^ set(rows))
    wide = len(header) > 3 and len(odd) < len(body)
    if (not header[0] and not names_ends(header) and (len(header) > 3 or len(odd) < 4)) or (
        wide and not is_number(header[0])
    ):
        problem = f"{quote(odd[0])} labels a row or a column but not both" if odd else "a label is used twice"
        raise InputError(f"this looks like a matrix, but {problem}; if it is an edge list, give --columns")
    return None


def _is_entry(cell: str) -> bool:
    return cell in _NOTHING or is_number(cell) or cell.lower() in _NOT_APPLICABLE


def _is_square(rows: list[list[str]], forced: bool) -> bool:
    size = len(rows)
    if size < 2 or any(len(row) != size for row in rows) or not all(_is_entry(cell) for row in rows for cell in row):
        return False
    hollow = not any(rows[k][k].strip("0.,-") for k in range(size))
    symmetric = all(rows[i][j] == rows[j][i] for i in range(size) for j in range(i))
    if forced or size > 5 or (size > 2 and hollow and symmetric) or (size > 3 and (hollow or symmetric)):
        return True
    if size == 3 and (hollow or (symmetric and {cell for row in rows for cell in row} <= {"0", "1"})):
        raise InputError("three rows of three numbers may be a matrix or edges; give --layout matrix or --layout edges")
    return False


def _fill(
    labels: list[str],
    columns: list[str],
    cells: list[list[str]],
    lines: list[int],
    table: Rows,
    options: Options,
    builder: Builder,
) -> None:
    entries = (cell for row in cells for cell in row if cell not in _NOTHING)
    numbers = NumberReader(decimal=decimal_mark(entries, table.delimiter, options.decimal))
    for label in labels:
        builder.node(label)
    for label, row, line in zip(labels, cells, lines, strict=True):
        if len(row) > len(columns):
            raise InputError(f"line {line} has {len(row)} entries for {len(columns)} columns")
        for column, cell in zip(columns, row, strict=False):
            blank = cell in _NOTHING or (column == label and cell.lower() in _NOT_APPLICABLE)
            if not blank and (weight := numbers.read(cell, line)):
                builder.edge(label, column, weight)
