"""Many branches to a few cases. Every step is proved, so this changes how a law reads and never what it says."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from exactepi.derivation.facts import Branch, Facts
from exactepi.derivation.inequalities import Inequality, at_most, equal
from exactepi.derivation.piecewise_laws import Pieces, are_apart, differ, joined
from exactepi.derivation.ratios import ONE, ZERO, Ratio, n, variable

Path: TypeAlias = tuple[Inequality, ...]
Condition: TypeAlias = tuple[Path, ...]  # It holds where all of some one path does.


@dataclass(frozen=True)
class DerivedCase:
    """`law` is None where the method finds none. `fixed` has the whole numbers that have one value throughout."""

    when: Condition
    law: Pieces | None
    fixed: dict[str, Ratio]


def case_at(facts: Facts, cases: Sequence[DerivedCase]) -> DerivedCase:
    """The cases of a regime cover it, so the last needs no test."""
    chosen = (case for case in cases[:-1] if any(all(map(facts.holds, path)) for path in case.when))
    case = next(chosen, cases[-1])
    facts.rounded_off += [each for name, value in case.fixed.items() for each in equal(variable(name), value)]
    return case


def merged(facts: Facts, branches: Sequence[Branch[Pieces | None]]) -> tuple[DerivedCase, ...]:
    """Each branch joins the most general one whose formulas are right on it too."""
    groups: dict[Pieces | None, list[Path]] = {}
    for branch in sorted(branches, key=lambda b: (len(_ties(facts, b.path)), len(b.value or ()))):
        there = facts.given(*branch.path)
        law = next((law for law in groups if _serves(there, law, branch.value)), branch.value)
        groups.setdefault(law, []).append(branch.path)
    cases = []
    for law, paths in groups.items():
        when = describe(facts, paths, [path for other in groups if other != law for path in groups[other]])
        fixed = _fixed(facts, when) if all(when) else {}
        shared = facts.given(*(each for each in when[0] if all(each in path for path in when)))
        cases.append(DerivedCase(when, law and joined(shared, (piece.at(fixed) for piece in law)), fixed))
    return tuple(cases)


def describe(facts: Facts, inside: Sequence[Path], outside: Sequence[Path]) -> Condition:
    """A short condition that is true on all the paths `inside`, and on none of those `outside`."""
    found: list[Path] = []
    for path in sorted(inside, key=len):
        if any(facts.given(*path).implies(*wide) for wide in found):
            continue
        for dropped in sorted(path, key=lambda each: (each.gap.is_whole, -len(each.gap.names))):
            rest = tuple(each for each in path if each != dropped)
            if all(facts.given(*other).excludes(*rest) for other in outside):
                path = rest
        found = [*(narrow for narrow in found if not facts.given(*narrow).implies(*path)), path]
    return tuple(found)


def without_repeats(facts: Facts, path: Sequence[Inequality]) -> Path:
    """Leave out each inequality that follows from the rest."""
    kept = list(path)
    for each in path:
        kept.remove(each)
        if not facts.given(*kept).implies(each):
            kept.append(each)
    return tuple(kept)


def is_tight(facts: Facts, each: Inequality) -> bool:
    """Whether a weak inequality among the facts can only be an equation."""
    return not each.strict and facts.implies(at_most(each.gap, 0))


def _ties(facts: Facts, path: Path) -> list[Inequality]:
    return [each for each in path if is_tight(facts.given(*path), each)]


def _serves(facts: Facts, law: Pieces | None, own: Pieces | None) -> bool:
    if law is None or own is None or law == own:
        return law == own
    return are_apart(facts, law) and not any(b.value for b in facts.branches(lambda f: differ(f, law, own)))


def _fixed(facts: Facts, when: Condition) -> dict[str, Ratio]:
    regions = [facts.given(*path) for path in when]
    fixed = {}
    for name in (*reversed(facts.unknowns), "n"):
        for value in (ZERO, ONE, ONE + 1, *(() if name == "n" else (n, n - 1))):
            if all(region.implies(*equal(variable(name), value)) for region in regions):
                fixed[name] = value
                break
    return fixed
