"""Edge lists and contact lists."""

import re
import shlex
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, count, repeat

from exactepi.networks.limits import admit, watched
from exactepi.networks.reading.builder import Builder
from exactepi.networks.reading.refusals import EXPORT, IGNORE_WEIGHTS, Refusal, at, listed
from exactepi.networks.reading.tables.columns import JOIN, Columns, chosen_columns, lists_all_pairs, with_weights
from exactepi.networks.reading.tables.guessed_columns import guessed_columns
from exactepi.networks.reading.tables.headers import take_header, word_of
from exactepi.networks.reading.tables.labels import find_nobody, join_parts, merge_spellings, suspects
from exactepi.networks.reading.tables.named_columns import named_columns
from exactepi.networks.reading.tables.rows import Rows, column, is_filled
from exactepi.networks.reading.tables.splitting import lines_of
from exactepi.networks.reading.weights import MISSING, decimal_mark, is_number, is_whole
from exactepi.values.errors import quote
from exactepi.values.numbers import counted

TOTALS = re.compile(r"(?i)((grand|sub)[ -]?)?(totals?|sum|summe|gesamt|somme|all):?")
_AVERAGES = re.compile(r"(?i)(mean|average):?")
_BLANK = ("", "-")
# An entry of a Python dictionary, whose number may be wrapped as in np.float64(0.5) or Fraction(1, 3).
_ATTRIBUTE = re.compile(r"""["']([^"']+)["']:\s*(?:[\w.]+\('?([^,()']+)'?(?:,\s*(\d+))?\)|([^,}]+))""")
_SEARCHED_FOR_DICTIONARIES = 9  # Rows. NetworkX writes one after every edge.


def read_edges(table: Rows, builder: Builder) -> str:
    """Fill the builder from a table with one edge in each row, and return how it was read. This uses the table up."""
    options = builder.options
    builder.heeded |= {"columns", "header", "decimal", "case"}
    declared = take_header(table, options)
    _drop_repeated_headers(table, builder)
    if not table.rows:
        raise Refusal("has a header and no rows", "if that row is an edge, give --no-header", "add the rows")
    columns = _find_columns(table, builder)
    if columns.time is not None:
        builder.repeats = builder.repeats or "sum"  # Each row is an event of its own, in whichever direction.
    if not table.header and options.header is None:
        _flag_doubtful_first_row(table, columns, builder)
    names = _column_names(table, columns)
    used = {k for places in columns.places.values() for k in places}
    ignored = [name for k, name in enumerate(names) if name and k not in used and is_filled(table.rows, k)]
    for places in columns.parts:
        join_parts(table.rows, places)
    ends = _settled_ends(table, columns, builder)
    if lists_all_pairs(table.rows, columns.source, columns.target, len(ends.labels)):
        _mind_all_pairs(columns, ignored, builder)
    _fill(table, columns, ends, builder)
    _add_declared(declared, builder)
    if ignored:
        builder.remarks.append(f"ignored {counted(len(ignored), 'column')}: {listed(ignored)}")
    return _described(table, columns, names, options.unweighted)


def _drop_repeated_headers(table: Rows, builder: Builder) -> None:
    if table.header and (repeats := table.rows.count(table.header)):
        table.keep((line, row) for line, row in zip(table.lines, table.rows, strict=True) if row != table.header)
        builder.remarks.append(f"skipped {counted(repeats, 'repeated header')}")


def _find_columns(table: Rows, builder: Builder) -> Columns:
    if wanted := builder.options.columns:
        columns = chosen_columns(wanted, table.header)
    elif table.header:
        columns = named_columns(table.header, table.rows, builder)
    else:
        columns = guessed_columns(table, builder.options)
    weights = builder.weight_name()
    if weights is None or table.rows[0][-1].startswith("{"):  # Then it names an entry of the dictionaries.
        return columns
    return with_weights(columns, weights, table)


def _column_names(table: Rows, columns: Columns) -> list[str]:
    """The header's name for each column, or else its number from 1."""
    header = table.header or []
    width = max(max(map(len, table.rows)), *(max(places) + 1 for places in columns.places.values()))
    return [*header, *(str(k + 1) for k in range(len(header), width))]


