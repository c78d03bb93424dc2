"""Which columns of a table hold the outcome, and which its count or probability."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice, zip_longest

from exactepi.networks.reading.tables.rows import PREAMBLE, Rows
from exactepi.networks.reading.weights import MISSING, is_number
from exactepi.testing.data.records import written
from exactepi.values import outcomes
from exactepi.values.errors import InputError, quote
from exactepi.values.labels import FLAGS
from exactepi.values.laws import Law

SPREADSHEET_ERRORS = frozenset(["#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!"])
_COUNTS = ("count", "counts", "runs", "samples", "occurrences", "groupcount", "nrow")
_PERCENTAGES = ("percent", "percentage", "%")
_PROBABILITIES = ("probability", "probabilities", "prob", "p", "pr", "pmf", "proportion", "prop", *_PERCENTAGES)
_EITHER = ("freq", "frequency")  # Counts if they are whole numbers.
_ROW_NAMES = (
    "",
    "#",
    "run",
    "rep",
    "replicate",
    "sim",
    "simulation",
    "trial",
    "sample",
    "seed",
    "id",
    "index",
    "row",
    "i",
)
_OUTCOMES = {
    "size": ("infected", "size", "final size", "number infected", "sick", "m", "k"),
    "set": ("infected set", "infected", "set", "sick"),
    "actions": ("actions",),
    "action-sum": ("sum of actions", "action sum", "sum"),
    "time": ("time", "steps", "step", "epochs", "epoch", "t"),
}
_HEAD_IT = "head the columns `outcome,count` or `outcome,probability`, or pick the samples with --column"


@dataclass(frozen=True)
class DataColumns:
    """The positions of the outcome's cells, or None for the whole row, and that of its count or probability."""

    outcome: tuple[int, ...] | None
    value: int | None = None
    are_counts: bool = False
    are_percentages: bool = False
    described: str = "one sample a row"

    @property
    def is_by_agent(self) -> bool:
        """Whether the outcome takes several cells."""
        return self.outcome is None or len(self.outcome) > 1

    def outcome_cells(self, row: list[str]) -> list[str]:
        """Return a row's cells of the outcome."""
        return row if self.outcome is None else [_cell(row, k) for k in self.outcome]

    def value_cell(self, row: list[str]) -> str:
        """Return a row's count or probability."""
        return "" if self.value is None else _cell(row, self.value)


def is_header(row: list[str]) -> bool:
    """Return whether a row names a column of outcomes, counts or probabilities."""
    return any(word == "outcome" or word in (*_COUNTS, *_PROBABILITIES, *_EITHER) for word in map(_word, row))


def take_header(table: Rows, law: Law) -> None:
    """Take the header, and any title above it, off a file's rows. A table that lies on its side is turned first."""
    _turn_upright(table, law)
    if top := _first_row_of_data(table.rows[:PREAMBLE], law):
        table.header = table.rows[top - 1]
        table.drop(top)
    else:
        table.header = next((row for row in table.commented() if is_header(row) and _fits(row, table)), None)
    if table.header and table.rows and law._is_of_numbers:
        _mend_width(table)


def choose_columns(table: Rows, law: Law, column: str | int | None) -> DataColumns:
    """Return the columns that hold the data, or raise InputError if it takes a guess to tell."""
    if table.header is None:
        return _without_header(table, law, column)
    header, words = table.header, [_word(cell) for cell in table.header]
    chosen = None if column is None else _position(column, header)
    value = _value_column(words, chosen, law)
    rest = [k for k, word in enumerate(words) if k != value]
    outcome = _outcome_columns(header, rest, law) if chosen is None else (chosen,)
    if len(header) == 1 and not law._is_of_numbers:
        return DataColumns(None)  # The labels of a set may stand in cells of their own.
    names = quote(header[outcome[0]]) if len(outcome) == 1 else "a column for each agent"
    if value is None:
        return DataColumns(outcome, described=f"one sample a row, from {names}")
    are_counts = words[value] not in _PROBABILITIES and (words[value] not in _EITHER or _are_whole(table, value))
    described = f"outcomes from {names}, and {'counts' if are_counts else 'probabilities'} from {quote(header[value])}"
    is_percentage = words[value] in _PERCENTAGES or "%" in header[value]
    return DataColumns(outcome, value, are_counts, is_percentage, described)


