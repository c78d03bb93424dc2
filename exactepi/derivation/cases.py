"""Many branches to a few cases. Every step is proved, so this changes how a law reads and never what it says."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from exactepi.derivation.facts import Branch, Facts
from exactepi.derivation.inequalities import Inequality, at_most, below, equal
from exactepi.derivation.piecewise_laws import Pieces, are_apart, differ, joined
from exactepi.derivation.ratios import ONE, ZERO, Ratio, a, a1, n, tau, variable

Path: TypeAlias = tuple[Inequality, ...]
Condition: TypeAlias = tuple[Path, ...]  # It holds where all of some one path does.

_TWO = ONE + 1
# That a parameter is inside its range, or at one end of it. Nothing is easier to read.
_INSIDE = (below(0, a), below(a, 1), below(0, a1), below(a1, 1), below(tau, 1))
_PLAIN_BOUNDS = (*_INSIDE, *(each.negation for each in _INSIDE))


@dataclass(frozen=True)
class DerivedCase:
    """A condition and its law, which is None where the method finds none.

    `fixed` has the whole numbers that take one value throughout the case.
    """

    when: Condition
    law: Pieces | None
    fixed: dict[str, Ratio]


def case_at(facts: Facts, cases: Sequence[DerivedCase]) -> DerivedCase:
    """The case that the facts are in, forking if they meet several. The facts learn what that case fixes."""
    # The cases of a regime cover it, so the last needs no test.
    chosen = (case for case in cases[:-1] if any(all(map(facts.holds, path)) for path in case.when))
    case = next(chosen, cases[-1])
    facts.rounded_off += [each for name, value in case.fixed.items() for each in equal(variable(name), value)]
    return case


def merged(facts: Facts, branches: Sequence[Branch[Pieces | None]]) -> tuple[DerivedCase, ...]:
    """The branches as cases. Each joins the most general branch whose formulas are right on it too."""

    def speciality(branch: Branch[Pieces | None]) -> tuple[int, int]:
        there = facts.given(*branch.path)
        equations = sum(is_tight(there, each) for each in branch.path)
        return equations, len(branch.value or ())

    groups: dict[Pieces | None, list[Path]] = {}
    for branch in sorted(branches, key=speciality):
        there = facts.given(*branch.path)
        law = next((law for law in groups if _serves(there, law, branch.value)), branch.value)
        groups.setdefault(law, []).append(branch.path)
    cases = []
    for law, paths in groups.items():
        when = describe(facts, paths, [path for other in groups if other != law for path in groups[other]])
        fixed = fixed_numbers(facts, when) if all(when) else {}
        shared = facts.given(*common_part(when))
        cases.append(DerivedCase(when, law and joined(shared, (piece.at(fixed) for piece in law)), fixed))
    return tuple(cases)


def common_part(when: Condition) -> Path:
    """The inequalities that are in every path of a condition."""
    return tuple(each for each in when[0] if all(each in path for path in when))


def describe(facts: Facts, inside: Sequence[Path], outside: Sequence[Path]) -> Condition:
    """A short condition that is true on all the paths `inside`, and on none of those `outside`."""
    found: list[Path] = []
    for path in sorted(inside, key=len):
        if any(facts.given(*path).implies(*wide) for wide in found):
            continue
        # What is tried last is likeliest to stay: so the inequalities between counts, and those in few variables.
        for dropped in sorted(path, key=lambda each: (each.gap.is_whole, -len(each.gap.names))):
            rest = tuple(each for each in path if each != dropped)
            if all(facts.given(*other).excludes(*rest) for other in outside):
                path = rest
        found = [*(narrow for narrow in found if not facts.given(*narrow).implies(*path)), path]
    return tuple(found)


def without_repeats(facts: Facts, path: Sequence[Inequality]) -> Path:
    """The path without each inequality that follows from the rest. Earlier ones are dropped first."""
    kept = list(path)
    for each in path:
        kept.remove(each)
        if not facts.given(*kept).implies(each):
            kept.append(each)
    return tuple(kept)


def plainest(facts: Facts, path: Path) -> Path:
    """The same path, with a plain bound such as a < 1 in place of any inequality that comes to one."""
    there = facts.given(*path)
    bounds = [each for each in _PLAIN_BOUNDS if each not in path and there.implies(each)]
    compound = [each for each in path if len(each.gap.names) > 1]
    kept = without_repeats(facts, [*compound, *bounds, *(each for each in path if each not in compound)])
    return tuple(each for each in (*path, *bounds) if each in kept)


def is_tight(facts: Facts, each: Inequality) -> bool:
    """Whether a weak inequality among the facts can only be an equation."""
    return not each.strict and facts.implies(at_most(each.gap, 0))


def fixed_numbers(facts: Facts, when: Condition) -> dict[str, Ratio]:
    """The whole numbers that are at an end of their range throughout the condition, each with its value."""
    regions = [facts.given(*path) for path in when]
    # A branch that the solver gave up on may be empty, and then it implies anything. Laws divide by n, so n is only
    # ever tried at a value that it can take.
    candidates = dict.fromkeys(reversed(facts.unknowns), (ZERO, ONE, _TWO, n, n - 1)) | {"n": (_TWO,)}
    fixed = {}
    for name, values in candidates.items():
        for value in values:
            if all(region.implies(*equal(variable(name), value)) for region in regions):
                fixed[name] = value
                break
    return fixed


def _serves(facts: Facts, law: Pieces | None, own: Pieces | None) -> bool:
    """Whether `law` is proved to be the branch's own law, wherever the facts hold."""
    if law is None or own is None or law == own:
        return law == own
    return are_apart(facts, law) and not any(b.value for b in facts.branches(lambda f: differ(f, law, own)))
