"""Results that both models give."""

from collections import Counter
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from exactepi.output.charts import draw_law
from exactepi.output.figures import BLUE, GREEN, ORANGE
from exactepi.output.tables import Table, law_numbers, law_table
from exactepi.results.base import Result, record
from exactepi.values.errors import InputError
from exactepi.values.laws import Law
from exactepi.values.quantities import Quantity

if TYPE_CHECKING:
    from matplotlib.figure import Figure


VERDICTS = ("fails", "undecided", "erratum", "holds")  # The gravest first.


@dataclass(frozen=True)
class Comparison:
    """One value of a claim. For a bound, `relation` is how `enumerated` should stand to `printed`, by `slack`."""

    name: str
    printed: Quantity
    enumerated: Quantity
    agrees: bool | None  # None if an enclosure is too wide to tell.
    relation: str = "="
    corrected: Quantity | None = None
    slack: Quantity | None = None


@dataclass(frozen=True)
class Check:
    """A claim and its verdict: "holds", "erratum", "fails" or "undecided"."""

    claim: str
    verdict: str
    about: str
    values: tuple[Comparison, ...]
    note: str | None = None


def verdict_table(checks: tuple[Check, ...]) -> Table:
    return Table("Verdicts", ("claim", "verdict", "about"), [(c.claim, c.verdict, c.about) for c in checks])


def gravest(verdicts: Any) -> str:
    counts = Counter(verdicts)
    return next((verdict for verdict in VERDICTS if counts[verdict]), "holds")


@record
class Report(Result):
    """Each claim that applies, checked. `report["karmakar/theorem-7"]` is one `Check`."""

    checks: tuple[Check, ...]
    law: Law | None = None

    @property
    def verdicts(self) -> dict[str, str]:
        return {check.claim: check.verdict for check in self.checks}

    def __getitem__(self, claim: str) -> Check:
        return {check.claim: check for check in self.checks}[claim]

    def _numbers(self) -> dict[str, Any]:
        return law_numbers(self.law) if self.law else {}

    def _tables(self) -> list[Table]:
        values = [(check.claim, value) for check in self.checks for value in check.values]
        columns: dict[str, list[Any]] = {
            "claim": [claim for claim, _ in values],
            "quantity": [v.name for _, v in values],
            "bound": [{"=": None, "<=": "upper", ">=": "lower"}[v.relation] for _, v in values],
            "printed": [v.printed for _, v in values],
            "enumerated": [v.enumerated for _, v in values],
            "corrected": [v.corrected for _, v in values],
            "slack": [v.slack for _, v in values],
            "agrees": [{True: "yes", False: "NO", None: "unknown"}[v.agrees] for _, v in values],
        }
        columns = {name: cells for name, cells in columns.items() if any(cell is not None for cell in cells)}
        tables = [verdict_table(self.checks)] if self.checks else []
        if values:
            tables.append(Table("Side by side", list(columns), list(zip(*columns.values(), strict=True))))
        if remarks := [(check.claim, check.note) for check in self.checks if check.note]:
            tables.append(Table("Remarks", ("claim", "remark"), remarks))
        # A report with a law has no other note than this one, which a file or a paper should not lose.
        title = "Limiting law, by enumeration" + " (no theorem applies)" * bool(self.notes)
        return tables + ([law_table(title, self.law)] if self.law else [])

    def _draw(self, figure: "Figure") -> None:
        if self.law is None:
            raise InputError(f"`{self.command}` has no plot")
        axes = figure.subplots()
        check = next((c for c in self.checks if c.values[0].name.endswith(" infected)") and len(c.values) <= 12), None)
        if check is None:
            draw_law(axes, self.law)
            return
        series = {"printed": ORANGE, "enumerated": BLUE, **({"corrected": GREEN} if check.verdict == "erratum" else {})}
        width = 0.8 / len(series)
        for k, (name, color) in enumerate(series.items()):
            x = [i + (k + 0.5) * width - 0.4 for i in range(len(check.values))]
            bars = axes.bar(x, [float(getattr(value, name)) for value in check.values], width, color=color, label=name)
            axes.bar_label(bars, fmt="%.3g", fontsize=7)
        axes.set_xticks(
            range(len(check.values)), [value.name for value in check.values], rotation=30 * (len(check.values) > 6)
        )
        axes.set(ylabel="probability", title=f"{check.claim}: {check.verdict}")
        figure.legend(loc="outside lower center", ncols=3)
