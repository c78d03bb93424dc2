"""The result of recomputing the papers."""

from dataclasses import dataclass

from exactepi.output.tables import Table
from exactepi.results.base import Result, record


@dataclass(frozen=True)
class Finding:
    """`basis` is "exact" or "sampled": how far the answer can be trusted."""

    item: str
    claim: str
    reproduces: bool
    basis: str
    evidence: str


@record
class Reproduced(Result):
    findings: tuple[Finding, ...]
    files: tuple[str, ...]

    def _tables(self) -> list[Table]:
        tables = []
        for reproduces, title in (False, "Claims that do not reproduce"), (True, "Claims that reproduce"):
            if rows := [(f.item, f.claim, f.basis, f.evidence) for f in self.findings if f.reproduces == reproduces]:
                tables.append(Table(title, ("item", "claim", "basis", "evidence"), rows))
        return tables
