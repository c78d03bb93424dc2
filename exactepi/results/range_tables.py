"""Laws across τ, or across regions, laid out for reading."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import groupby

from exactepi.output import cells
from exactepi.output.cells import Cell, Rounded, Sentence, Terse
from exactepi.output.latex_prose import typeset
from exactepi.output.latex_text import lowered, raised
from exactepi.output.outcome_columns import MOST_UNFOLDED, folded, run_name
from exactepi.values.formulas import Algebraic, Formula
from exactepi.values.intervals import Interval
from exactepi.values.laws import Law

LONGEST_POLYNOMIAL = 150  # In characters. A longer one is left to JSON.
_FIGURES = (6, 10, 15)  # The ends are given to the first of these that tells them all apart.


def law_columns(n: int, laws: Sequence[Law | None]) -> tuple[list[str], list[Sequence[Cell]]]:
    """Return headers and rows for laws of the sizes 1 to n: a column for each size, or for each run of equal ones.

    If that still leaves too many, each law is written out in one cell.
    """
    sizes = range(1, n + 1)
    grid = [_row(law, sizes) for law in laws]
    headers, rows = folded(sizes, grid)
    if len(headers) <= MOST_UNFOLDED:
        return headers, list(rows)
    return ["nonzero probabilities"], [[_written_out(row)] for row in grid]


def _row(law: Law | None, sizes: range) -> list[Terse | None]:
    if not law:
        return [None] * len(sizes)
    listed = {entry.outcome: Terse(entry.probability) for entry in law.entries}
    unseen = Terse(law.unseen)  # Most cells of a large table are this one.
    return [listed.get(size, unseen) for size in sizes]


def _sign(value: Terse) -> str:
    if not isinstance(value.value, Fraction):
        return "∈"
    return "≈" if value.is_rounded(None) else "="


def _written_out(law: Sequence[Terse | None]) -> Cell:
    equations: list[Cell] = []
    first = 1
    for value, run in groupby(law):
        last = first + len(list(run)) - 1
        if value and value.value != 0:
            name = f"{run_name(first, last)} {_sign(value)} "
            equations += ["; " if equations else "", Formula(name, f"{typeset(name)}{{}}", None), value]
        first = last + 1
    return cells.Phrase(tuple(equations))


class EndNames:
    """Names such as τ₁ for the ends of ranges that are too long for a table's cell, in the order in which they come."""

    def __init__(self) -> None:
        self._names: dict[Fraction | Algebraic, Formula] = {}

    def interval(self, interval: Interval) -> Formula:
        """Return a range as a cell, with each long end by its name."""
        text = cells.interval(interval, lambda end: self._end(end).text, "∞")
        return Formula(text, cells.interval(interval, lambda end: self._end(end).latex, r"\infty"), None)

    def notes(self) -> list[Sentence]:
        """Return a line for each name given so far, with its value and what it is exactly."""
        figures = next((figures for figures in _FIGURES if self._tell_apart(figures)), _FIGURES[-1])
        return [[name, *_definition(end, figures)] for end, name in self._names.items()]

    def _tell_apart(self, figures: int) -> bool:
        return len({cells.text(Rounded(end, figures)) for end in self._names}) == len(self._names)

    def _end(self, end: Fraction | Algebraic) -> Formula:
        if isinstance(end, Fraction) and cells.fits(end):
            return Formula(str(end), str(end), None)
        number = len(self._names) + 1
        return self._names.setdefault(end, Formula(f"τ{lowered(number)}", rf"\tau_{{{number}}}", None))


def _definition(end: Fraction | Algebraic, figures: int) -> list[Cell]:
    value: list[Cell] = [" ≈ ", Rounded(end, figures)]
    if isinstance(end, Fraction):
        return [*value, " is a long fraction, which CSV and JSON hold"]
    if (radicals := end.radicals()) is not None:
        return [" = ", Formula.of(radicals), *value]
    polynomial = _polynomial(end.polynomial)
    if len(polynomial) > LONGEST_POLYNOMIAL:
        return [*value, f" is a root of a polynomial of degree {len(end.polynomial) - 1}, which CSV and JSON hold"]
    return [*value, f" is a root of {polynomial}"]


def _polynomial(coefficients: Sequence[int]) -> str:
    """In τ, from the highest power down."""
    terms = []
    for power, coefficient in reversed(list(enumerate(reversed(coefficients)))):
        variable = {0: "", 1: "τ"}.get(power, f"τ{raised(power)}")
        size = "" if variable and abs(coefficient) == 1 else cells.text(abs(coefficient))
        if coefficient:
            terms.append(f"{'+' if coefficient > 0 else '−'} {size}{variable}")
    return " ".join(terms).removeprefix("+ ")
