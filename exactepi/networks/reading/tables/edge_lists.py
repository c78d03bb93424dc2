"""Edge lists and contact lists."""

import re

from exactepi.networks.limits import admit, watched
from exactepi.networks.reading.builder import IGNORE_WEIGHTS, Builder, listed
from exactepi.networks.reading.refusals import EXPORT, Refusal, at
from exactepi.networks.reading.tables.columns import Columns, find_columns
from exactepi.networks.reading.tables.headers import take_header
from exactepi.networks.reading.tables.labels import find_nobody, merge_spellings, suspects
from exactepi.networks.reading.tables.rows import Rows
from exactepi.networks.reading.weights import decimal_mark, is_number, is_whole
from exactepi.values.errors import quote
from exactepi.values.numbers import counted

_BLANK = ("", "-")
# An entry of a Python dictionary, whose number may be wrapped as in np.float64(0.5) or Fraction(1, 3).
_ATTRIBUTE = re.compile(r"""["']([^"']+)["']:\s*(?:[\w.]+\('?([^,()']+)'?(?:,\s*(\d+))?\)|([^,}]+))""")


def read_edges(table: Rows, builder: Builder) -> str:
    options = builder.options
    declared = take_header(table, options)
    if not table.rows:
        raise Refusal("has a header and no rows", "if that row is an edge, give --no-header", "add the rows")
    header, columns = table.header, find_columns(table, builder)
    if columns.time is not None:
        builder.repeats = builder.repeats or "sum"  # Each row is an event of its own, in whichever direction.
    if not header and options.header is None:
        _flag_doubtful_first_row(table, columns, builder)
    _settle_labels(table, columns, builder)
    _fill(table, columns, builder)
    _add_declared(declared, builder)
    used = {k: name for name, k in vars(columns).items() if k is not None}
    names = [*(header or ()), *(str(k + 1) for k in range(len(header or ()), max(*used, *map(len, table.rows)) + 1))]
    ignored = (k for k in range(len(names)) if k not in used and names[k])
    if filled := [names[k] for k in ignored if any(k < len(row) and row[k] for row in table.rows)]:
        builder.remarks.append(f"ignored {counted(len(filled), 'column')}: {listed(filled)}")
    described = ", ".join(f"{used[k]} {quote(names[k]) if header else names[k]}" for k in sorted(used))
    form = ", ".join(table.separation if header else [*table.separation, "no header"])
    contacts = columns.time is not None and columns.weight is None and not options.unweighted
    kind = "a contact list, weighted by number of contacts" if contacts else "an edge list"
    return f"{kind} ({form}; columns {described})" if form else f"{kind} (columns {described})"


class Dictionaries:
    """Finds the weights in the dictionaries that NetworkX writes after its edges."""

    def __init__(self, builder: Builder) -> None:
        self._builder, self._wanted = builder, builder.weight_name()
        self._numeric: set[str] = set()

    def weight(self, cell: str) -> str | None:
        found = _ATTRIBUTE.findall(cell)
        values = {key: f"{top}/{bottom}" if bottom else top or plain.strip() for key, top, bottom, plain in found}
        self._numeric.update(key for key, value in values.items() if is_number(value))
        return values.get(self._wanted or "weight")

    def close(self) -> None:
        if self._wanted and self._wanted not in self._numeric:
            raise Refusal(f"no edge has a number {quote(self._wanted)}", "give --weights an attribute", IGNORE_WEIGHTS)
        if unused := sorted(self._numeric - {self._wanted or "weight"}):
            self._builder.remarks.append(f"ignored the edges' {listed(unused)} (else use --weights {unused[0]})")


def _flag_doubtful_first_row(table: Rows, columns: Columns, builder: Builder) -> None:
    """A header of unknown words looks like an edge, and so do the numbers that pandas writes over unnamed columns."""
    ends = set(table.rows[0][:2])
    words = columns == Columns(0, 1) and not any(map(is_number, ends))
    apart = words and len(table.rows) > 1 and all(ends.isdisjoint(row) for row in table.rows[1:])
    if apart or (table.rows[0] == ["0", "1", "2"] and table.delimiter == ","):
        builder.remarks.append(f"took the first row {quote(', '.join(table.rows[0]))} for an edge (else use --header)")


