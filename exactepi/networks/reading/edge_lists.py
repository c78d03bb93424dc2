"""Edge lists and contact lists."""

import re
from collections import Counter, defaultdict

from exactepi.networks.reading.builder import Builder, counted
from exactepi.networks.reading.columns import Columns, chosen_columns, guessed_columns, named_columns, take_header
from exactepi.networks.reading.options import Options
from exactepi.networks.reading.rows import SAMPLE, Rows, is_number
from exactepi.networks.reading.weights import NumberReader, decimal_mark
from exactepi.values.errors import InputError, quote

_BLANK = ("", "-")
_ATTRIBUTE = re.compile(r"""["']weight["']:\s*([^,}]+)""")


def read_edges(table: Rows, options: Options, builder: Builder) -> str:
    _drop_tight_comments(table)
    header = take_header(table, options.columns, options.header, builder.remarks)
    if not table.rows:
        raise InputError("has a header and no rows; if that row is an edge, give --no-header")
    if options.columns:
        columns = chosen_columns(options.columns, header)
    else:
        columns = named_columns(header, table.rows) if header else guessed_columns(table)
    contacts = columns.time is not None and columns.weight is None
    if columns.time is not None:
        builder.repeats = builder.repeats or "sum"  # Each row is an event of its own, in whichever direction.
    if not header and options.header is None:
        _flag_doubtful_first_row(table, columns, builder)
    if options.case != "keep":
        _merge_spellings(table, columns, options.case == "ignore", builder)
    _fill(table, header, columns, options, builder)
    used = {"source": columns.source, "target": columns.target, "weight": columns.weight, "time": columns.time}
    places = sorted((k, name) for name, k in used.items() if k is not None)
    described = ", ".join(f"{name} {quote(header[k]) if header and k < len(header) else k + 1}" for k, name in places)
    kind = "a contact list, weighted by number of contacts" if contacts else "an edge list"
    return f"{kind} ({', '.join([*table.separation, *['no header'] * (not header)])}; columns {described})".replace(
        "(; ", "("
    )


def _drop_tight_comments(table: Rows) -> None:
    """A line such as "#note" is a comment unless it has the shape of the data, as "#tag,Ann" may."""
    marked = {k for k, row in enumerate(table.rows) if row[0].startswith("#")}
    if not marked:
        return
    others = [row for k, row in enumerate(table.rows[: SAMPLE + len(marked)]) if k not in marked]
    width = Counter(map(len, others)).most_common(1)[0][0] if others else None
    numbered = bool(others) and all(is_number(row[0]) for row in others)
    labels = {cell for row in table.rows for cell in row[1:2]}
    for k in sorted(marked, reverse=True):
        row = table.rows[k]
        header = k == 0 and len(row) == width and not any(map(is_number, row))
        if row[0] not in labels and not header and others and (numbered or len(row) != width):
            del table.rows[k], table.lines[k]


def _flag_doubtful_first_row(table: Rows, columns: Columns, builder: Builder) -> None:
    ends = set(table.rows[0][:2])
    words = columns == Columns(0, 1) and not any(map(is_number, ends))
    if words and len(table.rows) > 1 and all(ends.isdisjoint(row) for row in table.rows[1:]):
        builder.remarks.append(f"took the first row {quote(', '.join(table.rows[0]))} for an edge (else use --header)")


def _merge_spellings(table: Rows, columns: Columns, always: bool, builder: Builder) -> None:
    """Bob, BOB and bob are one person, unless a row links them. Codes such as a and A, or xK9 and Xk9, are not."""
    ends = columns.source, columns.target
    counts = Counter(row[k] for row in table.rows for k in ends if k < len(row))
    spellings = defaultdict(list)
    for label in counts:
        if always or (
            len(label) > 2 and not label.isdigit() and (label.islower() or label.isupper() or label.istitle())
        ):
            spellings[label.casefold()].append(label)
    renamed = {
        label: max(same, key=counts.__getitem__) for same in spellings.values() if len(same) > 1 for label in same
    }
    for row in table.rows if renamed and not always else ():
        if max(ends) < len(row) and row[ends[0]] != row[ends[1]] and row[ends[0]].casefold() == row[ends[1]].casefold():
            return
    if changes := [(label, kept) for label, kept in renamed.items() if label != kept]:
        for row in table.rows:
            for k in ends:
                if k < len(row):
                    row[k] = renamed.get(row[k], row[k])
        first = "{} for {}".format(*map(quote, changes[0]))
        builder.remarks.append(f"took {first}, of {counted(len(changes), 'such spelling')} (else use --case keep)")


def _fill(table: Rows, header: list[str] | None, columns: Columns, options: Options, builder: Builder) -> None:
    s, t, w = columns.source, columns.target, columns.weight
    needed = 1 + max(s, t, w or 0)
    numbers = NumberReader()
    if w is not None:
        cells = (row[w] for row in table.rows if len(row) > w and row[w][:1] != "{")
        numbers.decimal = decimal_mark(cells, table.delimiter, options.decimal)
    # KONECT numbers the two sides of a bipartite network separately.
    left, right = ("L", "R") if any(re.match(r"%\s*bip\b", line) for line in table.comments) else ("", "")
    if left:
        builder.remarks.append("marked the two sides L and R")
    lone = []
    for row, line in zip(table.rows, table.lines, strict=True):
        if header and len(row) > len(header) and not options.columns:
            raise InputError(f"line {line} has {len(row)} cells and the header {len(header)}; is a delimiter unquoted?")
        if row == header:
            continue
        if len(row) < needed:
            row = row + [""] * (needed - len(row))
        source, target, cell = row[s], row[t], "" if w is None else row[w]
        if "\n" in source or "\n" in target:
            raise InputError(f"line {line}: a label runs over several lines; is a quote missing?")
        if source in _BLANK or target in _BLANK:
            source, target = ("" if label in _BLANK else label for label in (source, target))
            if not source + target or cell:
                raise InputError(f"line {line}: {quote(' '.join(row).strip())} lacks a source or a target")
            lone.append((source or target, line))
            builder.node(source or target)
        elif w is None:
            builder.edge(left + source, right + target)
        elif cell.startswith("{"):
            found = _ATTRIBUTE.search(cell)
            builder.edge(source, target, numbers.read(found[1], line) if found else None)
        elif not cell:
            raise InputError(f"line {line} has no weight; give it one, or ignore all weights with --columns")
        else:
            builder.edge(left + source, right + target, numbers.read(cell, line))
    if header and len(lone) == len(table.rows):
        raise InputError("no row has both a source and a target")
    for label, line in lone:
        parts = re.split(r"[\s,;|]+", label)
        if len(parts) > 1 and all(builder.knows(part) or is_number(part) for part in parts):
            raise InputError(
                f"line {line}: {quote(label)} looks like an edge with another delimiter than the other rows"
            )
    if lone:
        builder.remarks.append(
            f"took {counted(len(lone), 'row')} with one label for nodes, such as {quote(lone[-1][0])}"
        )
