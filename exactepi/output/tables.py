"""What a result shows, before it takes any one format."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TypeAlias

from exactepi.output.cells import Cell, Plain, Sentence, legend, text
from exactepi.values.errors import InputError, quote
from exactepi.values.formulas import INFINITY, Formula
from exactepi.values.laws import Law, Outcome
from exactepi.values.quantities import Enclosure, Estimate, Quantity

Row: TypeAlias = Sequence[Cell]


@dataclass(frozen=True)
class Table:
    """A title, which may be empty, and rows of cells under headers.

    Text, LaTeX, Markdown and notebooks are the formats for reading. CSV and data frames are for programs, so they have
    every row, in the order given, and no notes.
    """

    title: str
    headers: Sequence[str]
    rows: Sequence[Row]
    derived: bool = False  # It sums up another table, so it adds no row to CSV. See `summary`.
    main: bool = False  # `to_pandas` gives this one, and by default the first that is not derived.
    extra: bool = False  # In CSV it moves no column of the tables before it.
    shown: int | None = None  # The formats for reading stop after so many rows.
    name: str = ""  # What `--table` calls it. By default the words of its title, with hyphens.
    ranked_by: int | None = None  # The formats for reading sort by the numbers in this column, the largest first.
    notes: Sequence[Sentence] = ()  # The formats for reading print each below it, on a line of its own.
    # These three are for LaTeX alone.
    caption: str = ""  # In place of a title that would not stand alone in a paper.
    typeset: Mapping[str, str | Formula] = field(default_factory=dict)  # Words or a formula, in place of a header.
    keys: int = 1  # So many first columns identify a row, and are repeated if the table is split.

    @property
    def is_summary(self) -> bool:
        """Whether it is one row of numbers about the whole result."""
        return self.derived and not self.title and len(self.rows) == 1

    @property
    def short_name(self) -> str:
        """The name by which a user asks for it."""
        words = re.findall(r"[a-z0-9]+", self.title.lower().removeprefix("the "))
        return self.name or "-".join(words) or ("summary" if self.is_summary else "values")

    def for_reading(self, digits: int | None = None) -> "Table":
        """Return the table as people read it: sorted, cut short, and with the notes that this calls for."""
        rows, notes = self.rows, self.notes
        if (column := self.ranked_by) is not None:
            rows = sorted(rows, key=lambda row: _size(row[column]), reverse=True)
        if self.shown is not None and len(rows) > self.shown + 1:  # The note takes a line too.
            notes = [f"… and {len(rows) - self.shown:,} more rows, which CSV and JSON hold", *notes]
            rows = rows[: self.shown]
        if kinds := legend((cell for row in rows for cell in row), digits):
            notes = [kinds, *notes]
        return replace(self, rows=rows, notes=notes, shown=None, ranked_by=None)


def _size(cell: Cell) -> Fraction | float:
    match cell:
        case Fraction() | int():
            return cell
        case Enclosure(lower, upper):
            return (lower + upper) / 2
        case Estimate(value):
            return value
    return math.inf if cell == INFINITY else -math.inf


def summary(numbers: Mapping[str, Cell]) -> Table:
    """Return a table of numbers about the whole result, such as a mean. CSV repeats them at the end of each row."""
    return Table("", list(numbers), [list(numbers.values())], derived=True)


def pick(tables: Sequence[Table], name: str | int | None) -> Table:
    """Return the table with this short name or position, or with these words in its title. By default the main one."""
    if name is None:
        return min(tables, key=lambda table: (not table.main, table.derived), default=Table("", (), ()))
    if isinstance(name, str):
        wanted = name.strip().casefold()
        found = [table for table in tables if table.short_name == wanted]
        found += [table for table in tables if wanted in (table.title or ", ".join(table.headers)).casefold()]
    else:
        found = [table for position, table in enumerate(tables) if position == name]
    if not found:
        names = dict.fromkeys(table.short_name for table in tables)
        raise InputError(f"this result has no table {quote(name)}; it has {', '.join(names)}")
    return found[0]


OUTCOME_NAMES = {
    "size": "infected",
    "set": "infected set",
    "actions": "actions",
    "action-sum": "sum of actions",
    "time": "epochs",
}


def law_table(title: str, law: Law, outcome: str | None = None) -> Table:
    """Return a law as a table with a row for each outcome. `outcome` heads the first column."""
    header = outcome or OUTCOME_NAMES[law.of]
    rows: list[tuple[Cell, Cell, Cell]] = [(outcome_cell(law, e.outcome), e.count, e.probability) for e in law.entries]
    if law.unlisted != 0:
        rows.append(("any other", None, law.unlisted))
    if any(entry.count > 1 for entry in law.entries):
        return Table(title, [header, "count", "probability"], rows, name="law")
    return Table(title, [header, "probability"], [(first, chance) for first, _, chance in rows], name="law")


def law_numbers(law: Law) -> dict[str, Quantity]:
    """Return a law's probabilities under names such as "P(4)"."""
    return {f"P({text(outcome_cell(law, entry.outcome))})": entry.probability for entry in law.entries}


def outcome_cell(law: Law, outcome: Outcome) -> Cell:
    """Return one of a law's outcomes as a cell of a table."""
    if law.of == "set":
        return label_set(outcome)
    if law.of == "actions":
        return tuple(map(Plain, outcome))
    return Plain(Fraction(outcome)) if law.of == "action-sum" else outcome


def label_set(labels: Iterable[object]) -> str:
    """Return labels as the text of a set, such as "{1, 3}"."""
    return "{" + ", ".join(map(str, labels)) + "}"