def _word(cell: str) -> str:
    """A header's cell without its case, its unit and its underscores."""
    bare = re.sub(r"\s*[(\[].*", "", cell.casefold())
    return re.sub(r"[_.\s-]+", " ", bare).strip(" :")


def _cell(row: Sequence[str], position: int) -> str:
    return row[position] if position < len(row) else ""


def _first_row_of_data(head: list[list[str]], law: Law) -> int:
    """The row after a header that we know, or else the first that looks like data."""
    usual_width = len(head[len(head) // 2])
    for k, row in enumerate(head):
        is_as_wide = len(row) >= usual_width - 1 and (len(row) == 1) == (usual_width == 1)  # Unlike a title.
        is_known = is_header(row) or any(_word(cell) in ("run", *_OUTCOMES[law.of]) for cell in row)
        is_named = is_known and not any(is_number(cell) or cell in law._positions for cell in row)
        is_over_row_names = not row[0] and k + 1 < len(head) and all(later[0] for later in head[k + 1 :])
        if is_as_wide and (is_named or is_over_row_names):
            return k + 1
        if _holds_data(row, law):
            return k + 1 if law.of == "set" and _names_agents_over_flags(head[k:], law) else k
    return min(1, len(head) - 1)  # Reading on then names the cell that is no outcome.


def _holds_data(row: list[str], law: Law) -> bool:
    if law._is_of_numbers:
        numbers = sum(_stands_for_a_number(cell.strip("[]<,")) for cell in row)
        return 2 * numbers >= len(row) and not _is_title(row)
    return all(cell.casefold() in FLAGS for cell in row[1:] or row) or any(
        _is_outcome(cells, law) for cells in (row, row[1:], *([cell] for cell in row if cell)) if cells
    )


def _stands_for_a_number(cell: str) -> bool:
    """Whether a cell is a number, or what a program writes in place of one. Neither may pass for a header."""
    is_spoilt = cell in MISSING or cell in SPREADSHEET_ERRORS or cell.casefold() in ("inf", "-inf", "∞")
    return is_number(cell) or outcomes.is_number(cell) or cell.isdigit() or is_spoilt


def _is_title(row: list[str]) -> bool:
    """Whether a line with numbers in it is prose, such as "Table 1", that was split at its spaces."""
    return len(row) > 1 and row[0].casefold().rstrip(":") in ("table", "figure", "n", "seed")


def _is_outcome(cells: list[str], law: Law) -> bool:
    try:
        written(cells, law)
    except InputError:
        return False
    return True


def _names_agents_over_flags(rows: list[list[str]], law: Law) -> bool:
    """Whether the first row lists the agents as a header does, and not as an outcome."""
    if len(rows) < 2 or not law._positions.keys() <= set(rows[0]):
        return False
    flags = [[_cell(row, rows[0].index(label)) for label in law._positions] for row in rows[1:]]
    return all(cell.casefold() in FLAGS for row in flags for cell in row) and flags[0] != list(law._positions)


def _fits(header: list[str], table: Rows) -> bool:
    return len(header) == len(table.rows[0])


def _turn_upright(table: Rows, law: Law) -> None:
    """Turn a row of outcomes over a row of values, as papers print them, into two columns."""
    *_, above, below = [[""], [""], *table.rows[-2:]]
    is_on_its_side = len(table.rows) <= PREAMBLE and is_header(below[:1]) and not is_header(above[1:])
    if is_on_its_side and len(above) > 1 and _holds_data(above[1:], law):
        table.rows = [list(pair) for pair in zip_longest(["outcome", *above[1:]], below, fillvalue="")]
        table.lines = [table.lines[-1]] * len(table.rows)


def _mend_width(table: Rows) -> None:
    """Give the header a cell for each column, where it has more or fewer for a known reason."""
    header, widths = table.header or [], {len(row) for row in table.rows}
    first_cells = [row[0] for row in islice(table.rows, PREAMBLE)]
    are_numbered = first_cells == [str(k + 1) for k in range(len(first_cells))]
    may_split_decimals = table.delimiter == "," and is_header(header)
    if widths == {1} and table.delimiter == " ":
        table.header = [" ".join(header)]  # A name, or a title, with spaces in it.
    elif widths == {len(header) + 1} and are_numbered and not may_split_decimals:
        table.header = ["", *header]  # R's write.table gives its row names no heading.


def _position(column: str | int, header: Sequence[str]) -> int:
    names = [cell.casefold() for cell in header]
    if str(column).casefold() in names:
        return names.index(str(column).casefold())
    if str(column) in map(str, range(1, len(header) + 1)):
        return int(column) - 1
    raise InputError(f"has no column {quote(column)}; it has {', '.join(map(quote, header))}")


def _value_column(words: list[str], chosen: int | None, law: Law) -> int | None:
    """The column of counts, which say more than their frequencies, or else that of probabilities."""
    is_agent = [word in map(str.casefold, law._positions) for word in words]
    others = {k: word for k, word in enumerate(words) if k != chosen and not is_agent[k]}
    found = [[k for k, word in others.items() if word in names] for names in (_COUNTS, _EITHER, _PROBABILITIES)]
    named = [k for k, word in enumerate(words) if word not in _ROW_NAMES or k == chosen]
    if len(named) == 2 and others.get(named[1]) == "n":  # As dplyr and data.table count. Elsewhere n is a parameter.
        found.append([named[1]])
    if found[0] and found[2] and law.interchangeable:
        raise InputError("has both counts and probabilities, perhaps of classes of outcomes; keep one, for single ones")
    best = next(filter(None, found), [])
    if len(best) > 1:
        raise InputError(f"has both {quote(words[best[0]])} and {quote(words[best[1]])}; keep one of them")
    return best[0] if best and len(words) > 1 else None


def _outcome_columns(header: list[str], rest: list[int], law: Law) -> tuple[int, ...]:
    by_name = {header[k]: k for k in rest}
    if law.agents and law._positions.keys() <= by_name.keys():
        return tuple(by_name[label] for label in law._positions)
    for name in "outcome", "outcomes", *_OUTCOMES[law.of]:
        if named := [k for k in rest if _word(header[k]) == name]:
            return (named[0],)
    unknown = [k for k in rest if _word(header[k]) not in (*_ROW_NAMES, *_PROBABILITIES)] or rest[-1:]
    if len(unknown) in (1, len(law.agents)):
        return tuple(unknown)
    raise InputError(
        f"has the columns {', '.join(quote(header[k]) for k in unknown)}; name the outcome's with --column"
    )


def _are_whole(table: Rows, position: int) -> bool:
    """Whether a column holds counts: no value in it lies strictly between 0 and 1."""
    return not any(re.match(r"<|0?[.,]\d*[1-9]|\d+/|.*%|.*e-", _cell(row, position).lower()) for row in table.rows)


def _without_header(table: Rows, law: Law, column: str | int | None) -> DataColumns:
    width = max(map(len, table.rows))
    if column is not None:
        position = _position(column, [str(k + 1) for k in range(width)])
        return DataColumns((position,), described=f"one sample a row, from column {position + 1}")
    if width == 1 or not law._is_of_numbers:
        return DataColumns(None)
    firsts = [row[0] for row in table.rows]
    if width == 2 and len(set(firsts)) == len(firsts) and law.of != "action-sum":
        pairs = DataColumns((0,), 1)
        if not _are_whole(table, 1):
            return replace(pairs, described="outcomes and their probabilities, as there is no header")
        if _look_like_counts(table, law):
            return replace(pairs, are_counts=True, described="outcomes and their counts, as there is no header")
    raise InputError(f"has {width} columns and no header; {_HEAD_IT}")


def _look_like_counts(table: Rows, law: Law) -> bool:
    """Whether the first column could be outcomes and the second could not, so that these are not numbered runs."""
    largest = law._background.largest
    if largest is None or not all(outcomes.is_number(_cell(row, k)) for row in table.rows for k in (0, 1)):
        return False
    first, second = (max(outcomes.read_number(row[k]) for row in table.rows) for k in (0, 1))
    return first <= largest < second