def _described(table: Rows, columns: Columns, names: list[str], unweighted: bool) -> str:
    """How the table was read, as in "an edge list (commas; columns source 'from', target 'to')"."""
    used = []
    for role, places in sorted(columns.places.items(), key=lambda item: item[1]):
        name = JOIN.join(names[k] for k in places)
        used.append(f"{role} {quote(name) if table.header else name}")
    details = f"columns {', '.join(used)}"
    if form := table.separation if table.header else [*table.separation, "no header"]:
        details = f"{', '.join(form)}; {details}"
    if columns.time is not None and columns.weight is None and not unweighted:
        return f"a contact list, weighted by number of contacts ({details})"
    return f"an edge list ({details})"


class Dictionaries:
    """Finds the weights in the dictionaries that NetworkX writes after its edges."""

    def __init__(self, builder: Builder) -> None:
        self._builder, self._wanted = builder, builder.weight_name()
        self._numeric: set[str] = set()

    def weight(self, cell: str) -> str | None:
        """The weight in one dictionary as it is written, if it has one."""
        found = _ATTRIBUTE.findall(cell)
        values = {key: f"{top}/{bottom}" if bottom else top or plain.strip() for key, top, bottom, plain in found}
        self._numeric.update(key for key, value in values.items() if is_number(value))
        return values.get(self._wanted or "weight")

    def close(self) -> None:
        """Refuse a name for the weights that no dictionary had, and note the numbers that were not used."""
        if self._wanted and self._wanted not in self._numeric:
            raise Refusal(f"no edge has a number {quote(self._wanted)}", "give --weights an attribute", IGNORE_WEIGHTS)
        if unused := sorted(self._numeric - {self._wanted or "weight"}):
            other = shlex.quote(unused[0])
            self._builder.remarks.append(f"ignored the edges' {listed(unused)} (else use --weights {other})")


def _flag_doubtful_first_row(table: Rows, columns: Columns, builder: Builder) -> None:
    """Note a first row that may be a header of unknown words, or the numbers that pandas puts over unnamed columns."""
    first, others = table.rows[0], table.rows[1:]
    ends = {cell for k, cell in enumerate(first) if k in (columns.source, columns.target)}
    only_words = columns.weight is None and not any(map(is_number, first))
    stands_apart = only_words and others and all(ends.isdisjoint(row) for row in others)
    if stands_apart or (first == ["0", "1", "2"] and table.delimiter == ","):
        builder.remarks.append(f"took the first row {quote(', '.join(first))} for an edge (else use --header)")


class _Ends:
    """The labels in the two columns, in the order in which they first come, and each row's ends as places among them.

    Looking labels up is the slowest step for a large file, and this way it is done once.
    """

    def __init__(self, table: Rows, columns: Columns) -> None:
        in_turn = zip(column(table.rows, columns.source), column(table.rows, columns.target), strict=True)
        numbering: dict[str, int] = defaultdict(count().__next__)
        self.places = list(map(numbering.__getitem__, watched(chain.from_iterable(in_turn))))
        self.has_blanks = numbering.pop("", None) is not None  # Then the places no longer match the labels.
        self.labels = numbering.keys()


def _settled_ends(table: Rows, columns: Columns, builder: Builder) -> _Ends:
    """Find the ids that stand for nobody, merge spellings, and return the ends that result."""
    ends, source, target = _Ends(table, columns), columns.source, columns.target
    labels = ends.labels
    if builder.options.nobody is None and (doubtful := suspects(labels)):
        full = (row for row in watched(table.rows) if max(source, target) < len(row))
        pairs = {(row[source], row[target]) for row in full if row[source] in doubtful or row[target] in doubtful}
        events = columns.time is not None or "infector" in map(word_of, table.header or ())
        find_nobody(pairs, labels, events, builder)
    if builder.options.case != "keep" and merge_spellings(table.rows, (source, target), labels, builder):
        return _Ends(table, columns)
    return ends


def _mind_all_pairs(columns: Columns, ignored: list[str], builder: Builder) -> None:
    """Where every pair has a row, to do without the weights would link everyone."""
    builder.weights_remedy = "write 0 for a pair that is not linked"
    if columns.weight is None and ignored and not builder.options.weights:
        builder.remarks.append(f"took every pair for linked (else use --weights {shlex.quote(ignored[0])})")


