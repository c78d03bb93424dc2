"""Walk a saved result beside its recomputation. Every field is compared, unless a table here says why not."""

import dataclasses
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import Any

from exactepi.batch import commands
from exactepi.batch.checking import tables
from exactepi.batch.checking.places import ABSENT, Difference, ResultPlace
from exactepi.batch.checking.quantities import formula_differences, law_differences, number_differences
from exactepi.results.derivation import Derivation
from exactepi.results.distribution import Distribution
from exactepi.results.phases import Phases
from exactepi.results.ranges import RangeTable
from exactepi.results.ranking import Choice, Ranking
from exactepi.results.recheck import Changed, Rechecked
from exactepi.results.report import Check, Comparison
from exactepi.results.sweep import Sweep
from exactepi.results.sweep_cells import Cell, Disagreement, count_verdicts
from exactepi.running.work import budgeted
from exactepi.theory import gap
from exactepi.values.formulas import Formula
from exactepi.values.laws import Law
from exactepi.values.quantities import Enclosure, Estimate, Quantity, span
from exactepi.verification.every_n import saved_regimes
from exactepi.verification.process import phases

Differences = Iterator[Difference]

# Fields that hold sentences for people. No number or verdict comes from them, and a release may reword them.
PROSE = frozenset(["notes", "note", "shortfall", "error", "refused"])
PROSE_OF = {"Check": {"about"}, "Finding": {"evidence"}, "Changed": {"saved", "recomputed"}}
# Optional fields that a release added to a record which an earlier one saved. Only these may be missing from a file.
ADDED = {
    "Simulation": {"law", "infection", "ever_infected", "prevalence_over_time"},
    "Distribution": {"cumulative"},
    "Derivation": {"reduction"},
}
# Methods that may stand in for each other, as the release and the time allowed decide.
_KINDRED_METHODS = ({None, "enumeration", "reduction"}, {"exact", "exact, lumped", "enclosure"})
_ADVERSE = ("fails", "erratum")
_NUMBER = Fraction | Enclosure | Estimate


def differences(saved: object, new: object, place: ResultPlace) -> Differences:
    """Yield what is wrong or unconfirmed in a saved value, given the new value at the same place."""
    if isinstance(saved, _NUMBER) and isinstance(new, _NUMBER):
        yield from number_differences(saved, new, place)
    elif dataclasses.is_dataclass(saved) and type(saved) is type(new):
        yield from _OWN_RULES.get(type(saved), _fields)(saved, new, place)
    elif isinstance(saved, Mapping | tuple) and isinstance(new, Mapping | tuple):
        yield from _items(_keyed(saved), _keyed(new), place)
    elif saved is None or new is None:
        yield from _one_sided(saved, new, place)
    elif isinstance(saved, str):
        if saved != str(new):  # Saved labels are text.
            yield place.differs(saved, new)
    elif saved != new:
        yield place.differs(saved, new)


def _fields(saved: Any, new: Any, place: ResultPlace, *skipped: str) -> Differences:
    record = type(saved).__name__
    unread = {"command", "input", *skipped, *PROSE, *PROSE_OF.get(record, ())}
    for field in dataclasses.fields(saved):
        name, one, other = field.name, getattr(saved, field.name), getattr(new, field.name)
        if name in unread or (name in ADDED.get(record, ()) and (one is None or other is None)):
            continue
        if name == "method" and any({one, other} <= kindred for kindred in _KINDRED_METHODS):
            continue
        yield from differences(one, other, place.field(name))


def _keyed(items: Mapping[Any, Any] | tuple[Any, ...]) -> dict[str, Any]:
    """The items by what they are about, or else by position."""
    if isinstance(items, Mapping):
        return {str(key): item for key, item in items.items()}
    keyed: dict[str, object] = {}
    for k, item in enumerate(items):
        key = _subject(item) or str(k)
        keyed[f"{key} {k}" if key in keyed else key] = item
    return keyed


