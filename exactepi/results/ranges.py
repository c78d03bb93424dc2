"""The ranges of τ, each with its law."""

from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING

from exactepi.output.cells import Plain, Sentence
from exactepi.output.figures import GREY
from exactepi.output.tables import Row, Table, summary
from exactepi.results.base import Result, record
from exactepi.results.range_tables import EndNames, law_columns
from exactepi.results.report import Check, verdict_table
from exactepi.values.intervals import Interval
from exactepi.values.laws import Law
from exactepi.values.numbers import Numeric, within
from exactepi.values.quantities import Quantity

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.cm import ScalarMappable
    from matplotlib.figure import Figure

_MOST_IN_LEGEND = 12  # With more agents, a colour bar names the sizes.


@dataclass(frozen=True, kw_only=True)
class Range(Interval):
    """A range of τ with one limiting law.

    Attributes
    ----------
    lower, upper : Fraction or Algebraic
        The ends. ``lower_closed`` and ``upper_closed`` say whether they belong to the range.
    law : Law or None
        Of the number infected, or None if it is unknown.
    source : str
        The theorem or method that gives it.
    verdict : str or None
        In a proof, the gravest verdict on the paper's theorems that apply here.
    bounds : Law or None
        Where the law is unknown in the gap: bounds on each probability, which the reduction proves for the whole range.
    """

    law: Law | None
    source: str
    verdict: str | None = None
    bounds: Law | None = None


@record
class RangeTable(Result):
    """The ranges of τ, each with its limiting law.

    Attributes
    ----------
    rows : tuple of Range
        A partition of (0, 1], in order.
    gap_proved : Fraction, Enclosure or None
        In a proof, the share of the gap's length that has a law.
    checks : tuple of Check, or None
        In a proof, the verdict on each theorem.

    Examples
    --------
    >>> import exactepi
    >>> exactepi.table(n=3, a=1).rows[0].upper
    Fraction(1, 2)
    """

    rows: tuple[Range, ...]
    gap_proved: Quantity | None = None
    checks: tuple[Check, ...] | None = None

    def at(self, tau: Numeric) -> Range:
        """Return the row that holds one value of τ.

        Parameters
        ----------
        tau : number
            In (0, 1].

        Returns
        -------
        Range

        Examples
        --------
        >>> import exactepi
        >>> exactepi.table(n=3, a=1).at("0.25").source
        'karmakar/theorem-3'
        """
        value = within(tau, "tau", "(0, 1]")
        return next(row for row in self.rows if value in row)

    def _tables(self) -> list[Table]:
        sizes = range(1, self.input["n"] + 1)
        headers = ["τ", *(f"P({m})" for m in sizes), "source"]
        rows: list[Row] = [(r, *(Plain(r.law[m]) if r.law else None for m in sizes), r.source) for r in self.rows]
        if any(row.verdict for row in self.rows):
            headers.append("theorem")
            rows = [(*cells, row.verdict) for cells, row in zip(rows, self.rows, strict=True)]
        return [Table("Limiting law of the number infected (exact)", headers, rows, name="law"), *self._proof_tables()]

    def _all_tables(self) -> list[Table]:
        sizes = range(1, self.input["n"] + 1)
        rows: list[Row] = [(row, *(row.bounds[m] for m in sizes)) for row in self.rows if row.bounds]
        bounds = Table("Bounds where the law is unknown", ["τ", *(f"P({m})" for m in sizes)], rows, name="bounds")
        return [*self._tables(), bounds] if rows else self._tables()

    def _shown_tables(self) -> list[Table]:
        names = EndNames()
        headers, laws = law_columns(self.input["n"], [row.law or row.bounds for row in self.rows])
        headers = ["τ", *headers, "source"]
        rows = [[names.interval(row), *law, _source(row)] for row, law in zip(self.rows, laws, strict=True)]
        if any(row.verdict for row in self.rows):
            headers.append("theorem")
            rows = [[*cells, row.verdict] for cells, row in zip(rows, self.rows, strict=True)]
        notes: list[Sentence] = ["P(m) is the probability that m agents are infected."]
        if any("karmakar/" in row.source for row in self.rows):
            notes = [f"{notes[0]} Theorems are from Karmakar et al."]
        if any(row.bounds for row in self.rows):
            notes.append("The bounds come from the reduction of the gap, and hold for every τ in their range.")
        title = "Limiting law of the number infected" + (" (exact)" if all(row.law for row in self.rows) else "")
        return [Table(title, headers, rows, name="law", notes=[*notes, *names.notes()]), *self._proof_tables()]

    def _proof_tables(self) -> list[Table]:
        tables = [] if self.gap_proved is None else [summary({"share of the gap proved": self.gap_proved})]
        if self.checks:
            tables.append(replace(verdict_table(self.checks), derived=True))
        return tables

    def _draw(self, figure: "Figure") -> None:
        """Draw each range as a stack of probabilities."""
        from matplotlib import colormaps
        from matplotlib.cm import ScalarMappable
        from matplotlib.colors import Normalize
        from matplotlib.patches import Patch
        from matplotlib.ticker import MaxNLocator

        axes, n = figure.subplots(), self.input["n"]
        colors = ScalarMappable(Normalize(1, n), colormaps["viridis"])
        # Past the last change of law there is nothing more to see.
        widest = min(1, 1.3 * float(self.rows[-1].lower)) or 1
        for row in sorted(self.rows, key=lambda row: row.lower == row.upper):  # Single points go on top.
            _draw_range(axes, row, colors, widest)
        axes.set(xlim=(0, widest), ylim=(0, 1), xlabel="immunity τ", ylabel="probability (exact), stacked")
        handles, title = [], None
        if n <= _MOST_IN_LEGEND:
            handles = [Patch(color=colors.to_rgba(size), label=str(size)) for size in range(n, 0, -1)]  # type: ignore[arg-type]
            title = "infected"
        else:
            figure.colorbar(colors, ax=axes, label="number infected", ticks=MaxNLocator(integer=True))
        if any(row.law is None for row in self.rows):
            handles.append(Patch(facecolor="white", edgecolor=GREY, hatch="///", label="unknown"))
        if handles:
            figure.legend(handles=handles, title=title, loc="outside right center")


def _source(row: Range) -> str:
    """Where a row's law comes from, in few words: "Theorem 9, reduction" for the two claims' full names."""
    short = row.source.replace("karmakar/theorem-", "Theorem ").replace("exactepi/gap-", "")
    return f"{short} (bounds)" if row.bounds else short


def _draw_range(axes: "Axes", row: Range, colors: "ScalarMappable", widest: float) -> None:
    """A law at one τ alone is a thin stack with an outline."""
    import numpy as np
    from matplotlib.collections import PolyCollection

    single = row.lower == row.upper
    margin, outline = (0.003 * widest, 0.4) if single else (0, 0)
    left, right = float(row.lower) - margin, float(row.upper or 1) + margin
    if row.law:
        levels = list(accumulate(map(float, row.law.values()), initial=0.0))
        bars = [[(left, y), (right, y), (right, top), (left, top)] for y, top in pairwise(levels)]
        fills = colors.to_rgba(np.array(list(row.law)))
        axes.add_collection(PolyCollection(bars, facecolors=fills, edgecolors="white", linewidths=outline))
    elif not single:
        axes.axvspan(left, right, facecolor="white", edgecolor=GREY, hatch="///", linewidth=0)
