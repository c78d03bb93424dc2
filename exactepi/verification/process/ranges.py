"""The theorems on the infected set, against laws proved for whole ranges of τ."""

from collections import defaultdict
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

_UNKNOWN = Enclosure(Fraction(0), Fraction(1))


def compare_ranges(
    rows: tuple[Range, ...], n: int, a: Fraction, budget: Budget, claims: tuple[PrintedClaim, ...] = CLAIMS
) -> tuple[tuple[Range, ...], tuple[Check, ...]]:
    """Each row with its verdict, and each theorem's over all of τ. Both sides are constant where a row meets a cell."""
    verdicts: dict[int, list[str]] = defaultdict(list)
    by_claim: dict[str, list[Check]] = defaultdict(list)
    for cell in cells(n, a, budget.check, claims):
        if not (claim := cell.claims.get(Subject.SET)):
            continue
        wrong, closed = claim.is_wrong_at(cell.point), cell.lower == cell.upper
        printed, corrected = (values(pieces, Subject.SET, cell.point) for pieces in (claim.printed, claim.corrected))
        place = Interval(lower=cell.lower, upper=cell.upper, lower_closed=closed, upper_closed=closed)
        for k, row in enumerate(rows):
            if row.overlaps(place):
                found = [
                    equality(
                        f"P({m} infected) for τ in {text(row)}",
                        printed.get(m, Fraction(0)),
                        row.law[m] if row.law else _UNKNOWN,
                        Fraction(0),
                        corrected.get(m, Fraction(0)) if wrong else None,
                    )
                    for m in sorted({*printed, *(row.law or ())})
                ]
                why = claim.erratum.why if claim.erratum and wrong else None
                by_claim[claim.name].append(check := judge(claim.name, claim.subject.value, found, Fraction(0), why))
                verdicts[k].append(check.verdict)
    checks = []
    for parts in by_claim.values():
        worst = next(check for check in parts if check.verdict == gravest(part.verdict for part in parts))
        checks.append(replace(worst, values=tuple(dict.fromkeys(value for check in parts for value in check.values))))
    return tuple(
        replace(row, verdict=gravest(verdicts[k])) if verdicts[k] else row for k, row in enumerate(rows)
    ), tuple(checks)
