"""Adjacency matrices, labelled or not."""

import re
from dataclasses import dataclass

from exactepi.networks.limits import admit, poll
from exactepi.networks.reading.builder import LINK, NO_LINK, Builder
from exactepi.networks.reading.refusals import HEADER_OR_NOT, TWO_MODE, Refusal, at
from exactepi.networks.reading.tables.edge_lists import TOTALS
from exactepi.networks.reading.tables.headers import names_ends
from exactepi.networks.reading.tables.rows import PREAMBLE, SAMPLE, Rows
from exactepi.networks.reading.weights import MISSING, decimal_mark, is_number, is_whole, is_zero
from exactepi.values.errors import quote

_Cells = list[list[str]]
_VOID = NO_LINK | MISSING | {"x", "X", "na", "Inf", "inf"}  # What a diagonal may hold.
_SERIAL = re.compile(r"(?i)[VX]?(\d{1,9})")  # As R and pandas number rows and columns that have no names.
_EDGE_CELLS = 3  # Two ends and a weight. A matrix this small can pass for an edge list.
_WIDEST_EDGES = 5  # A square table of numbers that is wider than this is no edge list.
# The share of cells that must be entries for a table to be tried as a matrix, and to be refused as a faulty one.
_SOME_ENTRIES, _MOST_ENTRIES = 0.5, 0.75


@dataclass(frozen=True)
class _Grid:
    """A matrix with its labels, which `columns` has in the columns' order. `cells` are the table's last rows."""

    labels: list[str]
    columns: list[str]
    cells: _Cells
    kind: str = "a labelled"


def read_matrix(table: Rows, builder: Builder) -> str | None:
    """Fill the builder from a matrix and return how it was read, or return None if the table is none."""
    forced = builder.options.layout == "matrix"
    rows = [table.header, *table.rows] if table.header else table.rows
    headed = True if table.header else builder.options.header
    for top in range(min(PREAMBLE, len(rows))):
        header, size = rows[top], len(rows) - top - 1
        if top and not forced and _is_data(rows[top - 1], table.delimiter):
            return None
        if names_ends(header) and not forced and len(header) not in (size, size + 1):
            return None
        if grid := _grid(header, rows[top + 1 :], forced, headed):
            builder.heeded |= {"header", "decimal"}
            if top:
                builder.remarks.append(f"skipped the title {quote(' '.join(rows[0]))}")
            _fill(grid, table, builder)
            return f"{grid.kind} adjacency matrix" + "".join(f" ({mark})" for mark in table.separation)
    if forced:
        same_labels = "give its rows and its columns the same labels"
        raise Refusal("is not a square matrix", same_labels, TWO_MODE, "leave out --layout")
    return None


def _is_data(row: list[str], delimiter: str | None) -> bool:
    """Whether a row is data, as against a title, which between spaces may well end in a year."""
    return len(row) > 1 and is_number(row[-1]) and (delimiter != " " or len(row) <= _EDGE_CELLS or is_number(row[0]))


def _grid(header: list[str], body: _Cells, forced: bool, headed: bool | None) -> _Grid | None:
    """The matrix that these rows are, if any. Labels may be on both sides, on one, or on none."""
    rows, size = [header, *body], len(body)
    surplus = abs(len(header) - size)  # Labels account for a row, a column, or both.
    if surplus > 2 and header[0] and len(header) > 1:
        return None
    bare = _is_bare(header, body, headed)
    if not bare and (surplus <= 1 or not header[0]) and (grid := _labelled(header, body, forced)):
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
        raise Refusal(f"its first row, {quote(' '.join(header))}, may be labels or entries", HEADER_OR_NOT)
    return len(header) != len(body) or not all(len(row) == len(header) + 1 for row in body)


def _labelled(header: list[str], body: _Cells, forced: bool) -> _Grid | None:
    """The grid whose rows start with labels that the header has too, in any order or as serial numbers."""
    rows, cells = [row[0] for row in body], [row[1:] for row in body]
    has_corner = len(header) == len(body) + 1 or not header[0]
    names = header[1:] if has_corner else header
    entries = [_is_entry(cell) for row in cells[:SAMPLE] for cell in row[:SAMPLE]]
    if len(body) < 2 or sum(entries) < _SOME_ENTRIES * len(entries) or (header[0] and not entries):
        return None
    if not has_corner and not forced and any(len(row) != len(header) + 1 for row in body):
        return None  # With no corner cell, only the longer rows show that the first column is labels.
    spelled = {_as_in_r(label): label for label in rows} | {label: label for label in rows}
    columns = [spelled.get(name) or spelled.get(_as_in_r(name), name) for name in names]
    if all(rows) and len(set(rows)) == len(rows) == len(set(columns)) == len(columns):
        if set(columns) == set(rows):
            # R heads an edge list "V1, V2" and numbers its rows, so a tiny one has matching labels too.
            could_be_edges = len(rows) <= _EDGE_CELLS and _are_serial(names) and names != columns
            if not could_be_edges or _is_hollow(cells):
                return _Grid(rows, columns, cells)
        elif (_are_serial(names) or _are_serial(rows)) and (_has_entries(cells) if forced else _is_network(cells)):
            labels = rows if _are_serial(names) else names
            return _Grid(labels, labels, cells)
    if sum(entries) >= _MOST_ENTRIES * len(entries):
        _refuse_mislabelled(header, rows, columns)
    return None


