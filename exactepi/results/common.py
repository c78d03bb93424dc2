"""Results that both models give."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exactepi.formulas import Algebraic
from exactepi.labels import ByLabel, Label
from exactepi.laws import Law
from exactepi.quantities import Quantity
from exactepi.results.base import Result, Table, law_numbers, law_table, record

VERDICTS = ("fails", "undecided", "erratum", "holds")  # The gravest first.


@dataclass(frozen=True, kw_only=True)
class Interval:
    """A range of a parameter, with exact ends. An `upper` of None is infinity."""

    lower: Fraction | Algebraic
    upper: Fraction | Algebraic | None
    lower_closed: bool
    upper_closed: bool

    def __contains__(self, value: Fraction) -> bool:
        above = _sign(value, self.lower)
        below = 1 if self.upper is None else -_sign(value, self.upper)
        return above > -self.lower_closed and below > -self.upper_closed

    def overlaps(self, other: "Interval") -> bool:
        return not self._precedes(other) and not other._precedes(self)

    def _precedes(self, other: "Interval") -> bool:
        return self.upper is not None and _sign(self.upper, other.lower) < (
            not self.upper_closed or not other.lower_closed
        )


def _sign(value: Fraction | Algebraic, end: Fraction | Algebraic) -> int:
    """The sign of value − end."""
    if isinstance(value, Algebraic):
        if isinstance(end, Fraction):
            return -_sign(end, value)
        if value.polynomial == end.polynomial and value.lower < end.upper and end.lower < value.upper:
            return 0
        lower, upper = value.lower, value.upper
        while _sign(lower, end) != _sign(upper, end):  # Two distinct numbers part in the end.
            middle = (lower + upper) / 2
            lower, upper = (middle, upper) if _sign(middle, value) < 0 else (lower, middle)
        return _sign(lower, end)
    if isinstance(end, Fraction):
        return (value > end) - (value < end)
    if not end.lower < value < end.upper:
        return 1 if value >= end.upper else -1
    here, below = (sum(c * x**k for k, c in enumerate(reversed(end.polynomial))) for x in (value, end.lower))
    return -1 if (here > 0) == (below > 0) else 1


@record
class Distribution(Result, Mapping[Any, Quantity]):
    """A law, which it also acts as, and each agent's probability of being infected."""

    law: Law
    method: str
    mean: Quantity | None = None  # Of a size or a sum of actions.
    infection: ByLabel[Quantity]

    def __getitem__(self, outcome: Any) -> Quantity:
        return self.law[outcome]

    def __contains__(self, outcome: object) -> bool:
        return outcome in self.law

    def __iter__(self) -> Iterator[Any]:
        return iter(self.law)

    def __len__(self) -> int:
        return len(self.law)

    def __eq__(self, other: object) -> bool:
        return Result.__eq__(self, other) if isinstance(other, Result) else self.law == other

    def _numbers(self) -> dict[str, Any]:
        return super()._numbers() | law_numbers(self.law)

    def _tables(self) -> list[Table]:
        given = self.input
        time = next((f"{given[unit]:,} {unit}" for unit in ("epochs", "steps") if unit in given), None)
        title = f"Law after {time}" if time else "Limiting law"
        tables = [law_table(f"{title}, by {self.method}", self.law)]
        if self.mean is not None:
            tables.append(Table("", ("mean",), [(self.mean,)], derived=True))
        # In the paper's own case each agent's probability follows from the law at a glance.
        if (
            "n" not in given
            or len(given["infected"]) > 1
            or any(isinstance(given.get(k), Mapping) for k in ("a", "tau"))
        ):
            rows = [(str(label), p) for label, p in self.infection.items()]
            tables.append(Table("Each agent", ("agent", "infection"), rows))
        return tables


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


@record
class NetworkSummary(Result):
    """What was read, and how."""

    nodes: int
    edges: int
    labels: tuple[Label, ...]
    isolated: int
    weighted: bool

    def _tables(self) -> list[Table]:
        labels = ", ".join(map(str, self.labels[:12])) + ", …" * (self.nodes > 12)
        row = (self.nodes, self.edges, self.isolated, "yes" if self.weighted else "no", labels)
        return [Table("Network", ("nodes", "edges", "isolated", "weighted", "labels"), [row])]
