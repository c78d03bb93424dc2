"""The result of recomputing the papers."""

from dataclasses import dataclass

from exactepi.output.tables import Table
from exactepi.results.base import Result, record
from exactepi.values.console import prints_anywhere


@prints_anywhere
@dataclass(frozen=True)
class Finding:
    """One claim of a paper, held against the recomputed values.

    Attributes
    ----------
    item : str
        The table or figure.
    claim, evidence : str
        What the paper says, and what was found.
    reproduces : bool
    basis : {"exact", "sampled"}
        How far the answer can be trusted.

    Examples
    --------
    >>> import exactepi
    >>> exactepi.reproduce("karmakar/table-2").findings[0].basis
    'exact'
    """

    item: str
    claim: str
    reproduces: bool
    basis: str
    evidence: str


@record
class Reproduced(Result):
    """What `exactepi.reproduce` returns.

    Attributes
    ----------
    findings : tuple of Finding
    files : tuple of str
        The names of the files that belong to the items.

    Examples
    --------
    >>> import exactepi
    >>> exactepi.reproduce("karmakar/table-2").files
    ('karmakar-table-2.csv', 'karmakar-table-2.md', 'karmakar-table-2.tex')
    """

    findings: tuple[Finding, ...]
    files: tuple[str, ...]

    def _tables(self) -> list[Table]:
        tables = []
        for reproduces, title in (False, "Claims that do not reproduce"), (True, "Claims that reproduce"):
            if rows := [(f.item, f.claim, f.basis, f.evidence) for f in self.findings if f.reproduces == reproduces]:
                tables.append(Table(title, ("item", "claim", "basis", "evidence"), rows))
        return tables

    def _all_tables(self) -> list[Table]:
        rows = [(f.item, f.claim, f.reproduces, f.basis, f.evidence) for f in self.findings]
        return [
            *self._tables(),
            Table("All claims", ("item", "claim", "reproduces", "basis", "evidence"), rows, main=True),
        ]