def _fill(table: Rows, columns: Columns, ends: _Ends, builder: Builder) -> None:
    options, rows = builder.options, table.rows
    cells = None if columns.weight is None else column(rows, columns.weight)
    dictionaries = None
    if columns.weight and any(row[-1].startswith("{") for row in rows[:_SEARCHED_FOR_DICTIONARIES]):
        dictionaries = Dictionaries(builder)
    elif cells and not options.unweighted:
        builder.numbers.decimal = decimal_mark(cells, table.delimiter, options.decimal)
    if table.header and not options.columns:
        _refuse_long_rows(table, len(table.header))
    # KONECT numbers the two sides of a bipartite network separately.
    two_sided = any(re.match(r"%\s*bip\b", line) for line in table.comments)
    all_are_nodes = not ends.has_blanks and ends.labels.isdisjoint([*_BLANK, *builder.nobody])
    if all_are_nodes and "\n" not in "".join(ends.labels) and all(cells or ()) and not dictionaries and not two_sided:
        rows.clear()
        places, weights = iter(ends.places), _packed(cells) if cells else repeat(None)
        builder.edges(ends.labels, zip(places, places, weights, table.lines, strict=False))
    else:
        _fill_row_by_row(table, columns, dictionaries, two_sided, builder)


def _packed(cells: list[str]) -> Iterator[str]:
    """Empty the list into one text, and give its cells back in turn, so that the network can grow in their memory."""
    text = "\n".join(cell.replace("\n", " ") for cell in cells)
    cells.clear()
    return lines_of(text)


def _fill_row_by_row(
    table: Rows, columns: Columns, dictionaries: Dictionaries | None, two_sided: bool, builder: Builder
) -> None:
    left, right = ("L", "R") if two_sided else ("", "")
    if two_sided:
        builder.remarks.append("marked the two sides L and R")
    needs_weights = columns.weight is not None and not builder.options.unweighted
    width, lone = 1 + max(columns.source, columns.target, columns.weight or 0), []
    for line, row in zip(table.lines, watched(table.rows), strict=True):
        row += [""] * (width - len(row))
        source, target = row[columns.source], row[columns.target]
        cell = "" if columns.weight is None else row[columns.weight]
        if "\n" in source or "\n" in target:
            raise Refusal(f"{at(line)}a label runs over several lines", "close its quote on the same line")
        if source in _BLANK or target in _BLANK:
            label = _lone_label(source, target, cell, headed=table.header is not None)
            if label is None:
                problem = f"{at(line)}{quote(' '.join(row).strip())} lacks a source or a target"
                raise Refusal(problem, "fill it in", "delete the row")
            lone.append((label, line))
            builder.node(label)
        elif dictionaries and cell.startswith("{"):
            builder.edge(source, target, dictionaries.weight(cell), line)
        elif needs_weights and not cell and builder.nobody.isdisjoint((source, target)):
            raise Refusal(f"line {line} has no weight", "give it one", builder.weights_remedy)
        else:
            builder.edge(left + source, right + target, cell or None, line)
    if dictionaries:
        dictionaries.close()
    if lone:
        _check_lone(lone, len(table.rows), builder)


def _refuse_long_rows(table: Rows, width: int) -> None:
    for line, row in zip(table.lines, table.rows, strict=True):
        if len(row) > width:
            raise Refusal(
                f"line {line} has {len(row)} cells and the header {width}",
                "put cells that hold a delimiter in quotes",
                "name every column",
            )


def _lone_label(source: str, target: str, weight: str, headed: bool) -> str | None:
    """The one node of a row with a blank end, or None if the row is more likely a mistake.

    Under a header, someone seen alone may have a duration. But a weight beside a blank source is an edge from the node
    above, as merged cells give, and one beside "Total" is no node's at all.
    """
    if source in _BLANK and target not in _BLANK and not weight:
        return target
    is_a_summary = TOTALS.fullmatch(source) or _AVERAGES.fullmatch(source)
    is_a_duration = headed and (is_number(weight) or weight in MISSING) and not is_a_summary
    if source not in _BLANK and (not weight or is_a_duration):
        return source
    return None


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
    """Add the nodes that a size line counts and no edge names, which can be done if the ids are serial numbers."""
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
