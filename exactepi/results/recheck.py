"""The result of recomputing saved results."""

from dataclasses import dataclass

from exactepi.output.tables import Table
from exactepi.results.base import Result, record


@dataclass(frozen=True)
class Changed:
    """One difference: `where` in the result it is, and the `saved` and `recomputed` values as text."""

    where: str
    saved: str
    recomputed: str


@dataclass(frozen=True)
class Rechecked:
    """One file, checked.

    Attributes
    ----------
    claim : str
        The file's name.
    verdict : {"holds", "fails", "undecided"}
        It is undecided if the recomputation ran out of budget where the saved result had not.
    about : str
        Its command, or "certificate".
    differences : tuple of Changed
        The first 50.
    note : str or None
        What a certificate proves, or why it or the recomputation falls short.
    """

    claim: str
    verdict: str
    about: str
    differences: tuple[Changed, ...]
    note: str | None = None


@record
class Recheck(Result):
    """Saved results and certificates, checked.

    Attributes
    ----------
    checks : tuple of Rechecked
        One for each file.
    """

    checks: tuple[Rechecked, ...]

    @property
    def verdicts(self) -> dict[str, str]:
        """Each file's verdict, by its name.

        Examples
        --------
        >>> import exactepi
        >>> exactepi.check(exactepi.Process(n=3, a=0, tau="1/2").limit()).verdicts
        {'result 1': 'holds'}
        """
        return {check.claim: check.verdict for check in self.checks}

    def _tables(self) -> list[Table]:
        columns = 4 if any(check.note for check in self.checks) else 3
        rows = [(c.claim, c.about, c.verdict, c.note)[:columns] for c in self.checks]
        tables = [Table("Saved results", ("file", "command", "verdict", "note")[:columns], rows)]
        if changes := [(c.claim, d.where, d.saved, d.recomputed) for c in self.checks for d in c.differences]:
            tables.append(Table("Differences", ("file", "where", "saved", "recomputed"), changes))
        return tables
