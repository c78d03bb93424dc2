"""The result of recomputing saved results."""

from dataclasses import dataclass

from exactepi.output.tables import Table
from exactepi.results.base import Result, record


@dataclass(frozen=True)
class Changed:
    where: str
    saved: str
    recomputed: str


@dataclass(frozen=True)
class Rechecked:
    """`claim` is the file's name, and `about` its command. The verdict is "holds", "fails" or "undecided"."""

    claim: str
    verdict: str
    about: str
    differences: tuple[Changed, ...]
    note: str | None = None


@record
class Recheck(Result):
    checks: tuple[Rechecked, ...]

    @property
    def verdicts(self) -> dict[str, str]:
        return {check.claim: check.verdict for check in self.checks}

    def _tables(self) -> list[Table]:
        noted = any(check.note for check in self.checks)
        rows = [(c.claim, c.about, c.verdict, *[c.note] * noted) for c in self.checks]
        changes = [(c.claim, d.where, d.saved, d.recomputed) for c in self.checks for d in c.differences]
        tables = [Table("Saved results", ("file", "command", "verdict", *["note"] * noted), rows)]
        return tables + [Table("Differences", ("file", "where", "saved", "recomputed"), changes)] * bool(changes)
