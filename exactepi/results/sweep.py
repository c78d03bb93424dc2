"""The result of a sweep."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

from exactepi.output import words
from exactepi.output.charts import errors, kind_of
from exactepi.output.figures import BLUE, GREY, ORANGE, SKY
from exactepi.output.maps import heat_map, positions
from exactepi.output.tables import Row, Table
from exactepi.results.base import Result, record
from exactepi.results.report import VERDICTS, Comparison, gravest
from exactepi.values.errors import InputError
from exactepi.values.formulas import Formula
from exactepi.values.quantities import Quantity

if TYPE_CHECKING:
    from matplotlib.figure import Figure


_VERDICT_COLORS = {"holds": SKY, "erratum": ORANGE, "undecided": GREY, "fails": "black"}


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
    counts = Counter(verdict for cell in rows for verdict in (cell.verdicts or {}).values())
    return {verdict: counts[verdict] for verdict in reversed(VERDICTS)}


@record
class Sweep(Result):
    """One command over a grid of parameters.

    Attributes
    ----------
    rows : tuple of Cell
        One for each point of the grid, with its last parameter running fastest.
    verdicts : dict or None
        In a sweep of ``verify``, how often each verdict was given.
    disagreements : tuple of Disagreement, or None
        In a sweep of ``verify``, every verdict other than "holds".
    refused : str or None
        Says so, if some cells had bad input.

    Examples
    --------
    >>> import exactepi
    >>> exactepi.sweep("verify", {"n": [2, 3]}, a=1, tau="1/4").disagreements[0].parameters
    {'n': '2'}
    """

    rows: tuple[Cell, ...]
    verdicts: dict[str, int] | None = None
    disagreements: tuple[Disagreement, ...] | None = None
    refused: str | None = None

    def _verdicts(self) -> list[str]:
        return [verdict for verdict, count in (self.verdicts or {}).items() if count]

    def _tables(self) -> list[Table]:
        axes, judged = list(self.input["grid"]), self.verdicts is not None
        rows: list[Row] = []
        for cell in self.rows:
            entries: list[Row] = list((cell.verdicts or {} if judged else cell.values).items())
            rows += [[*cell.parameters.values(), *entry, cell.error] for entry in entries or [(None, None)]]
        headers = [*axes, *(("claim", "verdict") if judged else ("quantity", "value")), "error"]
        if not any(cell.error for cell in self.rows):
            headers, rows = headers[:-1], [row[:-1] for row in rows]
        tables = [Table("Cells" if judged else "", headers, rows)]
        if self.disagreements:
            rows = [
                [*d.parameters.values(), d.claim, d.verdict, *((v.name, v.printed, v.enumerated) if v else (None,) * 3)]
                for d in self.disagreements
                for v in d.values or [None]
            ]
            headers = [*axes, "claim", "verdict", "quantity", "printed", "enumerated"]
            tables.append(Table("Disagreements", headers, rows, derived=True))
        if self.verdicts is not None:
            tables.append(Table("Verdicts", ("verdict", "count"), list(self.verdicts.items()), derived=True))
        return tables

    def _draw(self, figure: "Figure") -> None:
        swept = [name for name, values in self.input["grid"].items() if len(values) > 1]
        if len(swept) not in (1, 2):
            raise InputError(f"a plot needs one or two swept parameters, and this sweep has {len(swept)}")
        if self.verdicts is not None and len(swept) == 2 and "quantities" not in self.input:
            self._draw_verdicts(figure, swept[1], swept[0])
        else:
            self._draw_first_number(figure, swept)

    def _draw_verdicts(self, figure: "Figure", x: str, y: str) -> None:
        from matplotlib.colors import ListedColormap
        from matplotlib.patches import Patch

        order, colors = list(_VERDICT_COLORS), ListedColormap(list(_VERDICT_COLORS.values()))
        ranks = [order.index(gravest(cell.verdicts.values())) if cell.verdicts else math.nan for cell in self.rows]
        heat_map(figure.subplots(), self.input["grid"], x, y, ranks, cmap=colors, vmin=-0.5, vmax=3.5)
        handles = [Patch(color=color, label=verdict) for verdict, color in _VERDICT_COLORS.items()]
        figure.legend(handles=handles, title="gravest verdict", loc="outside right center")

    def _draw_first_number(self, figure: "Figure", swept: list[str]) -> None:
        name = next((name for cell in self.rows for name in [*self.input.get("quantities", ()), *cell.values]), None)
        if name is None:
            raise InputError("this sweep has no number to plot")
        axes, grid = figure.subplots(), self.input["grid"]
        values = [_value(cell, name) for cell in self.rows]
        known = [value for value in values if value is not None]
        if len(swept) == 2:
            heights = [math.nan if value is None else float(value) for value in values]
            image = heat_map(axes, grid, swept[1], swept[0], heights, cmap="viridis")
            figure.colorbar(image, label=f"{words.axis(name)} ({kind_of(known, bars=False)})")
            return
        places = [
            x for x, value in zip(positions(axes.xaxis, grid[swept[0]]), values, strict=True) if value is not None
        ]
        axes.errorbar(places, [float(value) for value in known], errors(known), fmt="o", markersize=3.5, color=BLUE)
        axes.set(xlabel=words.axis(swept[0]), ylabel=f"{words.axis(name)} ({kind_of(known)})")


def _value(cell: Cell, name: str) -> Quantity | None:
    """An outcome that a law leaves out is impossible. A formula, such as an infinite time, has no place in a plot."""
    value = cell.values.get(name, Fraction(0) if name.startswith("P(") and not cell.error else None)
    return None if isinstance(value, Formula) else value