def _subject(item: object) -> str | None:
    match item:
        case Check(claim=subject) | Comparison(name=subject) | Changed(where=subject):
            return subject
        case Choice():
            return ", ".join(map(str, item.people))
        case Disagreement():
            return f"{item.claim} at " + ", ".join(f"{name} = {value}" for name, value in item.parameters.items())
    return None


def _items(saved: Mapping[str, object], new: Mapping[str, object], place: ResultPlace) -> Differences:
    for key in {**saved, **new}:
        at = place.item(key)
        if key in saved and key in new:
            yield from differences(saved[key], new[key], at)
        elif not _may_be_unmentioned(new.get(key)):
            item = saved.get(key, new.get(key))
            if place.partial and isinstance(item, Comparison):  # The search decides which outcomes are compared.
                continue
            # Short of time, work may leave out claims and a cell's values. It leaves out no agent and no row.
            optional = isinstance(item, Check) or place.name == "values"
            yield from _one_sided(saved.get(key), new.get(key), replace(at, partial=place.partial and optional))


def _one_sided(saved: object, new: object, place: ResultPlace) -> Differences:
    """Yield the difference, if any, where one side or both have nothing."""
    if saved is not None:
        yield place.unconfirmed(saved, ABSENT) if place.partial else place.differs(saved, ABSENT)
    elif new is not None and not place.partial:
        yield place.differs(ABSENT, new)


def _may_be_unmentioned(item: object) -> bool:
    """A later release may judge more claims, and find more differences. But no file may hide a claim that is wrong."""
    return isinstance(item, Changed) or (isinstance(item, Check) and item.verdict not in _ADVERSE)


def _verdicts(saved: object, new: object, undecided: object, place: ResultPlace) -> Differences:
    if saved in (new, undecided):
        return
    yield place.unconfirmed(saved, new) if new == undecided else place.differs(saved, new)


def _checks(saved: Check, new: Check, place: ResultPlace) -> Differences:
    if saved.verdict == new.verdict:
        yield from _fields(saved, new, place)
    elif (saved.values, saved.note) == (new.values, new.note):
        yield place.field("verdict").differs(saved.verdict, new.verdict)  # The same grounds decide it.
    else:
        yield from _verdicts(saved.verdict, new.verdict, "undecided", place.field("verdict"))
        yield from differences(saved.values, new.values, replace(place.field("values"), partial=True))


def _comparisons(saved: Comparison, new: Comparison, place: ResultPlace) -> Differences:
    if (saved.printed, saved.enumerated) == (new.printed, new.enumerated):
        yield from _fields(saved, new, place)
    else:
        yield from _fields(saved, new, place, "agrees")
        yield from _verdicts(saved.agrees, new.agrees, None, place.field("agrees"))


def _rechecks(saved: Rechecked, new: Rechecked, place: ResultPlace) -> Differences:
    if saved.note == new.note or "undecided" not in (saved.verdict, new.verdict):
        yield from _fields(saved, new, place)
    else:  # One of them ran out of time, as its note says.
        yield from _verdicts(saved.verdict, new.verdict, "undecided", place.field("verdict"))


def _distributions(saved: Distribution, new: Distribution, place: ResultPlace) -> Differences:
    yield from _fields(saved, new, place, "estimate")
    if place.partial and saved.mean is None and new.mean is not None:  # No budget is too short for some bounds on it.
        yield place.field("mean").differs(ABSENT, new.mean)
    if saved.estimate:  # Its runs depend on the time that was left, so it need only be near what is found now.
        rough = replace(place.field("estimate"), partial=True)
        for name in "law", "mean", "infection":
            yield from differences(getattr(saved.estimate, name), getattr(new.estimate or new, name), rough.field(name))


