"""The points of a sweep, and their numbers as columns.

A cell lists only the outcomes that can occur at its point. What it means that one is missing is decided here.
"""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

from exactepi.output.outcome_columns import MOST_UNFOLDED
from exactepi.results.report import VERDICTS, Comparison
from exactepi.values.formulas import Formula
from exactepi.values.quantities import Estimate, Quantity, between, span

# A number at each point, or None where it is not known.
Column: TypeAlias = list[Quantity | Formula | None]

_SIZE = re.compile(r"P\(([0-9]{1,9})\)")


@dataclass(frozen=True)
class Cell:
    """One point of a sweep.

    Attributes
    ----------
    parameters : dict
        The value of each swept parameter, as text.
    values : dict
        Its numbers, by name.
    verdicts : dict or None
        In a sweep of ``verify``, the verdict on each claim that applies.
    error : str or None
        Why it failed. One that ran out of budget may have values too.
    """

    parameters: dict[str, str]
    values: dict[str, Quantity | Formula]
    verdicts: dict[str, str] | None = None
    error: str | None = None


@dataclass(frozen=True)
class Disagreement:
    """A claim that does not hold at one point of a sweep, with the `values` that disagree."""

    parameters: dict[str, str]
    claim: str
    verdict: str
    values: tuple[Comparison, ...]


def count_verdicts(rows: Iterable[Cell]) -> dict[str, int]:
    """Return how often each verdict was given, from the mildest to the gravest."""
    counts = Counter(verdict for cell in rows for verdict in (cell.verdicts or {}).values())
    return {verdict: counts[verdict] for verdict in reversed(VERDICTS)}


def size_in(name: str) -> int | None:
    """Return the m of a name "P(m)", or None for any other name."""
    match = _SIZE.fullmatch(name)
    return int(match[1]) if match else None


def is_sampled(rows: Iterable[Cell]) -> bool:
    """Return whether a sweep's numbers are estimates."""
    return any(isinstance(value, Estimate) for cell in rows for value in cell.values.values())


def quantity_names(given: Mapping[str, Any], rows: Sequence[Cell]) -> list[str]:
    """Return the quantities that were asked for. By default they are the outcomes in order, and then all the others."""
    if asked := given.get("quantities"):
        return list(asked)
    names = list(dict.fromkeys(name for cell in rows for name in cell.values))
    outcomes = [name for name in names if name.startswith("P(")]
    others = [name for name in names if not name.startswith("P(")]
    sizes = {size for name in outcomes if (size := size_in(name)) is not None}
    if given.get("of", "size") != "size" or not sizes:
        return outcomes + others
    largest = max(*sizes, *_populations(given))
    if largest <= MOST_UNFOLDED:  # There is room for the outcomes that never occur, too.
        sizes.update(range(1, largest + 1))
    return [f"P({size})" for size in sorted(sizes)] + others


def _populations(given: Mapping[str, Any]) -> list[int]:
    typed = given["grid"].get("n", [given.get("n", getattr(given.get("network"), "nodes", 0))])
    return [int(n) for n in map(str, typed) if n.isdecimal()] or [0]


def columns(given: Mapping[str, Any], rows: Sequence[Cell], names: Iterable[str]) -> dict[str, Column]:
    """Return each of these quantities at every point, with an impossible outcome as an exact 0."""
    sampled = is_sampled(rows)  # An outcome that no run met may still be possible.
    absent = [None if sampled or cell.error else _left_out(given, cell) for cell in rows]
    table = {}
    for name in names:
        # A name that was asked for may be a formula, such as P(1)/n, and no outcome.
        is_outcome = size_in(name) is not None if "quantities" in given else name.startswith("P(")
        missing = absent if is_outcome else [None] * len(rows)
        table[name] = [cell.values.get(name, value) for cell, value in zip(rows, missing, strict=True)]
    return table


def _left_out(given: Mapping[str, Any], cell: Cell) -> Quantity | None:
    """The probability of an outcome that a finished cell does not list, or None if that cannot be told."""
    listed = [value for name, value in cell.values.items() if name.startswith("P(") and not isinstance(value, Formula)]
    is_whole = "quantities" not in given
    if not listed and (is_whole or "claims" in given):  # No law was computed here, or none need have been.
        return None
    if given.get("of", "size") == "size":  # Even an enclosed law of sizes lists every size that is possible.
        return Fraction(0)
    if not is_whole:
        return None
    return between(Fraction(0), max(Fraction(0), 1 - sum((span(value)[0] for value in listed), Fraction(0))))
