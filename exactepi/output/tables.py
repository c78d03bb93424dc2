"""What a result shows, before it takes any one format."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from exactepi.output.cells import Plain, text
from exactepi.values.laws import Law


@dataclass(frozen=True)
class Table:
    """Cells are text, ints, None, quantities, formulas, `Plain` numbers, `Interval`s or tuples of these."""

    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[Any]]
    derived: bool = False  # It only sums up another table, so CSV leaves it out.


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

    return {f"P({text(_outcome(law, entry.outcome))})": entry.probability for entry in law.entries}


def _outcome(law: Law, outcome: Any) -> Any:
    if law.of == "set":
        return label_set(outcome)
    if law.of == "actions":
        return tuple(map(Plain, outcome))
    return Plain(outcome) if law.of == "action-sum" else outcome


def label_set(labels: Sequence[Any]) -> str:
    return "{" + ", ".join(map(str, labels)) + "}"