def _cells(saved: Cell, new: Cell, place: ResultPlace) -> Differences:
    yield from differences(saved.parameters, new.parameters, place.field("parameters"))
    place = replace(place, partial=bool(saved.error or new.error))  # Each cell has a budget of its own.
    if new.error and not saved.error:
        yield place.unconfirmed("finished", new.error)
    before, now = dict(saved.values), dict(new.values)
    for name in before.keys() ^ now.keys():
        listed = before if name in before else now
        if name.startswith("P(") and _may_be_zero(listed[name]):  # An outcome that is left out is impossible.
            del listed[name]
        elif name in now and any(name in added for added in ADDED.values()):
            del now[name]
    yield from _items(before, now, place.field("values"))
    missing = "undecided" if place.partial else ABSENT
    for claim in {**(saved.verdicts or {}), **(new.verdicts or {})}:
        one, other = ((cell.verdicts or {}).get(claim, missing) for cell in (saved, new))
        yield from _verdicts(one, other, "undecided", place.field("verdicts").item(claim))


def _may_be_zero(probability: Quantity | Formula) -> bool:
    return not isinstance(probability, Formula) and span(probability)[0] <= 0


def _sweeps(saved: Sweep, new: Sweep, place: ResultPlace) -> Differences:
    whole = replace(place, partial=False)
    mentioned = {claim for cell in saved.rows for claim in cell.verdicts or ()}
    rows = tuple(_without_later_claims(cell, mentioned) for cell in new.rows)
    yield from differences(saved.rows, rows, whole.field("rows"))
    if new.verdicts is None:
        yield from _fields(saved, new, whole, "rows")
        return
    # The counts, and which claims are listed, follow from the cells. Those may differ in what they left undecided.
    yield from differences(saved.verdicts, count_verdicts(saved.rows), whole.field("verdicts"))
    implied = tuple(
        Disagreement(cell.parameters, claim, verdict, ())
        for cell in saved.rows
        for claim, verdict in (cell.verdicts or {}).items()
        if verdict != "holds"
    )
    listed = saved.disagreements and tuple(replace(each, values=()) for each in saved.disagreements)
    yield from differences(listed, implied, whole.field("disagreements"))
    now = _keyed(new.disagreements or ())
    for key, each in _keyed(saved.disagreements or ()).items():
        if key in now:
            at = replace(place, partial=place.partial or each.verdict != now[key].verdict)
            yield from differences(each.values, now[key].values, at.field("disagreements").item(key).field("values"))


def _without_later_claims(cell: Cell, mentioned: set[str]) -> Cell:
    verdicts = (cell.verdicts or {}).items()
    return replace(cell, verdicts={claim: v for claim, v in verdicts if claim in mentioned or v in _ADVERSE})


def _tables(saved: RangeTable, new: RangeTable, place: ResultPlace) -> Differences:
    whole = replace(place, partial=False)
    rows = whole.field("rows")
    with budgeted(new.input["timeout"], "checking it again") as budget:
        if wrong := [
            *tables.partition_differences(saved.rows, rows),
            *tables.row_differences(saved, new, rows, budget),
        ]:
            yield from wrong
            return
        implied = tables.implied_by_rows(saved, budget)
    for k, (row, expected) in enumerate(zip(saved.rows, implied.rows, strict=True)):
        yield from differences(row.verdict, expected.verdict, rows.item(k).field("verdict"))
    yield from _fields(saved, implied, whole, "rows", "checks")
    # The reduction is checked on the ranges that enumeration proved, which the rows do not always show.
    of_theorems = saved.checks and tuple(check for check in saved.checks if check.claim != gap.NAME)
    yield from differences(of_theorems, implied.checks, whole.field("checks"))
    before, now = (tuple(check for check in table.checks or () if check.claim == gap.NAME) for table in (saved, new))
    same_reach = [(row.upper, row.source) for row in saved.rows] == [(row.upper, row.source) for row in new.rows]
    yield from differences(before, now, replace(place, partial=place.partial or not same_reach).field("checks"))


