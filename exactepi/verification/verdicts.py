"""From compared values to a verdict. Only exact numbers and proved bounds take part."""

from collections.abc import Iterable
from fractions import Fraction

from exactepi.results.report import Check, Comparison
from exactepi.values.quantities import Quantity, between, is_narrow, span


def equality(
    name: str, printed: Fraction, enumerated: Quantity, tolerance: Fraction, corrected: Fraction | None = None
) -> Comparison:
    """An enclosure agrees with a value that it holds only if it is within the tolerance."""
    return Comparison(name, printed, enumerated, _equal(printed, enumerated, tolerance), corrected=corrected)


def bound(
    name: str, enumerated: Quantity, relation: str, printed: Quantity, corrected: Quantity | None = None
) -> Comparison:
    """`relation` is "<=" or ">=". The slack is negative where the bound is broken."""
    slack = _slack(enumerated, relation, printed)
    return Comparison(name, printed, enumerated, _nonnegative(slack), relation, corrected, slack)


def judge(
    claim: str, about: str, values: Iterable[Comparison], tolerance: Fraction, erratum: str | None = None
) -> Check:
    """`erratum` describes the documented error, if one covers this case."""
    values = tuple(values)
    printed = _all(value.agrees for value in values)
    if printed is not False:
        rough = printed and not all(isinstance(v.enumerated, Fraction) for v in values if v.relation == "=")
        note = "Enumeration gives an enclosure, which agrees to within the tolerance." if rough else None
        return Check(claim, "holds" if printed else "undecided", about, values, note)
    corrected = _all(_correction_agrees(value, tolerance) for value in values) if erratum else False
    verdict = {True: "erratum", False: "fails", None: "undecided"}[corrected]
    return Check(claim, verdict, about, values, erratum if corrected else None)


def _correction_agrees(value: Comparison, tolerance: Fraction) -> bool | None:
    if value.corrected is None:
        return True
    if value.relation == "=":
        return _equal(span(value.corrected)[0], value.enumerated, tolerance)
    return _nonnegative(_slack(value.enumerated, value.relation, value.corrected))


def _equal(claimed: Fraction, found: Quantity, tolerance: Fraction) -> bool | None:
    lower, upper = span(found)
    return lower <= claimed <= upper and (is_narrow(found, tolerance) or None)


def _slack(found: Quantity, relation: str, claimed: Quantity) -> Quantity:
    small, large = (span(found), span(claimed)) if relation == "<=" else (span(claimed), span(found))
    return between(large[0] - small[1], large[1] - small[0])


def _nonnegative(value: Quantity) -> bool | None:
    lower, upper = span(value)
    return lower >= 0 or (None if upper >= 0 else False)


def _all(answers: Iterable[bool | None]) -> bool | None:
    seen = set(answers)
    return False not in seen and (None not in seen or None)
