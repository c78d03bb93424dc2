"""The judge of every claim, the papers' and users' alike. Only exact numbers and proved bounds take part."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from enumeration.budget import OutOfBudget
from exactepi.results.report import Check, Comparison
from exactepi.theory.language.evaluation import every
from exactepi.theory.language.reals import allows
from exactepi.theory.properties import Case, PrintedStatement, Property
from exactepi.values.formulas import Formula
from exactepi.values.quantities import Quantity, between, span

_ZERO = Fraction(0)
_ROUGH = "Enumeration gives an enclosure, which agrees to within the tolerance."
_NOT_REACHED = "Not reached"
_NO_ERRATUM = "An erratum is recorded here, and enumeration refutes its correction."


def compare(
    name: str,
    enumerated: Quantity,
    relation: str,
    printed: Quantity,
    tolerance: Fraction,
    corrected: Quantity | None = None,
    gap: Quantity | None = None,
) -> Comparison:
    """Whether `enumerated` stands in the relation to `printed`.

    `gap` is the one less the other, if that is known better than their bounds show.
    """
    lower, upper = _gap(enumerated, printed) if gap is None else span(gap)
    slack = {"<": between(-upper, -lower), ">": between(lower, upper)}.get(relation[0])
    agrees = _agrees(relation, lower, upper, printed, tolerance)
    return Comparison(name, printed, enumerated, agrees, relation, corrected, slack)


def equality(
    name: str, printed: Quantity, enumerated: Quantity, tolerance: Fraction, corrected: Quantity | None = None
) -> Comparison:
    return compare(name, enumerated, "=", printed, tolerance, corrected)


def judge(
    claim: str, about: str, values: Iterable[Comparison], tolerance: Fraction, erratum: str | None = None
) -> Check:
    """The claim that all the values agree. `erratum` describes the documented error, if one covers this case."""
    values = tuple(values)
    printed = every(value.agrees for value in values) if values else None
    # Where a correction changes a value, the printed one cannot hold, however wide an enclosure lets both pass.
    disputed = erratum and any(v.relation == "=" and v.corrected not in (None, v.printed) for v in values)
    if not erratum or (printed is not False and not disputed):
        return conclude(claim, about, values, printed)
    corrected = every(_correction_agrees(value, tolerance) for value in values)
    if corrected is False:
        return Check(claim, "fails", about, values, _NO_ERRATUM)
    if corrected and printed is False:
        return Check(claim, "erratum", about, values, erratum)
    return Check(claim, "undecided", about, values)


def conclude(claim: str, about: str, values: tuple[Comparison, ...], truth: bool | None) -> Check:
    """The verdict on a claim that is proved true, proved false, or neither."""
    if not truth:
        return Check(claim, "undecided" if truth is None else "fails", about, values)
    rough = any(v.relation == "=" and v.agrees and not isinstance(v.enumerated, Fraction) for v in values)
    return Check(claim, "holds", about, values, _ROUGH if rough else None)


def tally(claims: Iterable[Property[Case]], cases: Sequence[tuple[Case, str]], scope: str) -> Iterator[Check]:
    """Count the cases that break each property. One whose premise no case meets gets no verdict."""
    for claim in claims:
        if not (met := [(case, where) for case, where in cases if claim.premise(case)]):
            continue
        broken = [where for case, where in met if not claim.conclusion(case)]
        rows = [equality(f"exceptions among {len(met):,} ({scope})", _ZERO, Fraction(len(broken)), _ZERO)]
        if broken and claim.corrected:
            left = sum(not claim.corrected(case) for case, _ in met)
            rows.append(equality("exceptions once corrected", _ZERO, Fraction(left), _ZERO, corrected=_ZERO))
        check = judge(claim.name, claim.about, rows, _ZERO, claim.erratum)
        yield replace(check, note=f"{check.note or ''} An exception: {broken[0]}".lstrip()) if broken else check


def attempted(claims: Sequence[PrintedStatement], work: Callable[[], Iterable[Check]]) -> list[Check]:
    """The checks of these claims, which are undecided if the budget ends first."""
    try:
        return list(work()) if claims else []
    except OutOfBudget as reason:
        return [Check(claim.name, "undecided", claim.about, (), f"{_NOT_REACHED}: {reason}.") for claim in claims]


def not_computed(claim: str, about: str, reason: Exception) -> Check:
    return Check(claim, "undecided", about, (), f"Not computed: {reason}.")


def unfinished(checks: Iterable[Check]) -> str | None:
    """A report's `shortfall`, if `attempted` gave up on a claim."""
    left = next((check for check in checks if (check.note or "").startswith(_NOT_REACHED)), None)
    return f"{left.claim} was not reached; try a larger --timeout" if left else None


def _correction_agrees(value: Comparison, tolerance: Fraction) -> bool | None:
    if value.corrected is None:
        return True
    assert not isinstance(value.enumerated, Formula)
    return _agrees(value.relation, *_gap(value.enumerated, value.corrected), value.corrected, tolerance)


def _gap(found: Quantity, claimed: Quantity) -> tuple[Fraction, Fraction]:
    (a, b), (c, d) = span(found), span(claimed)
    return a - d, b - c


def _agrees(relation: str, lower: Fraction, upper: Fraction, claimed: Quantity, tolerance: Fraction) -> bool | None:
    """Bounds cannot prove an equality, and a narrow enclosure is taken to confirm one.

    It must be within the tolerance, and whatever that is, narrower than half the value (than 1/2, if the value is 0).
    Otherwise a run that had found nothing would confirm anything.
    """
    proved = allows(relation, lower, upper)
    if proved is not None or relation != "=":
        return proved
    size, width = max(map(abs, span(claimed))), upper - lower
    return True if width <= tolerance * max(size, Fraction(1)) and width < (size or Fraction(1)) / 2 else None
