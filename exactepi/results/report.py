"""The verdicts on claims, for both models."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from exactepi.output.charts import draw_law
from exactepi.output.figures import BLUE, GREEN, ORANGE
from exactepi.output.tables import Table, law_numbers, law_table
from exactepi.results.base import Result, record
from exactepi.values.console import prints_anywhere
from exactepi.values.errors import InputError
from exactepi.values.formulas import Formula
from exactepi.values.laws import Law
from exactepi.values.quantities import Quantity

if TYPE_CHECKING:
    from matplotlib.figure import Figure


VERDICTS = ("fails", "undecided", "erratum", "holds")  # The gravest first.
NO_THEOREM = "No theorem applies to the limiting law here, of those in the paper."
_BOUNDS = {"=": None, "!=": "excluded", "<=": "upper", ">=": "lower", "<": "strict upper", ">": "strict lower"}


@prints_anywhere
@dataclass(frozen=True)
class Comparison:
    """One value of a claim, beside what enumeration finds.

    Attributes
    ----------
    name : str
        The quantity.
    printed : Fraction or Enclosure
        What the paper, or your own claim, says.
    enumerated : Fraction or Enclosure
        What the rules give. An infinite expected time is a `Formula`.
    agrees : bool or None
        None if an enclosure is too wide to tell.
    relation : str
        How `enumerated` should stand to `printed`: "=", "!=", "<=", ">=", "<" or ">".
    corrected : Fraction or Enclosure, optional
        What the statement says once its erratum is mended.
    slack : Fraction or Enclosure, optional
        The room that a bound leaves. It is negative where the bound is broken.

    Examples
    --------
    >>> import exactepi
    >>> row = exactepi.verify(exactepi.Process(n=5, a="0.35", tau="0.255"))["karmakar/theorem-7"].values[1]
    >>> row.name, row.printed, row.enumerated, row.agrees
    ('P(4 infected)', Fraction(6, 125), Fraction(2, 25), False)
    """

    name: str
    printed: Quantity
    enumerated: Quantity | Formula
    agrees: bool | None
    relation: str = "="
    corrected: Quantity | None = None
    slack: Quantity | None = None


@prints_anywhere
@dataclass(frozen=True)
class Check:
    """A claim and its verdict.

    Attributes
    ----------
    claim : str
        Its name.
    verdict : str
        "holds"; "erratum", if it is false as printed and the documented correction is true; "fails"; or "undecided".
    about : str
        Its subject, in a few words.
    values : tuple of Comparison
        The evidence.
    note : str, optional
        The erratum, or what limits the verdict.

    Examples
    --------
    >>> import exactepi
    >>> exactepi.verify(exactepi.Process(n=2, a=1, tau="1/2"))["karmakar/theorem-3"].note
    'At n = 2 the healthy agent needs one lucky draw, not two: 1/2 in place of 1/4.'
    """

    claim: str
    verdict: str
    about: str
    values: tuple[Comparison, ...]
    note: str | None = None


def verdict_table(checks: tuple[Check, ...]) -> Table:
    return Table("Verdicts", ("claim", "verdict", "about"), [(c.claim, c.verdict, c.about) for c in checks])


def gravest(verdicts: Iterable[str]) -> str:
    return min(verdicts, key=VERDICTS.index, default="holds")


@record
class Report(Result):
    """Each claim that applies, checked. ``report["karmakar/theorem-7"]`` is one `Check`.

    Attributes
    ----------
    checks : tuple of Check
        A claim whose hypotheses are not met has none.
    law : Law, optional
        For the process, the limiting law of the number infected, by enumeration.
    method : str, optional
        "reduction" if that law rests on the reduction of the gap, where enumeration alone is too rough.

    Examples
    --------
    >>> import exactepi
    >>> report = exactepi.verify(exactepi.Process(n=5, a="0.35", tau="0.255"))
    >>> report["karmakar/theorem-7"].verdict, report.law[4]
    ('erratum', Fraction(2, 25))
    """

    checks: tuple[Check, ...]
    law: Law | None = None
    method: str | None = None

    @property
    def verdicts(self) -> dict[str, str]:
        """The verdict on each claim, by its name.

        Examples
        --------
        >>> import exactepi
        >>> exactepi.verify(exactepi.Process(n=3, a=0, tau="1/2")).verdicts["karmakar/theorem-1"]
        'holds'
        """
        return {check.claim: check.verdict for check in self.checks}

    def __getitem__(self, claim: str) -> Check:
        return {check.claim: check for check in self.checks}[claim]

    def _numbers(self) -> dict[str, Quantity]:
        return law_numbers(self.law) if self.law else {}

    def _tables(self) -> list[Table]:
        values = [(check.claim, value) for check in self.checks for value in check.values]
        columns: dict[str, list[Quantity | Formula | str | None]] = {
            "claim": [claim for claim, _ in values],
            "quantity": [v.name for _, v in values],
            "bound": [_BOUNDS.get(v.relation, v.relation) for _, v in values],
            self._stated: [v.printed for _, v in values],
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
        if self.law:
            tables.append(law_table(f"Limiting law, by {self._source}", self.law))
        return tables or [verdict_table(())]

    @property
    def _source(self) -> str:
        if self.method:
            return "the reduction of the gap"
        # Notes are not saved in a text file or a paper, and this one should not be lost there.
        unclaimed = any(note.startswith("No theorem applies") for note in self.notes)
        return "enumeration (no theorem applies)" if unclaimed else "enumeration"

    @property
    def _stated(self) -> str:
        return "claimed" if "claims" in self.input else "printed"

    def _draw(self, figure: "Figure") -> None:
        if self.law is None:
            raise InputError(f"`{self.command}` has no plot")
        axes = figure.subplots()
        laws = (c for c in self.checks if 0 < len(c.values) <= 12 and c.values[0].name.endswith(" infected)"))
        check = next(laws, None)
        if check is None:
            draw_law(axes, self.law)
            return
        series = {"printed": ORANGE, "enumerated": BLUE, **({"corrected": GREEN} if check.verdict == "erratum" else {})}
        width = 0.8 / len(series)
        for k, (name, color) in enumerate(series.items()):
            x = [i + (k + 0.5) * width - 0.4 for i in range(len(check.values))]
            heights = [float(getattr(value, name)) for value in check.values]
            bars = axes.bar(x, heights, width, color=color, label=self._stated if name == "printed" else name)
            axes.bar_label(bars, fmt="%.3g", fontsize=7)
        names = [value.name for value in check.values]
        axes.set_xticks(range(len(names)), names, rotation=30 if len(names) > 6 else 0)
        axes.set_ylabel("probability")
        axes.set_title(f"{check.claim}: {check.verdict}", parse_math=False)
        figure.legend(loc="outside lower center", ncols=3)
