"""Data in the form that is tested and saved: each outcome once, as text, with its count or its printed probability."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from exactepi.networks.reading.weights import MISSING
from exactepi.testing.statistics.binomial import MOST_RUNS
from exactepi.values import outcomes
from exactepi.values.errors import InputError, quote
from exactepi.values.laws import Law
from exactepi.values.numbers import MAX_DIGITS, whole

Written: TypeAlias = Any  # A number as text, or a tuple of labels or of actions as text.

NEVER = f"1e{MAX_DIGITS - 1}"  # Stands for an infinite time.
_CALL = re.compile(r"^(c|Set|frozenset|set|(?:Int|Float|Any|String)\d*)(?=[(\[])")  # As in c(1, 3) or Int64[].
_NOBODY = ("", "∅", "none", "-", "integer(0)", "character(0)", "numeric(0)")


@dataclass
class Data:
    """Either `counts` or `probabilities`, with remarks on how they were read."""

    counts: Counter[Written] | None = None
    probabilities: dict[Written, str] | None = None
    notes: list[str] = field(default_factory=list)


def written(cells: Iterable[str], law: Law) -> Written:
    """Return the outcome that some cells hold, or raise InputError if it is not of the law's kind."""
    cells = list(cells)
    if law.of == "set":
        labels = cells if all(cell in law._positions for cell in cells) else _items(cells, law)
        labels = [_label(label, law) for label in labels if label]
        marks = outcomes.read_set(labels, law._positions)
        return tuple(label for label, marked in zip(law._positions, marks, strict=True) if marked)
    if law.of == "actions":
        actions = tuple(action.replace("//", "/") for action in _items(cells, law))
        outcomes.read_actions(actions, law._positions)
        return actions
    (cell,) = cells
    if not law._is_of_numbers:
        return cell  # A user's own law may have any outcomes.
    if cell in MISSING or not cell:
        raise InputError("an outcome is missing; leaving such runs out would bias the rest, so give each its outcome")
    if law.of == "time" and cell.casefold() in ("inf", "infinity", "∞"):
        return NEVER
    number = cell.replace("//", "/")  # As Julia writes a fraction.
    outcomes.read_number(number)
    return number


def read_count(value: object) -> int:
    """Return a number of runs."""
    return whole(value, "a count", 0, MOST_RUNS)


def add_probability(table: dict[Written, str], outcome: Written, value: str) -> None:
    """Enter a printed value, unless the table has one for that outcome."""
    if outcome in table:
        raise InputError(f"the outcome {quote(outcome)} has two probabilities")
    table[outcome] = value


def _items(cells: list[str], law: Law) -> list[str]:
    """The labels or numbers in a list, as any of the usual languages writes one."""
    listed = ", ".join(cells).strip()
    if listed.casefold() in _NOBODY:
        return []
    inner = _CALL.sub("", listed).strip("()[]{} ")
    separator = "[,;|]" if re.search("[,;|]", inner) or inner in law._positions else r"\s+"
    return [item.strip(" \"'") for item in re.split(separator, inner) if item.strip()]


def _label(label: str, law: Law) -> str:
    """A label that a program wrote as a float, such as 3.0, is that whole number."""
    if label not in law._positions and outcomes.is_number(label):
        return str(outcomes.read_number(label))
    return label
