"""The ranges of τ, each with its law."""

from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING

from exactepi.output.cells import Plain
from exactepi.output.figures import GREY
from exactepi.output.tables import Table
from exactepi.results.base import Result, record
from exactepi.results.report import Check, verdict_table
from exactepi.values.intervals import Interval
from exactepi.values.laws import Law
from exactepi.values.numbers import Numeric, within
from exactepi.values.quantities import Quantity

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, kw_only=True)
class Range(Interval):
    """A range of τ with one limiting law of the number infected, or None if that is unknown."""

    law: Law | None
    source: str
    verdict: str | None = None  # In a proof, the gravest on the theorems that apply here.


@record
class RangeTable(Result):
    """The ranges of τ. A proof adds the share of the gap's length proved, and the theorems' verdicts."""

    rows: tuple[Range, ...]
    gap_proved: Quantity | None = None
    checks: tuple[Check, ...] | None = None

    def at(self, tau: Numeric) -> Range:
        """The row that holds this τ."""
        value = within(tau, "tau", "(0, 1]")
        return next(row for row in self.rows if value in row)

    def _tables(self) -> list[Table]:
        sizes = range(1, self.input["n"] + 1)
        judged = any(row.verdict for row in self.rows)
        rows = [(r, *(r.law and Plain(r.law[m]) for m in sizes), r.source, *[r.verdict] * judged) for r in self.rows]
        headers = ("τ", *(f"P({m})" for m in sizes), "source", *["theorem"] * judged)
        tables = [Table("Limiting law of the number infected (exact)", headers, rows)]
        if self.gap_proved is not None:
            tables.append(Table("", ("share of the gap proved",), [(self.gap_proved,)], derived=True))
        return tables + ([replace(verdict_table(self.checks), derived=True)] if self.checks else [])

    def _draw(self, figure: "Figure") -> None:
        """Each range is a stack of probabilities. A law at one τ alone is a thin outlined stack."""
        import numpy as np
        from matplotlib import colormaps
        from matplotlib.cm import ScalarMappable
        from matplotlib.collections import PolyCollection
        from matplotlib.colors import Normalize
        from matplotlib.patches import Patch

        axes, n = figure.subplots(), self.input["n"]
        colors = ScalarMappable(Normalize(1, n), colormaps["viridis"])
        # Past the last change of law there is nothing more to see.
        widest = min(1, 1.3 * float(self.rows[-1].lower)) or 1
        for row in sorted(self.rows, key=lambda row: row.lower == row.upper):
            single = row.lower == row.upper
            left, right = float(row.lower) - 0.003 * widest * single, float(row.upper or 1) + 0.003 * widest * single
            if row.law:
                levels = list(accumulate(map(float, row.law.values()), initial=0.0))
                bars = [[(left, y), (right, y), (right, top), (left, top)] for y, top in pairwise(levels)]
                fills = colors.to_rgba(np.array(list(row.law)))
                axes.add_collection(PolyCollection(bars, facecolors=fills, edgecolors="white", linewidths=0.4 * single))
            elif not single:
                axes.axvspan(left, right, facecolor="white", edgecolor=GREY, hatch="///", linewidth=0)
        axes.set(xlim=(0, widest), ylim=(0, 1), xlabel="immunity τ", ylabel="probability (exact), stacked")
        handles = [Patch(color=colors.to_rgba(size), label=str(size)) for size in range(n, 0, -1) if n <= 12]  # type: ignore[arg-type]
        if n > 12:
            figure.colorbar(colors, ax=axes, label="number infected")
        if any(row.law is None for row in self.rows):
            handles.append(Patch(facecolor="white", edgecolor=GREY, hatch="///", label="unknown"))
        if handles:
            figure.legend(handles=handles, title="infected" if n <= 12 else None, loc="outside right center")
