"""Where two results disagree. Exact values must be equal, enclosures must overlap, and seeded estimates must repeat."""

import dataclasses
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from exactepi.output.cells import text
from exactepi.results.ranges import RangeTable
from exactepi.results.report import Check, Comparison
from exactepi.values.formulas import Formula
from exactepi.values.laws import Law
from exactepi.values.quantities import Enclosure, Estimate, span

# These describe how an answer was reached, which may change while the answer holds.
_INCIDENTAL = frozenset(["command", "input", "notes", "note", "about", "shortfall", "method", "error", "refused"])
_ABSENT = "absent"


@dataclass(frozen=True)
class Difference:
    where: str
    first: Any
    second: Any


def differences(first: Any, second: Any, where: str = "", partial: bool = False) -> Iterator[Difference]:
    """If either is `partial`, because its budget ran out, what only one of them knows is no difference."""
    if isinstance(first, Fraction | Enclosure) and isinstance(second, Fraction | Enclosure):
        if span(first)[0] > span(second)[1] or span(second)[0] > span(first)[1]:
            yield Difference(where, first, second)
    elif isinstance(first, Formula) and isinstance(second, Formula):
        if (first.text, first.tree) != (second.text, second.tree) and not _same_formula(first, second):
            yield Difference(where, first, second)
    elif isinstance(first, Law) and isinstance(second, Law):
        yield from _laws(first, second, where)
    elif isinstance(first, RangeTable) and isinstance(second, RangeTable) and first.input.get("prove"):
        yield from _proofs(first, second, partial)
    elif dataclasses.is_dataclass(first) and type(first) is type(second) and not isinstance(first, Estimate):
        for field in dataclasses.fields(first):
            one, other = getattr(first, field.name), getattr(second, field.name)
            unsettled = partial and field.name in ("verdict", "verdicts", "agrees", "disagreements")
            if field.name not in _INCIDENTAL and not unsettled:
                yield from differences(one, other, f"{where}.{field.name}".lstrip("."), partial)
    elif isinstance(first, Mapping | tuple) and isinstance(second, Mapping | tuple):
        one, other = _keyed(first), _keyed(second)
        for key in one | other:
            if key in one and key in other:
                yield from differences(one[key], other[key], f"{where}[{key}]", partial)
            elif not partial:
                yield Difference(f"{where}[{key}]", one.get(key, _ABSENT), other.get(key, _ABSENT))
    elif first != second and (str(first) != str(second) or isinstance(first, Estimate)):  # Saved labels are text.
        yield Difference(where, first, second)


def _keyed(items: Any) -> dict[str, Any]:
    if isinstance(items, Mapping):
        return {str(key): item for key, item in items.items()}
    keyed: dict[str, Any] = {}
    for k, item in enumerate(items):
        key = item.claim if isinstance(item, Check) else item.name if isinstance(item, Comparison) else str(k)
        keyed[key if key not in keyed else f"{key} {k}"] = item
    return keyed


def _same_formula(first: Formula, second: Formula) -> bool:
    """Another release of SymPy may order the terms differently."""

    def canonical(tree: Any) -> Any:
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


def _outcome(outcome: Any) -> Any:
    return tuple(x if isinstance(x, Fraction) else str(x) for x in outcome) if isinstance(outcome, tuple) else outcome


def _proofs(first: RangeTable, second: RangeTable, partial: bool) -> Iterator[Difference]:
    """Two proofs may reach different parts of the gap, and must agree wherever both have a law."""
    for one in first.rows:
        for other in second.rows:
            if one.law and other.law and one.overlaps(other):
                yield from _laws(one.law, other.law, f"rows[{text(one)}].law")
    if first.gap_proved in (None, 1) and second.gap_proved in (None, 1) and not partial:
        yield from differences(len(first.rows), len(second.rows), "the number of rows")
    old, new = (
        {c.claim: c.verdict for c in table.checks or () if c.verdict != "undecided"} for table in (first, second)
    )
    yield from differences(old, new, "checks", partial)
