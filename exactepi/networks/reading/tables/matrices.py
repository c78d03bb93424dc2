"""Adjacency matrices, labelled or not."""

import re
from dataclasses import dataclass

from exactepi.networks.limits import admit, poll
from exactepi.networks.reading.builder import LINK, NO_LINK, Builder
from exactepi.networks.reading.refusals import Refusal, at
from exactepi.networks.reading.tables.headers import names_ends
from exactepi.networks.reading.tables.rows import PREAMBLE, SAMPLE, Rows
from exactepi.networks.reading.weights import MISSING, decimal_mark, is_number, is_whole, is_zero
from exactepi.values.errors import quote

_Cells = list[list[str]]
_VOID = NO_LINK | MISSING | {"x", "X", "na", "Inf", "inf"}  # What a diagonal may hold.
_SERIAL = re.compile(r"(?i)[VX]?(\d{1,9})")  # As R and pandas number rows and columns that have no names.
_TOTALS = ("total", "totals", "sum", "grand total", "all")


@dataclass(frozen=True)
class _Grid:
    """`columns` are the labels in the order of the columns. `cells` are the last rows of the table, less labels."""

    labels: list[str]
    columns: list[str]
    cells: _Cells
    kind: str = "a labelled"


def read_matrix(table: Rows, builder: Builder) -> str | None:
    """None if the table is not a matrix."""
    forced = builder.options.layout == "matrix"
    rows = [table.header, *table.rows] if table.header else table.rows
    for top in range(min(PREAMBLE, len(rows))):
        header, size = rows[top], len(rows) - top - 1
        if top and not forced and _is_data(rows[top - 1], table.delimiter):
            return None
        if names_ends(header) and not forced and len(header) not in (size, size + 1):
            return None
        if grid := _grid(header, rows[top + 1 :], forced, True if table.header else builder.options.header):
            if top:
                builder.remarks.append(f"skipped the title {quote(' '.join(rows[0]))}")
            _fill(grid, table, builder)
            return f"{grid.kind} adjacency matrix" + "".join(f" ({mark})" for mark in table.separation)
    if forced:
        raise Refusal("is not a square matrix", "give its rows and its columns the same labels", "leave out --layout")
    return None


def _is_data(row: list[str], delimiter: str | None) -> bool:
    """As against a title, which between spaces may well end in a year."""
    return len(row) > 1 and is_number(row[-1]) and (delimiter != " " or len(row) <= 3 or is_number(row[0]))


def _grid(header: list[str], body: _Cells, forced: bool, headed: bool | None) -> _Grid | None:
    """Labels may be on both sides, on one, or on none."""
    rows, size = [header, *body], len(body)
    if abs(len(header) - size) > 2 and header[0] and len(header) > 1:
        return None
    bare = _is_bare(header, body, headed)
    if not bare and (abs(len(header) - size) <= 1 or not header[0]) and (grid := _labelled(header, body, forced)):
        return grid
    numbers = [str(k + 1) for k in range(size + 1)]
    if bare and (_is_triangle(rows, forced) or _is_square(rows, forced)):
        return _Grid(numbers, numbers, rows, "an unlabelled")
    # Labels on one side. If they are numbers, the shape alone does not tell them from an edge list.
    if len(set(header)) == len(header) == size and header[0]:
        words = not any(map(is_number, header))
        if _is_square(body, forced) if words else _is_network(body):
            return _Grid(header, header, body)
    heads, rest = [row[0] for row in rows], [row[1:] for row in rows]
    return _Grid(heads, heads, rest) if len(set(heads)) == len(heads) and _is_network(rest) else None


def _is_bare(header: list[str], body: _Cells, headed: bool | None) -> bool:
    """Whether the first row is entries. In a symmetric matrix it equals the first column, just as labels would."""
    if not all(map(_is_entry, header)):
        return False
    if headed is not None:
        return not headed
    corner, names = header[0], header[1:]
    if not corner:
        return len(set(names)) < len(names) or not all(map(is_whole, names))
    if not is_number(corner) and any(row[k : k + 1] not in ([corner], []) for k, row in enumerate(body, 1)):
        return False
    if len(names) > 2 and names == [row[0] for row in body] and _are_serial(names):
        raise Refusal(
            f"its first row, {quote(' '.join(header))}, may be labels or entries", "give --header or --no-header"
        )
    return len(header) != len(body) or not all(len(row) == len(header) + 1 for row in body)


