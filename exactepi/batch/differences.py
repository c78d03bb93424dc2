"""Where a saved result and its recomputation disagree.

Exact values must be equal, enclosures must overlap, and seeded samples must repeat. A later release may judge more
claims and report more numbers, and a result that was silent on them still holds.
"""

import dataclasses
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise, takewhile

from exactepi.output.cells import text
from exactepi.results.phases import Phases
from exactepi.results.ranges import RangeTable
from exactepi.results.report import Check, Comparison
from exactepi.results.sweep import Cell, Sweep, count_verdicts
from exactepi.values.formulas import Formula
from exactepi.values.laws import Law
from exactepi.values.quantities import Enclosure, Estimate, apart
from exactepi.verification.process.phases import disagreements

# These describe how an answer was reached, which may change while the answer holds.
_INCIDENTAL = frozenset(
    ["command", "input", "notes", "note", "about", "shortfall", "method", "error", "refused", "estimate"]
)
_ABSENT = "absent"


@dataclass(frozen=True)
class Difference:
    where: str
    first: object
    second: object


def differences(saved: object, new: object, where: str = "", partial: bool = False) -> Iterator[Difference]:
    """If either is `partial`, because its budget ran out, what only one of them knows is no difference."""
    if isinstance(saved, Fraction | Enclosure) and isinstance(new, Fraction | Enclosure):
        if apart(saved, new):
            yield Difference(where, saved, new)
    elif isinstance(saved, Estimate) and isinstance(new, Estimate):
        # The value is what was sampled. The ends also depend on SciPy, and on how intervals are made.
        if (saved.value != new.value and not partial) or not saved.lower <= saved.value <= saved.upper:
            yield Difference(where, saved, new)
    elif isinstance(saved, Formula) and isinstance(new, Formula):
        if (saved.text, saved.tree) != (new.text, new.tree) and not _same_formula(saved, new):
            yield Difference(where, saved, new)
    elif isinstance(saved, Law) and isinstance(new, Law):
        yield from _laws(saved, new, where)
    elif isinstance(saved, RangeTable) and isinstance(new, RangeTable):
        yield from _ranges(saved, new, partial)
    elif isinstance(saved, Phases) and isinstance(new, Phases):
        yield from (Difference(*found) for found in disagreements(saved, new))
    elif dataclasses.is_dataclass(saved) and type(saved) is type(new):
        new = _as_far_as(saved, new)
        if isinstance(saved, Cell) and isinstance(new, Cell):  # Each has a budget of its own.
            partial = bool(saved.error or new.error)
        for field in dataclasses.fields(saved):
            one, other = getattr(saved, field.name), getattr(new, field.name)
            unsettled = partial and field.name in ("verdict", "verdicts", "agrees", "disagreements")
            unstated = one is None and field.default is None
            if field.name not in _INCIDENTAL and not unsettled and not unstated:
                yield from differences(one, other, f"{where}.{field.name}".lstrip("."), partial)
    elif isinstance(saved, Mapping | tuple) and isinstance(new, Mapping | tuple):
        one, other = _keyed(saved), _keyed(new)
        for key in one | other:
            if key in one and key in other:
                yield from differences(one[key], other[key], f"{where}[{key}]", partial)
            elif not partial and not isinstance(other.get(key), Check):
                yield Difference(f"{where}[{key}]", one.get(key, _ABSENT), other.get(key, _ABSENT))
    elif saved != new and str(saved) != str(new):  # Saved labels are text.
        yield Difference(where, saved, new)


def _as_far_as(saved: object, new: object) -> object:
    """A sweep without the claims and quantities that the saved one never mentions."""
    if not isinstance(saved, Sweep) or not isinstance(new, Sweep):
        return new
    names = {name for cell in saved.rows for name in (*cell.values, *(cell.verdicts or ()))}
    rows = tuple(
        dataclasses.replace(
            cell,
            values={name: value for name, value in cell.values.items() if name in names or name.startswith("P(")},
            verdicts=cell.verdicts and {name: verdict for name, verdict in cell.verdicts.items() if name in names},
        )
        for cell in new.rows
    )
    listed = new.disagreements and tuple(d for d in new.disagreements if d.claim in names)
    return dataclasses.replace(new, rows=rows, verdicts=count_verdicts(rows), disagreements=listed)