def _refuse_mislabelled(header: list[str], rows: list[str], columns: list[str]) -> None:
    """Refuse what is plainly meant as a matrix, although its rows and its columns have different labels."""
    unmatched = sorted(set(columns) ^ set(rows))
    is_wide = len(header) > _EDGE_CELLS
    mostly_matched = is_wide and len(unmatched) < len(rows) and not is_number(header[0])
    has_blank_corner = not header[0] and not names_ends(header) and (is_wide or len(unmatched) <= _EDGE_CELLS)
    if not (mostly_matched or has_blank_corner):
        return
    name_ends = "if each row is an edge, name its two ends with --columns"
    if set(columns).isdisjoint(rows):
        raise Refusal("this looks like a matrix, but no label has both a row and a column", TWO_MODE, name_ends)
    problem = f"{quote(unmatched[0])} labels a row or a column but not both" if unmatched else "a label is used twice"
    raise Refusal(
        f"this looks like a matrix, but {problem}",
        "give each node one row and one column, with the same label",
        name_ends,
    )


def _as_in_r(label: str) -> str:
    """A label as R spells it over a column: "101" becomes X101, and "Ann Lee" Ann.Lee."""
    return re.sub(r"[\W_]", ".", label if label[:1].isalpha() else "X" + label).casefold()


def _are_serial(names: list[str]) -> bool:
    numbers = [int(match[1]) if (match := _SERIAL.fullmatch(name)) else -1 for name in names]
    return numbers in (list(range(len(names))), list(range(1, len(names) + 1)))


def _is_entry(cell: str) -> bool:
    return cell in _VOID or cell in LINK or is_number(cell)


def _at(rows: _Cells, i: int, j: int) -> str:
    return rows[i][j] if j < len(rows[i]) else ""


def _is_hollow(rows: _Cells) -> bool:
    """Whether the diagonal is empty."""
    return all((cell := _at(rows, k, k)) in _VOID or is_zero(cell) for k in range(len(rows)))


def _is_symmetric(rows: _Cells) -> bool:
    return all(_at(rows, i, j) == _at(rows, j, i) for i in range(len(rows)) for j in range(i))


def _has_entries(rows: _Cells) -> bool:
    """Whether the cells are square and all entries. Rows may lack their last cells only if the diagonal is empty."""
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
    if len(rows) < _EDGE_CELLS or not _has_entries(rows):
        return False
    if len(rows) == _EDGE_CELLS:
        return _is_hollow(rows) and _is_symmetric(rows)
    return _is_hollow(rows) or _is_symmetric(rows)


def _is_square(rows: _Cells, forced: bool) -> bool:
    """Whether the cells, which have no labels, are to be read as a matrix."""
    if not _has_entries(rows):
        return False
    if forced or len(rows) > _WIDEST_EDGES or _is_network(rows):
        return True
    binary = {cell for row in rows for cell in row} <= {"0", "1"}
    if len(rows) == _EDGE_CELLS and (_is_hollow(rows) or (binary and _is_symmetric(rows))):
        raise Refusal("three rows of three numbers may be a matrix or edges", "give --layout matrix or --layout edges")
    # The rows "0 1" and "1 0" are one edge either way, and as an edge list they keep their labels.
    return len(rows) == 2 and _is_hollow(rows) and _is_symmetric(rows) and rows[0][1] != "1"


def _is_triangle(rows: _Cells, forced: bool) -> bool:
    lower = all(len(row) == k for k, row in enumerate(rows, 1)) and all(_is_entry(cell) for row in rows for cell in row)
    return lower and (forced or (len(rows) > 2 and _is_hollow(rows)))


def _fill(grid: _Grid, table: Rows, builder: Builder) -> None:
    labels, n = grid.labels, len(grid.labels)
    if not builder.options.unweighted:
        entries = {cell for row in grid.cells for cell in row}
        builder.numbers.decimal = decimal_mark(entries - _VOID, table.delimiter, builder.options.decimal)
    totals = labels[-1] if labels[-1] == grid.columns[-1] and TOTALS.fullmatch(labels[-1]) else None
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
