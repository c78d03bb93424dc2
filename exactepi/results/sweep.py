"""The result of a sweep."""

from dataclasses import dataclass
from typing import Any

from exactepi.quantities import Quantity
from exactepi.results.base import Result, Table, record
from exactepi.results.common import Comparison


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