def _keyed(items: Mapping[object, object] | tuple[object, ...]) -> dict[str, object]:
    if isinstance(items, Mapping):
        return {str(key): item for key, item in items.items()}
    keyed: dict[str, object] = {}
    for k, item in enumerate(items):
        key = item.claim if isinstance(item, Check) else item.name if isinstance(item, Comparison) else str(k)
        keyed[key if key not in keyed else f"{key} {k}"] = item
    return keyed


def _same_formula(first: Formula, second: Formula) -> bool:
    """Another release of SymPy may order the terms differently."""

    def canonical(tree: object) -> object:
        if not isinstance(tree, list):
            return tree
        parts = [canonical(part) for part in tree[1:]]
        return [*tree[:1], *(sorted(parts, key=repr) if tree[:1] in (["Add"], ["Mul"], ["Min"], ["Max"]) else parts)]

    return sorted(first.text) == sorted(second.text) and canonical(first.tree) == canonical(second.tree)


def _laws(first: Law, second: Law, where: str) -> Iterator[Difference]:
    listed = [{_outcome(entry.outcome): entry for entry in law.entries} for law in (first, second)]
    for name in listed[0] | listed[1]:
        one, other = (
            entries[name].probability if name in entries else law.unseen
            for law, entries in zip((first, second), listed, strict=True)
        )
        yield from differences(one, other, f"{where}[{text(name)}]")
        if name in listed[0] and name in listed[1]:
            yield from differences(listed[0][name].count, listed[1][name].count, f"{where}[{text(name)}].count")
    for law, entries in zip((first, second), listed, strict=True):
        if len(entries) < len(law.entries):
            yield Difference(f"{where}, its number of outcomes", len(first.entries), len(second.entries))
    if listed[0].keys() == listed[1].keys():
        yield from differences(first.unlisted, second.unlisted, f"{where}[any other]")


def _outcome(outcome: object) -> object:
    return tuple(x if isinstance(x, Fraction) else str(x) for x in outcome) if isinstance(outcome, tuple) else outcome


def _ranges(saved: RangeTable, new: RangeTable, partial: bool) -> Iterator[Difference]:
    """Two tables may know different parts of the gap, and must agree wherever both have a law."""
    ends = [
        [(r.lower, r.lower_closed) for r in t.rows[:1]] + [(r.upper, r.upper_closed) for r in t.rows[-1:]]
        for t in (saved, new)
    ]
    yield from differences(tuple(ends[0]), tuple(ends[1]), "the ends of the table")
    for k, (row, following) in enumerate(pairwise(saved.rows)):
        yield from differences(row.upper, following.lower, f"rows[{k}].upper")
        yield from differences(row.upper_closed, not following.lower_closed, f"rows[{k}].upper_closed")
    searched = partial or saved.input.get("prove")  # Then how far it gets depends on the time allowed.
    start = 0
    for one in saved.rows:
        while start < len(new.rows) - 1 and not one.overlaps(new.rows[start]):
            start += 1
        for other in takewhile(one.overlaps, new.rows[start:]):
            if one.law and other.law:
                yield from _laws(one.law, other.law, f"rows[{text(one)}].law")
            elif one.law and not searched:
                yield Difference(f"rows[{text(one)}].law", one.law, "unknown")
    if all(row.law for row in (*saved.rows, *new.rows)):
        yield from differences(len(saved.rows), len(new.rows), "the number of rows")
    before, now = ({c.claim: c.verdict for c in t.checks or () if c.verdict != "undecided"} for t in (saved, new))
    yield from differences(before, {claim: now[claim] for claim in now.keys() & before.keys()}, "checks", partial)
