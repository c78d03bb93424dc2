"""Results for the best-response process."""

from dataclasses import dataclass, replace

from exactepi.formulas import Formula
from exactepi.labels import ByLabel, Label
from exactepi.laws import Law
from exactepi.quantities import Quantity
from exactepi.results.base import Plain, Result, Table, label_set, law_table, record
from exactepi.results.common import Check, Interval, verdict_table


@record
class Thresholds(Result):
    """Those defined in this regime; the others are None. With no point given, each is its formula."""

    regime: str | None = None
    alpha: Quantity | Formula | None = None
    beta: Quantity | Formula | None = None
    alpha_hat: Quantity | Formula | None = None
    beta_hat: Quantity | Formula | None = None
    alpha_tilde: Quantity | Formula | None = None
    alpha_bar: Quantity | Formula | None = None
    beta_tilde: Quantity | Formula | None = None
    beta_bar: Quantity | Formula | None = None
    eta: Quantity | Formula | None = None
    eta_corrected: Quantity | Formula | None = None
    formulas: dict[str, Formula] | None = None

    def _tables(self) -> list[Table]:
        tables = [self._numbers_table(f"Thresholds in the regime {self.regime}")] if self.regime else []
        return tables + (
            [Table("Formulas", ("quantity", "formula"), [*self.formulas.items()])] if self.formulas else []
        )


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

    def at(self, tau: object) -> Range:
        """The row that holds this τ."""
        from exactepi.numbers import within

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


@dataclass(frozen=True)
class Epoch:
    """S_t, and who moved to reach it."""

    epoch: int
    mover: Label | None
    infected: tuple[Label, ...]
    actions: ByLabel[Quantity]
    exposures: ByLabel[Quantity]


@record
class Trace(Result):
    states: tuple[Epoch, ...]

    def _tables(self) -> list[Table]:
        headers = ["epoch", "mover", "infected", *(f"a({label})" for label in self.states[0].actions)]
        rows = [
            (
                s.epoch,
                s.mover if s.mover is None else str(s.mover),
                label_set(s.infected),
                *map(Plain, s.actions.values()),
            )
            for s in self.states
        ]
        return [Table("States", headers, rows)]


@record
class Nash(Result):
    actions: ByLabel[Quantity]

    def _tables(self) -> list[Table]:
        return [Table("Nash equilibrium", ("agent", "action"), [(str(k), x) for k, x in self.actions.items()])]


@record
class Extinction(Result):
    """The first t at which nobody is infected in S_t."""

    law: Law
    expected_time: Quantity

    def _tables(self) -> list[Table]:
        return [law_table("Time of extinction", self.law), self._numbers_table("Mean")]
