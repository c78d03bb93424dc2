"""The verdicts on claims, for both models."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

from exactepi.output.cells import Cell, Plain, Sentence
from exactepi.output.charts import draw_law
from exactepi.output.figures import BLUE, GREEN, ORANGE
from exactepi.output.tables import Table, law_numbers, law_table
from exactepi.results.base import Result, record
from exactepi.results.statement_titles import stating
from exactepi.values.console import prints_anywhere
from exactepi.values.errors import InputError
from exactepi.values.formulas import Formula
from exactepi.values.laws import Law
from exactepi.values.quantities import Quantity, between, span

if TYPE_CHECKING:
    from matplotlib.figure import Figure


VERDICTS = ("fails", "undecided", "erratum", "holds")  # The gravest first.
NO_THEOREM = "No theorem applies to the limiting law here, of those in the paper."
_SIDE_BY_SIDE = "Each claim beside the enumeration"
_BOUNDS = {"=": None, "!=": "excluded", "<=": "upper", ">=": "lower", "<": "strict upper", ">": "strict lower"}
_DENIALS = {"=": "not", "<=": "not at most", ">=": "not at least", "<": "not below", ">": "not above"}
_SIGNS = {"<=": "≤", ">=": "≥", "!=": "≠"}
_RELATION = re.compile("[=<>≤≥≠]")
# The statements that give the limiting law of the process. Where none of them applies, the report says so.
_OF_THE_LAW = {*(f"karmakar/theorem-{number}" for number in range(1, 13)), "exactepi/certain-extinction"}
# Two values that agree to about this share look alike when printed, so their difference is given too.
_ALIKE = Fraction(1, 10**4)
# A plot sets out a claim's values as bars if there are at most so many, and slants their names past half as many.
_MOST_BARS = 12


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
    """The table of each claim, its verdict and its subject."""
    rows = [(check.claim, check.verdict, check.about) for check in checks]
    return Table("Verdicts", ("claim", "verdict", "about"), rows, caption="The verdict on each claim")


def remark_tables(checks: tuple[Check, ...]) -> list[Table]:
    """The table of the checks' notes, if any has one."""
    rows = [(check.claim, check.note) for check in checks if check.note]
    return [Table("Remarks", ("claim", "remark"), rows, caption="Remarks on the verdicts")] if rows else []


def gravest(verdicts: Iterable[str]) -> str:
    """The verdict that most needs attention, or "holds" if there is none."""
    return min(verdicts, key=VERDICTS.index, default="holds")


def names_with(checks: Sequence[Check], *verdicts: str) -> list[str]:
    """The names of the claims that have one of these verdicts."""
    return [check.claim for check in checks if check.verdict in verdicts]


def right_value(value: Comparison) -> list[Cell]:
    """The clause that sets the true value against the stated one: "P(4 infected) is 2/25, not 6/125"."""
    found = value.enumerated
    true = found if isinstance(found, Formula) else Plain(found)
    clause: list[Cell]
    if _RELATION.search(value.name):  # A comparison in a user's claim goes by its whole text.
        clause = [value.name, " would need ", true, f" {_SIGNS.get(value.relation, value.relation)} "]
    else:
        clause = [value.name, " is ", true, f", {_DENIALS[value.relation]} "]
    clause.append(Plain(value.printed))
    if not isinstance(found, Formula):
        (low, high), (least, most) = span(found), span(value.printed)
        distance = max(low - most, least - high)
        if 0 < distance < _ALIKE * abs(high):
            clause += [" (they differ by ", Plain(between(distance, max(high - least, most - low))), ")"]
    return clause


def _what_is_wrong(wrong: Sequence[Check]) -> list[Cell]:
    """Sentences on the claims that are wrong, with the true value for the gravest."""
    first, *others = sorted(wrong, key=lambda check: VERDICTS.index(check.verdict))
    parts: list[Cell] = [stating([first.claim], "is wrong here", "")]
    if value := next((value for value in first.values if value.agrees is False), None):
        parts += [": ", *right_value(value)]
    parts.append(".")
    if others:
        parts.append(f" {stating([check.claim for check in others], 'is', 'are')} wrong too.")
    return parts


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

    def _finding(self) -> Sentence:
        wrong = [check for check in self.checks if check.verdict in ("fails", "erratum")]
        sentences = []
        if undecided := names_with(self.checks, "undecided"):
            sentences.append(f"{stating(undecided, 'is', 'are')} undecided.")
        if right := names_with(self.checks, "holds"):
            sentences.append(f"{stating(right, 'holds', 'hold')}{'' if wrong else ' here'}.")
        if self._has_no_theorem:
            sentences.insert(0, "The paper has no theorem for the limiting law here.")
        elif not self.checks:
            sentences.append("No claim applies here.")
        if wrong:
            return [*_what_is_wrong(wrong), *(f" {sentence}" for sentence in sentences)]
        return [" ".join(sentences)]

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
            rows = list(zip(*columns.values(), strict=True))
            tables.append(Table("Side by side", list(columns), rows, name="values", caption=_SIDE_BY_SIDE))
        tables += remark_tables(self.checks)
        if self.law:
            tables.append(law_table(f"Limiting law, by {self._source}", self.law))
        return tables or [verdict_table(())]

    @property
    def _source(self) -> str:
        if self.method:
            return "the reduction of the gap"
        return "enumeration (no theorem applies)" if self._has_no_theorem else "enumeration"

    @property
    def _has_no_theorem(self) -> bool:
        """Whether the papers' claims on the process were judged, and none of those that apply gives the law."""
        return self.law is not None and "claims" not in self.input and _OF_THE_LAW.isdisjoint(self.verdicts)

    @property
    def _stated(self) -> str:
        return "claimed" if "claims" in self.input else "printed"

    def _draw(self, figure: "Figure") -> None:
        if self.law is None:
            raise InputError(f"`{self.command}` has no plot")
        axes = figure.subplots()
        laws = (c for c in self.checks if 0 < len(c.values) <= _MOST_BARS and c.values[0].name.endswith(" infected)"))
        check = next(laws, None)
        if check is None:
            draw_law(axes, self.law)
            return
        series = {"printed": ORANGE, "enumerated": BLUE, **({"corrected": GREEN} if check.verdict == "erratum" else {})}
        group = 0.8  # The width of one value's bars together, where values are 1 apart.
        width = group / len(series)
        for k, (name, color) in enumerate(series.items()):
            x = [i + (k + 0.5) * width - group / 2 for i in range(len(check.values))]
            heights = [float(getattr(value, name)) for value in check.values]
            bars = axes.bar(x, heights, width, color=color, label=self._stated if name == "printed" else name)
            axes.bar_label(bars, fmt="%.3g", fontsize=7)
        names = [value.name for value in check.values]
        axes.set_xticks(range(len(names)), names, rotation=30 if len(names) > _MOST_BARS // 2 else 0)
        axes.set_ylabel("probability")
        axes.set_title(f"{check.claim}: {check.verdict}", parse_math=False)
        figure.legend(loc="outside lower center", ncols=3)
