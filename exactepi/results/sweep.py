"""The result of a sweep."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from exactepi.output.charts import errors, kind_of
from exactepi.output.figures import BLUE, GREY, ORANGE, SKY
from exactepi.output.maps import heat_map, positions
from exactepi.output.tables import Table
from exactepi.results.base import Result, record
from exactepi.results.report import VERDICTS, Comparison, gravest
from exactepi.values.errors import InputError
from exactepi.values.quantities import Quantity

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Cell:
    """One point of the grid. A cell that failed has an `error`; one that ran out of budget may have values too."""

    parameters: dict[str, str]
    values: dict[str, Quantity]
    verdicts: dict[str, str] | None = None
    error: str | None = None


@dataclass(frozen=True)
class Disagreement:
    parameters: dict[str, str]
    claim: str
    verdict: str
    values: tuple[Comparison, ...]


def count_verdicts(rows: Iterable[Cell]) -> dict[str, int]:
    counts = Counter(verdict for cell in rows for verdict in (cell.verdicts or {}).values())
    return {verdict: counts[verdict] for verdict in reversed(VERDICTS)}


@record
class Sweep(Result):
    """A row for each point of the grid. A sweep of `verify` counts the verdicts, and lists every disagreement."""

    rows: tuple[Cell, ...]
    verdicts: dict[str, int] | None = None
    disagreements: tuple[Disagreement, ...] | None = None
    refused: str | None = None  # Says so, if some cells had bad input.

    def _verdicts(self) -> list[str]:
        return [verdict for verdict, count in (self.verdicts or {}).items() if count]

    def _tables(self) -> list[Table]:
        axes = list(self.input["grid"])
        judged, failed = self.verdicts is not None, any(cell.error for cell in self.rows)
        rows: list[list[Any]] = []
        for cell in self.rows:
            entries = (cell.verdicts if judged else cell.values) or {None: None}
            rows += [[*cell.parameters.values(), *entry, *[cell.error] * failed] for entry in entries.items()]
        headers = [*axes, *(("claim", "verdict") if judged else ("quantity", "value")), *["error"] * failed]
        tables = [Table("Cells" * judged, headers, rows)]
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
        from matplotlib.colors import ListedColormap
        from matplotlib.patches import Patch

        swept = [name for name, values in self.input["grid"].items() if len(values) > 1]
        if len(swept) not in (1, 2):
            raise InputError(f"a plot needs one or two swept parameters, and this sweep has {len(swept)}")
        axes = figure.subplots()
        if self.verdicts is not None and len(swept) == 2 and "quantities" not in self.input:
            ranks = [
                list(_VERDICT_COLORS).index(gravest(c.verdicts.values())) if c.verdicts else math.nan for c in self.rows
            ]
            heat_map(
                axes,
                self.input["grid"],
                swept[1],
                swept[0],
                ranks,
                cmap=ListedColormap(list(_VERDICT_COLORS.values())),
                vmin=-0.5,
                vmax=3.5,
            )
            handles = [Patch(color=color, label=verdict) for verdict, color in _VERDICT_COLORS.items()]
            figure.legend(handles=handles, title="gravest verdict", loc="outside right center")
            return
        name = next((name for cell in self.rows for name in [*self.input.get("quantities", ()), *cell.values]), None)
        if name is None:
            raise InputError("this sweep has no number to plot")
        values = [_value(cell, name) for cell in self.rows]
        known = [value for value in values if value is not None]
        if len(swept) == 2:
            image = heat_map(
                axes,
                self.input["grid"],
                swept[1],
                swept[0],
                [math.nan if v is None else float(v) for v in values],
                cmap="viridis",
            )
            figure.colorbar(image, label=f"{name} ({kind_of(known).replace(', 95% interval', '')})")
            return
        places = [
            x
            for x, value in zip(positions(axes.xaxis, self.input["grid"][swept[0]]), values, strict=True)
            if value is not None
        ]
        axes.errorbar(places, [float(value) for value in known], errors(known), fmt="o", markersize=3.5, color=BLUE)
        axes.set(xlabel=swept[0], ylabel=f"{name} ({kind_of(known)})")


_VERDICT_COLORS = {"holds": SKY, "erratum": ORANGE, "undecided": GREY, "fails": "black"}


def _value(cell: Cell, name: str) -> Quantity | None:
    # An outcome that a law leaves out is impossible.
    return cell.values.get(name, Fraction(0) if name.startswith("P(") and not cell.error else None)