def _labelled(header: list[str], body: _Cells, forced: bool) -> _Grid | None:
    """With the row labels in the header in any order, after an optional corner, or with serial numbers for them."""
    rows, cells = [row[0] for row in body], [row[1:] for row in body]
    names = header[1:] if len(header) == len(body) + 1 or not header[0] else header
    entries = [_is_entry(cell) for row in cells[:SAMPLE] for cell in row[:SAMPLE]]
    if len(body) < 2 or 2 * sum(entries) < len(entries) or (header[0] and not entries):
        return None
    if names is header and not forced and any(len(row) != len(header) + 1 for row in body):
        return None  # With no corner cell, only the longer rows show that the first column is labels.
    spelled = {_as_in_r(label): label for label in rows} | {label: label for label in rows}
    columns = [spelled.get(name) or spelled.get(_as_in_r(name), name) for name in names]
    if all(rows) and len(set(rows)) == len(rows) == len(set(columns)) == len(columns):
        if set(columns) == set(rows) and (
            len(rows) > 3 or not _are_serial(names) or names == columns or _is_hollow(cells)
        ):
            return _Grid(rows, columns, cells)
        serial = _are_serial(names) or _are_serial(rows)
        if serial and set(columns) != set(rows) and (_is_square(cells, forced) if forced else _is_network(cells)):
            labels = rows if _are_serial(names) else names
            return _Grid(labels, labels, cells)
    if 4 * sum(entries) < 3 * len(entries):
        return None
    odd = sorted(set(columns) ^ set(rows))
    wide = len(header) > 3 and len(odd) < len(body) and not is_number(header[0])
    if wide or (not header[0] and not names_ends(header) and (len(header) > 3 or len(odd) < 4)):
        problem = f"{quote(odd[0])} labels a row or a column but not both" if odd else "a label is used twice"
        raise Refusal(
            f"this looks like a matrix, but {problem}",
            "give each node one row and one column, with the same label",
            "if each row is an edge, name its two ends with --columns",
        )
    return None


def _as_in_r(label: str) -> str:
    """R makes a column's name a legal identifier: "101" becomes X101, and "Ann Lee" Ann.Lee."""
    return re.sub(r"[\W_]", ".", label if label[:1].isalpha() else "X" + label).casefold()


def _are_serial(names: list[str]) -> bool:
    numbers = [int(match[1]) if (match := _SERIAL.fullmatch(name)) else -1 for name in names]
    return numbers in (list(range(len(names))), list(range(1, len(names) + 1)))


def _is_entry(cell: str) -> bool:
    return cell in _VOID or cell in LINK or is_number(cell)


def _at(rows: _Cells, i: int, j: int) -> str:
    return rows[i][j] if j < len(rows[i]) else ""


def _is_hollow(rows: _Cells) -> bool:
    return all((cell := _at(rows, k, k)) in _VOID or is_zero(cell) for k in range(len(rows)))


def _is_symmetric(rows: _Cells) -> bool:
    return all(_at(rows, i, j) == _at(rows, j, i) for i in range(len(rows)) for j in range(i))


def _has_entries(rows: _Cells) -> bool:
    """Whether they are square and all entries. Rows may lack their last cells only if the diagonal is empty."""
    widths = {len(row) for row in rows}
    if len(rows) < 2 or max(widths) != len(rows):
        return False
    distinct: set[str] = set()
    for row in rows:
        distinct.update(row)
        poll()
    return all(map(_is_entry, distinct)) and (len(widths) == 1 or _is_hollow(rows))


def _is_network(rows: _Cells) -> bool:
    """Whether the cells could hardly be anything but an adjacency matrix."""
    if len(rows) < 3 or not _has_entries(rows):
        return False
    return (_is_hollow(rows) and (len(rows) > 3 or _is_symmetric(rows))) or (len(rows) > 3 and _is_symmetric(rows))


def _is_square(rows: _Cells, forced: bool) -> bool:
    if not _has_entries(rows):
        return False
    if forced or len(rows) > 5 or _is_network(rows):
        return True
    binary = {cell for row in rows for cell in row} <= {"0", "1"}
    if len(rows) == 3 and (_is_hollow(rows) or (binary and _is_symmetric(rows))):
        raise Refusal("three rows of three numbers may be a matrix or edges", "give --layout matrix or --layout edges")
    return len(rows) == 2 and _is_hollow(rows) and _is_symmetric(rows) and rows[0][1] != "1"


def _is_triangle(rows: _Cells, forced: bool) -> bool:
    lower = all(len(row) == k for k, row in enumerate(rows, 1)) and all(_is_entry(cell) for row in rows for cell in row)
    return lower and (forced or (len(rows) > 2 and _is_hollow(rows)))


def _fill(grid: _Grid, table: Rows, builder: Builder) -> None:
    labels, n = grid.labels, len(grid.labels)
    if not builder.options.unweighted:
        entries = {cell for row in grid.cells for cell in row}
        builder.numbers.decimal = decimal_mark(entries - _VOID, table.delimiter, builder.options.decimal)
    totals = labels[-1] if labels[-1] == grid.columns[-1] and labels[-1].casefold() in _TOTALS else None
    if totals:
        builder.remarks.append(f"dropped the row and the column {quote(totals)}")
    admit(n - 1)
    for label in labels:
        if label != totals:
            builder.node(label)
    for k, (label, row, line) in enumerate(zip(labels, grid.cells, table.lines[-n:], strict=True)):
        # Between spaces an empty cell leaves no trace, so a short row can only be placed if it ends at the diagonal.
        if len(row) > n or (table.delimiter == " " and len(row) not in (n, k, k + 1)):
            raise Refusal(f"{at(line)}has {len(row)} entries for {n} columns", "give each row an entry for every node")
        for column, cell in zip(grid.columns, row, strict=False):
            if cell != "0" and totals not in (label, column):
                builder.entry(label, column, cell, line)
        poll()