def _settle_labels(table: Rows, columns: Columns, builder: Builder) -> None:
    s, t = ends = columns.source, columns.target
    labels = {row[k] for row in watched(table.rows) for k in ends if k < len(row)}
    if builder.options.nobody is None and (doubtful := suspects(labels)):
        full = (row for row in watched(table.rows) if max(ends) < len(row))
        pairs = {(row[s], row[t]) for row in full if row[s] in doubtful or row[t] in doubtful}
        find_nobody(pairs, labels, columns.time is not None, builder)
    if builder.options.case != "keep":
        merge_spellings(table.rows, ends, labels, builder)


def _fill(table: Rows, columns: Columns, builder: Builder) -> None:
    s, t, w, header, options = columns.source, columns.target, columns.weight, table.header, builder.options
    needed = 1 + max(s, t, w or 0)
    dictionaries = Dictionaries(builder) if w and any(row[-1].startswith("{") for row in table.rows[:9]) else None
    if w is not None and not dictionaries and not options.unweighted:
        cells = (row[w] for row in table.rows if len(row) > w)
        builder.numbers.decimal = decimal_mark(cells, table.delimiter, options.decimal)
    # KONECT numbers the two sides of a bipartite network separately.
    left, right = ("L", "R") if any(re.match(r"%\s*bip\b", line) for line in table.comments) else ("", "")
    if left:
        builder.remarks.append("marked the two sides L and R")
    lone, headers = [], 0
    for row, line in zip(watched(table.rows), table.lines, strict=True):
        if header and len(row) > len(header) and not options.columns:
            raise Refusal(
                f"line {line} has {len(row)} cells and the header {len(header)}",
                "put cells that hold a delimiter in quotes",
                "name every column",
            )
        if row == header:
            headers += 1
            continue
        if len(row) < needed:
            row = row + [""] * (needed - len(row))
        source, target, cell = row[s], row[t], "" if w is None else row[w]
        if "\n" in source or "\n" in target:
            raise Refusal(f"{at(line)}a label runs over several lines", "close its quote on the same line")
        if source in _BLANK or target in _BLANK:
            source, target = ("" if label in _BLANK else label for label in (source, target))
            if not source + target or cell:
                raise Refusal(
                    f"{at(line)}{quote(' '.join(row).strip())} lacks a source or a target",
                    "fill it in",
                    "delete the row",
                )
            lone.append((source or target, line))
            builder.node(source or target)
        elif dictionaries and cell.startswith("{"):
            builder.edge(source, target, dictionaries.weight(cell), line)
        elif w is None or cell or options.unweighted or not builder.nobody.isdisjoint((source, target)):
            builder.edge(left + source, right + target, cell or None, line)
        else:
            raise Refusal(f"line {line} has no weight", "give it one", IGNORE_WEIGHTS)
    if dictionaries:
        dictionaries.close()
    if headers:
        builder.remarks.append(f"skipped {counted(headers, 'repeated header')}")
    if lone:
        _check_lone(lone, len(table.rows), builder)


def _check_lone(lone: list[tuple[str, int]], rows: int, builder: Builder) -> None:
    if len(lone) == rows:
        raise Refusal("no row has both a source and a target", "put a comma between the two", EXPORT)
    for label, line in lone:
        parts = re.split(r"[\s,;|]+", label)
        if len(parts) > 1 and all(part in builder.ids or is_number(part) for part in parts):
            raise Refusal(
                f"{at(line)}{quote(label)} looks like an edge with another delimiter than the other rows",
                "use one delimiter throughout",
            )
    builder.remarks.append(f"took {counted(len(lone), 'row')} with one label for nodes, such as {quote(lone[-1][0])}")


def _add_declared(n: int, builder: Builder) -> None:
    """A size line counts the nodes that no edge names, which can be added if the ids are serial numbers."""
    if (absent := n - len(builder.ids)) <= 0:
        return
    first = 0 if "0" in builder.ids else 1
    if all(is_whole(label) and str(int(label)) == label and int(label) < first + n for label in builder.ids):
        admit(n)
        for number in watched(range(first, first + n)):
            builder.node(str(number))
        builder.remarks.append(f"added {counted(absent, 'isolated node')} that the size line counts")
    else:
        builder.remarks.append(f"left out {counted(absent, 'node')} that the size line counts and no row names")
