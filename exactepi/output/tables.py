"""What a result shows, before it takes any one format."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TypeAlias

from exactepi.output.cells import Cell, Plain, text
from exactepi.values.errors import InputError, quote
from exactepi.values.laws import Law, Outcome
from exactepi.values.quantities import Quantity

Row: TypeAlias = Sequence[Cell]


@dataclass(frozen=True)
class Table:
    """A title, which may be empty, and rows of cells under headers."""

    title: str
    headers: Sequence[str]
    rows: Sequence[Row]
    derived: bool = False  # It sums up another table, so it adds no row to CSV. See `summary`.
    main: bool = False  # `to_pandas` gives this one, and by default the first that is not derived.
    extra: bool = False  # In CSV it moves no column of the tables before it.
    shown: int | None = None  # The formats for reading stop after so many rows. CSV and data frames have them all.

    @property
    def is_summary(self) -> bool:
        return self.derived and not self.title and len(self.rows) == 1

    def shortened(self) -> tuple["Table", str]:
        """The rows to be read, and a remark on the rest."""
        if self.shown is None or len(self.rows) <= self.shown + 1:
            return self, ""
        rest = len(self.rows) - self.shown
        return replace(self, rows=self.rows[: self.shown]), f"… and {rest:,} more rows, which CSV and JSON hold"


def summary(numbers: Mapping[str, Cell]) -> Table:
    """Numbers of the whole result, such as a mean. CSV gives each a last column, the same in every row."""
    return Table("", list(numbers), [list(numbers.values())], derived=True)


def pick(tables: Sequence[Table], name: str | int | None) -> Table:
    """The main table, or one by its position, or by words from its title or a summary's headers."""
    if name is None:
        return min(tables, key=lambda table: (not table.main, table.derived), default=Table("", (), ()))
    titles = [table.title or ", ".join(table.headers) for table in tables]
    for k, title in enumerate(titles):
        if name == k or (isinstance(name, str) and name.casefold() in title.casefold()):
            return tables[k]
    raise InputError(f"this result has no table {quote(name)}; it has {', '.join(map(quote, titles))}")


OUTCOME_NAMES = {
    "size": "infected",
    "set": "infected set",
    "actions": "actions",
    "action-sum": "sum of actions",
    "time": "epochs",
}


def law_table(title: str, law: Law, outcome: str | None = None) -> Table:
    name = outcome or OUTCOME_NAMES[law.of]
    rows: list[tuple[Cell, Cell, Cell]] = [(outcome_cell(law, e.outcome), e.count, e.probability) for e in law.entries]
    if law.unlisted != 0:
        rows.append(("any other", None, law.unlisted))
    if any(entry.count > 1 for entry in law.entries):
        return Table(title, [name, "count", "probability"], rows)
    return Table(title, [name, "probability"], [(first, probability) for first, _, probability in rows])


def law_numbers(law: Law) -> dict[str, Quantity]:
    return {f"P({text(outcome_cell(law, entry.outcome))})": entry.probability for entry in law.entries}


def outcome_cell(law: Law, outcome: Outcome) -> Cell:
    if law.of == "set":
        return label_set(outcome)
    if law.of == "actions":
        return tuple(map(Plain, outcome))
    return Plain(Fraction(outcome)) if law.of == "action-sum" else outcome


def label_set(labels: Iterable[object]) -> str:
    return "{" + ", ".join(map(str, labels)) + "}"
