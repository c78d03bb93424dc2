"""The judge of every claim, the papers' and users' alike. Only exact numbers and proved bounds take part."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from enumeration.budget import OutOfBudget
from exactepi.results.report import Check, Comparison
from exactepi.theory.language.evaluation import every
from exactepi.theory.properties import Case, PrintedStatement, Property
from exactepi.values import interval_arithmetic as intervals
from exactepi.values.formulas import Formula
from exactepi.values.quantities import Quantity, between, span

_ZERO, _ONE = Fraction(0), Fraction(1)
_ROUGH = "Enumeration gives an enclosure, which agrees to within the tolerance."
_NO_ERRATUM = "An erratum is recorded here, and enumeration refutes its correction."


class _NotReached(str):
    """The note on a claim that the budget ended before. Its type tells `unfinished` so, whatever its words are."""


def compare(
    name: str,
    enumerated: Quantity,
    relation: str,
    printed: Quantity,
    tolerance: Fraction,
    corrected: Quantity | None = None,
    gap: Quantity | None = None,
) -> Comparison:
    """Return the row that says whether `enumerated` stands in the relation to `printed`.

    `gap` is the one less the other, if that is known better than their bounds show.
    """
    lower, upper = intervals.subtract(span(enumerated), span(printed)) if gap is None else span(gap)
    if gap is None and isinstance(enumerated, Fraction):
        tolerance = _ZERO  # It is for an enclosed enumeration, and never for the statement's side.
    slack = {"<": between(-upper, -lower), ">": between(lower, upper)}.get(relation[0])
    agrees = _agrees(relation, printed, (lower, upper), tolerance)
    return Comparison(name, printed, enumerated, agrees, relation, corrected, slack)


def equality(
    name: str, printed: Quantity, enumerated: Quantity, tolerance: Fraction, corrected: Quantity | None = None
) -> Comparison:
    """Return the row that says whether `enumerated` equals `printed`."""
    return compare(name, enumerated, "=", printed, tolerance, corrected)


def judge(
    claim: str, about: str, values: Iterable[Comparison], tolerance: Fraction, erratum: str | None = None
) -> Check:
    """Return the verdict on the claim that all the values agree. `erratum` describes the error recorded here."""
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
    """Return the verdict on a claim that is proved true, proved false, or neither."""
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
    """Return the checks of these claims, which are undecided if the budget ends first."""
    try:
        return list(work()) if claims else []
    except OutOfBudget as reason:
        note = _NotReached(f"Not reached: {reason}.")
        return [Check(claim.name, "undecided", claim.about, (), note) for claim in claims]


def not_computed(claim: str, about: str, reason: Exception) -> Check:
    """Return the verdict on a claim that needs a value which could not be found."""
    return Check(claim, "undecided", about, (), f"Not computed: {reason}.")


def unfinished(checks: Iterable[Check]) -> str | None:
    """Return a report's `shortfall`, if `attempted` gave up on a claim."""
    left = next((check for check in checks if isinstance(check.note, _NotReached)), None)
    return f"{left.claim} was not reached; try a larger --timeout" if left else None


def is_informative(found: Quantity, tolerance: Fraction) -> bool:
    """Return whether an enclosure is narrow enough for anything to be confirmed by it."""
    lower, upper = span(found)
    return _is_narrow(upper - lower, max(abs(lower), abs(upper), _ONE), tolerance)


def _correction_agrees(value: Comparison, tolerance: Fraction) -> bool | None:
    if value.corrected is None:
        return True
    assert not isinstance(value.enumerated, Formula)
    return compare(value.name, value.enumerated, value.relation, value.corrected, tolerance).agrees


def _agrees(relation: str, claimed: Quantity, gap: intervals.Ends, tolerance: Fraction) -> bool | None:
    """Bounds cannot prove an equality, and a narrow enclosure from enumeration is taken to confirm one."""
    proved = intervals.decide(gap, relation, (_ZERO, _ZERO))
    if proved is not None or relation != "=":
        return proved
    size = max(map(abs, span(claimed)))
    return True if _is_narrow(gap[1] - gap[0], size, tolerance) else None


def _is_narrow(width: Fraction, size: Fraction, tolerance: Fraction) -> bool:
    """Within the tolerance, and whatever that is, narrower than half the value (than 1/2, if the value is 0).

    Otherwise a run that had found nothing would confirm anything.
    """
    return width <= tolerance * max(size, _ONE) and width < (size or _ONE) / 2
