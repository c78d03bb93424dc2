"""What all results share."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from fractions import Fraction
from typing import TYPE_CHECKING, Any, dataclass_transform

from exactepi.formulas import Formula
from exactepi.laws import Law
from exactepi.quantities import Enclosure, Estimate

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Table:
    """Cells are text, ints, None, quantities, formulas, `Plain` numbers, `Interval`s or tuples of these."""

    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[Any]]
    derived: bool = False  # It only sums up another table, so CSV leaves it out.


@dataclass(frozen=True)
class Plain:
    """An exact number to be shown in one form only, as parameters and outcomes are."""

    value: Any  # A Fraction.


@dataclass_transform(frozen_default=True, kw_only_default=True)
def record(cls: Any) -> Any:
    return dataclass(frozen=True, kw_only=True, eq=False, repr=False)(cls)


@record
class Result:
    """`command` and `input` are enough to recompute it. `shortfall` says why, if the budget cut the work short."""

    command: str
    input: Mapping[str, Any]
    notes: tuple[str, ...] = ()
    shortfall: str | None = None

    def render(self, format: str = "text") -> str:
        """As "text", "json", "csv", "latex" or "markdown"."""
        from exactepi.files.render import render

        return render(self, format)

    def save(self, path: str | os.PathLike[str], format: str | None = None) -> None:
        """Write atomically, by default in the format that the extension names."""
        from exactepi.files.atomic import write_text
        from exactepi.files.render import format_of

        write_text(path, self.render(format or format_of(path)))

    def plot(self, path: str | os.PathLike[str] | None = None) -> "Figure":
        """A Matplotlib figure, also saved if a path is given."""
        from exactepi.files.plots import plot

        return plot(self, path)

    def _tables(self) -> list[Table]:
        return [self._numbers_table("")]

    def _verdicts(self) -> list[str]:
        return [check.verdict for check in getattr(self, "checks", None) or ()]

    def _numbers(self) -> dict[str, Any]:
        """The single numbers in this result, which are what a sweep collects."""
        values = {f.name: getattr(self, f.name) for f in fields(self)}
        return {name: v for name, v in values.items() if isinstance(v, Fraction | Enclosure | Estimate | Formula)}

    def _numbers_table(self, title: str, names: Mapping[str, str] | None = None) -> Table:
        rows = [((names or {}).get(name, name), value) for name, value in self._numbers().items()]
        return Table(title, ("quantity", "value"), rows)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Result) and self.render("json") == other.render("json")

    def __repr__(self) -> str:
        return self.render().rstrip("\n")

    def _repr_html_(self) -> str:
        from exactepi.files.render import html

        return html(self)


OUTCOME_NAMES = {
    "size": "infected",
    "set": "infected set",
    "actions": "actions",
    "action-sum": "sum of actions",
    "time": "epochs",
}


def law_table(title: str, law: Law, outcome: str | None = None) -> Table:
    counted = any(entry.count > 1 for entry in law.entries)
    rows: list[list[Any]] = [[_outcome(law, e.outcome), *[e.count] * counted, e.probability] for e in law.entries]
    if law.unlisted != 0:
        rows.append(["any other", *[None] * counted, law.unlisted])
    return Table(title, [outcome or OUTCOME_NAMES[law.of], *["count"] * counted, "probability"], rows)


def law_numbers(law: Law) -> dict[str, Any]:
    from exactepi.files.cells import text

    return {f"P({text(_outcome(law, entry.outcome))})": entry.probability for entry in law.entries}


def _outcome(law: Law, outcome: Any) -> Any:
    if law.of == "set":
        return label_set(outcome)
    if law.of == "actions":
        return tuple(map(Plain, outcome))
    return Plain(outcome) if law.of == "action-sum" else outcome


def label_set(labels: Sequence[Any]) -> str:
    return "{" + ", ".join(map(str, labels)) + "}"
