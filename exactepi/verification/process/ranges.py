"""The theorems on the infected set, against laws proved for whole ranges of τ."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from enumeration.budget import Budget
from exactepi.output.cells import text
from exactepi.results.ranges import Range
from exactepi.results.report import Check, gravest
from exactepi.theory.karmakar.claims import CLAIMS, PrintedClaim, Subject, values
from exactepi.theory.karmakar.ranges import cells
from exactepi.values.intervals import Interval
from exactepi.values.quantities import Enclosure
from exactepi.verification.verdicts import equality, judge

Sizes = Mapping[int, Fraction]  # The probability of each number infected.
_UNKNOWN = Enclosure(Fraction(0), Fraction(1))


def compare_ranges(
    rows: tuple[Range, ...], n: int, a: Fraction, budget: Budget, claims: tuple[PrintedClaim, ...] = CLAIMS
) -> tuple[tuple[Range, ...], tuple[Check, ...]]:
    """The rows, each with its verdict; and each theorem's check over all of τ.

    The theorems cut τ into cells of their own. Where a row meets a cell both sides are constant, and are compared once.
    """
    verdicts: dict[int, list[str]] = defaultdict(list)
    by_claim: dict[str, list[Check]] = defaultdict(list)
    for cell in cells(n, a, budget.check, claims):
        claim = cell.claims.get(Subject.SET)
        if claim is None:
            continue
        is_point = cell.lower == cell.upper
        place = Interval(lower=cell.lower, upper=cell.upper, lower_closed=is_point, upper_closed=is_point)
        printed = values(claim.printed, Subject.SET, cell.point)
        corrected = values(claim.corrected, Subject.SET, cell.point) if claim.is_wrong_at(cell.point) else None
        for k, row in enumerate(rows):
            if row.overlaps(place):
                check = _check_row(row, claim, printed, corrected)
                by_claim[claim.name].append(check)
                verdicts[k].append(check.verdict)
    judged = tuple(replace(row, verdict=gravest(verdicts[k])) if verdicts[k] else row for k, row in enumerate(rows))
    return judged, tuple(map(_merged, by_claim.values()))


def _check_row(row: Range, claim: PrintedClaim, printed: Sizes, corrected: Sizes | None) -> Check:
    found = [
        equality(
            f"P({m} infected) for τ in {text(row)}",
            printed.get(m, Fraction(0)),
            row.law[m] if row.law else _UNKNOWN,
            Fraction(0),
            None if corrected is None else corrected.get(m, Fraction(0)),
        )
        for m in sorted({*printed, *(row.law or ())})
    ]
    why = claim.erratum.why if claim.erratum and corrected is not None else None
    return judge(claim.name, claim.subject.value, found, Fraction(0), why)


def _merged(checks: list[Check]) -> Check:
    """One theorem's checks as one, with the gravest verdict and every value once."""
    verdict = gravest(check.verdict for check in checks)
    worst = next(check for check in checks if check.verdict == verdict)
    return replace(worst, values=tuple(dict.fromkeys(value for check in checks for value in check.values)))
