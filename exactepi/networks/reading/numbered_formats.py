"""Pajek and Matrix Market: a declared number of nodes, and edges between their numbers."""

from collections.abc import Iterator

from exactepi.networks.graphs import check_size
from exactepi.networks.reading.builder import Builder
from exactepi.networks.reading.rows import MAX_LINES, is_number, split
from exactepi.networks.reading.weights import NumberReader
from exactepi.values.errors import InputError, quote


def _rows(text: str) -> Iterator[tuple[int, list[str]]]:
    if text.count("\n") > MAX_LINES:
        raise InputError(f"has more than the limit of {MAX_LINES:,} lines")
    return ((line, row) for line, row in split(text.split("\n"), " ") if row and not row[0].startswith("%"))


def _count(cell: str, line: int) -> int:
    if not (cell.isascii() and cell.isdigit() and len(cell) < 19):
        raise InputError(f"line {line}: {quote(cell)} should be a whole number")
    return int(cell)


def _label(labels: list[str], cell: str, line: int) -> str:
    if not 1 <= (number := _count(cell, line)) <= len(labels):
        raise InputError(f"line {line}: there is no node {cell} among the {len(labels):,} declared")
    return labels[number - 1]


def read_pajek(text: str, builder: Builder) -> str:
    sections: list[tuple[str, int, list[str], list[tuple[int, list[str]]]]] = []
    for line, row in _rows(text):
        if row[0].startswith("*"):
            sections.append((row[0].lower(), line, row[1:], []))
        elif sections:
            sections[-1][3].append((line, row))
    if sum(name == "*network" for name, *_ in sections) > 1:
        raise InputError("holds several networks; save one by itself")
    labels: list[str] = []
    numbers = NumberReader()
    for name, start, arguments, rows in sections:
        if name == "*vertices" and not labels:  # Later ones belong to partitions and vectors.
            labels = _pajek_labels(_count("".join(arguments[:1]), start), rows, builder)
        elif name in ("*edges", "*arcs", "*edgeslist", "*arcslist"):
            for line, row in rows:
                if name.endswith("list"):
                    for cell in row[1:]:
                        builder.edge(_label(labels, row[0], line), _label(labels, cell, line))
                    continue
                # After the ends comes a weight, or else a drawing attribute such as "c Blue".
                weighted = len(row) > 2 and (is_number(row[2]) or len(row) == 3)
                ends = _label(labels, row[0], line), _label(labels, "".join(row[1:2]), line)
                builder.edge(*ends, numbers.read(row[2], line) if weighted else None)
        elif name == "*matrix":
            if len(rows) != len(labels) or any(len(row) != len(labels) for _, row in rows):
                raise InputError(f"line {start}: the matrix is not {len(labels)} by {len(labels)}")
            for source, (line, row) in zip(labels, rows, strict=True):
                for target, cell in zip(labels, row, strict=True):
                    if weight := numbers.read(cell, line):
                        builder.edge(source, target, weight)
        elif name not in ("*network", "*vertices", "*partition", "*vector", "*permutation", "*cluster"):
            raise InputError(f"line {start}: {quote(name)} is no Pajek section")
    return "Pajek"


def _pajek_labels(count: int, rows: list[tuple[int, list[str]]], builder: Builder) -> list[str]:
    check_size(count, 0)
    serial = [str(k + 1) for k in range(count)]
    labels = list(serial)
    for line, row in rows:
        position = int(_label(serial, row[0], line)) - 1
        # An unquoted name may have spaces; coordinates, if any, come after it.
        words = next((k for k in range(2, len(row)) if is_number(row[k])), len(row))
        labels[position] = " ".join(row[1:words]) or labels[position]
    if len(set(labels)) < count:
        builder.remarks.append("labelled the nodes by number, since their names repeat")
        labels = serial
    for label in labels:
        builder.node(label)
    return labels


def read_matrix_market(text: str, builder: Builder) -> str:
    banner = text.lstrip().partition("\n")[0].lower().split()
    if len(banner) < 5 or banner[3] == "complex" or banner[4] not in ("general", "symmetric"):
        raise InputError(f"only real, general or symmetric matrices can be read, not {quote(' '.join(banner[1:]))}")
    rows = _rows(text)
    start, sizes = next(rows, (1, []))
    n, width, *declared = (_count(cell, start) for cell in [*sizes, "", ""][: max(2, len(sizes))])
    if n != width:
        raise InputError(f"the matrix is {n} by {width}, and must be square")
    check_size(n, declared[0] // 2 if declared else 0)
    labels = [str(k + 1) for k in range(n)]
    for label in labels:
        builder.node(label)
    numbers, seen, symmetric = NumberReader(), 0, banner[4] == "symmetric"
    places = ((i, j) for j in range(n) for i in range(j * symmetric, n))  # An array runs down the columns.
    for line, row in rows:
        seen += 1
        if declared:
            ends = _label(labels, row[0], line), _label(labels, "".join(row[1:2]), line)
            builder.edge(*ends, numbers.read("".join(row[2:3]), line) if banner[3] != "pattern" else None)
        elif (place := next(places, None)) and (weight := numbers.read(row[0], line)):
            builder.edge(labels[place[0]], labels[place[1]], weight)
    expected = declared[0] if declared else n * (n + 1) // 2 if symmetric else n * n
    if seen != expected:
        raise InputError(f"declares {expected:,} entries and has {seen:,}; is it cut short?")
    return "Matrix Market"