def _rankings(saved: Ranking, new: Ranking, place: ResultPlace) -> Differences:
    yield from _fields(saved, new, place, "best", "tied")
    before, now = ({_subject(row): row.value for row in ranking.rows} for ranking in (saved, new))
    if before == now:
        yield from differences(tuple(before), tuple(now), place.field("rows").item("their order"))
        yield from _fields(saved, new, replace(place, partial=False), "rows", "baseline")
        return
    # With other bounds, sets that cannot be told apart may come in another order, and more or fewer may be best.
    values = [row.value for row in saved.rows if isinstance(row.value, Fraction | Enclosure)]
    if any(span(one)[0] > span(following)[1] for one, following in pairwise(values)):
        yield place.field("rows").item("their order").differs("not ascending", "least first")
    best, new_best = ({tuple(map(str, people)) for people in ranking.best} for ranking in (saved, new))
    if best.isdisjoint(new_best) or (saved.tied and best - new_best) or (new.tied and new_best - best):
        yield place.field("best").differs(saved.best, new.best)


def _phases(saved: Phases, new: Phases, place: ResultPlace) -> Differences:
    for where, one, other in phases.disagreements(saved, new):
        yield place.field(where).differs(one, other)


def _derivations(saved: Derivation, new: Derivation, place: ResultPlace) -> Differences:
    if saved_regimes.is_in_earlier_form(saved):
        for where, one, other in saved_regimes.disagreements(saved, new):
            yield place.field(where).differs(one, other)
        new = replace(new, regimes=saved.regimes, shown=saved.shown)
    yield from _fields(saved, new, place, "checks", "wrong_when", "counterexamples")
    # A claim that only one of them decides has its grounds in that one alone.
    judged_alike = {claim for claim, verdict in saved.verdicts.items() if verdict == new.verdicts.get(claim)}
    one_sided = {*saved.verdicts, *new.verdicts} - judged_alike
    before, now = (_except(result.wrong_when, one_sided) for result in (saved, new))
    yield from differences(before, now, place.field("wrong_when"))
    points, new_points = (_except(result.counterexamples, one_sided) for result in (saved, new))
    checks = {check.claim: check for check in new.checks}
    for claim in points.keys() & new_points.keys() & checks.keys():
        if points[claim] != new_points[claim] and (refuted := _refutation(new, claim, points[claim])):
            new_points[claim] = points[claim]  # Another counterexample is as good.
            checks[claim] = replace(checks[claim], values=refuted.values)
    yield from differences(points, new_points, place.field("counterexamples"))
    yield from differences(saved.checks, tuple(checks.values()), place.field("checks"))


def _except(by_claim: Mapping[str, Any] | None, claims: set[str]) -> dict[str, Any]:
    return {claim: value for claim, value in (by_claim or {}).items() if claim not in claims}


def _refutation(derivation: Derivation, claim: str, point: Mapping[str, Fraction]) -> Check | None:
    """The check by which enumeration refutes a claim of this derivation at a point, if it does."""
    given = {name: value for name, value in derivation.input.items() if isinstance(value, int | Fraction)}
    if {"n", "a", "tau"} - point.keys() or ("claims" in derivation.input and _contradict(given, point)):
        return None
    arguments = {"n": point["n"], "a": point["a"], "tau": point["tau"], "timeout": derivation.input["timeout"]}
    if "a1" in point:
        arguments["agents"] = {"a": {"1": point["a1"]}}
    if "claims" in derivation.input:
        arguments["claims"] = [each for each in derivation.input["claims"] if each["name"] == claim]
    report: Any = commands.run("verify", arguments | {"tolerance": tables.SPOT_TOLERANCE})
    return next((check for check in report.checks if check.claim == claim and check.verdict in _ADVERSE), None)


def _contradict(given: Mapping[str, object], point: Mapping[str, Fraction]) -> bool:
    return any(given.get(name, value) != value for name, value in point.items())


# The records that two right answers need not share field by field.
_OWN_RULES: dict[type, Callable[[Any, Any, ResultPlace], Differences]] = {
    Formula: formula_differences,
    Law: law_differences,
    Check: _checks,
    Comparison: _comparisons,
    Rechecked: _rechecks,
    Distribution: _distributions,
    Cell: _cells,
    Sweep: _sweeps,
    RangeTable: _tables,
    Phases: _phases,
    Derivation: _derivations,
    Ranking: _rankings,
}
