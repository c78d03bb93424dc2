"""Shorter descriptions of the same sets. The probes suggest each change, and it is made only if it is proved."""

import functools
import itertools
import operator
from collections.abc import Iterable

from enumeration.plane.conditions import Condition, Part
from enumeration.plane.square import Square
from enumeration.process.phases.sample_points import Probes


def plainness(condition: Condition) -> tuple[int, int, int, Condition]:
    """A key that sorts the conditions that are easiest to read first."""
    return condition.degree, len(condition.terms), sum(abs(c) for *_, c in condition.terms), condition


def essential(conditions: Iterable[Condition], square: Square, probes: Probes) -> Part:
    """The part that these conditions describe, without those that the others imply."""
    given = sorted(set(conditions), key=plainness)
    kept = [condition for condition in given if condition.relation == "="]
    # Guess with the probes, dropping the hardest first. Then add what the guess does not imply.
    earlier = list(itertools.accumulate(map(probes.meeting, given), operator.and_, initial=probes.all))
    wanted = earlier.pop()  # So earlier[k] are the probes that meet the conditions before the k-th.
    inside = probes.inside(kept)
    for condition, before in zip(reversed(given), reversed(earlier), strict=True):
        if before & inside != wanted:
            kept.append(condition)
            inside &= probes.meeting(condition)
    for condition in given:
        if not square.implies(tuple(kept), condition):
            kept.append(condition)
    for condition in sorted(kept, key=plainness, reverse=True):
        others = tuple(other for other in kept if other != condition)
        if probes.inside(others) == wanted and square.implies(others, condition):
            kept.remove(condition)
    return tuple(sorted(kept, key=plainness))


class Union:
    """The parts that have one law. `parts` is rewritten in place, and at every moment covers the same set."""

    def __init__(self, parts: list[Part], square: Square, probes: Probes) -> None:
        self.parts, self.square, self.probes = parts, square, probes
        self._inside = functools.reduce(operator.or_, map(probes.inside, parts))

    def simplify(self) -> None:
        """Join parts, drop the conditions that only divide them, and drop the parts that others cover."""
        if len(self.parts) == 1 or self._join(list(self.parts)):
            return
        tried: set[tuple[Part, Part]] = set()
        while pair := next((p for p in itertools.combinations(self.parts, 2) if p not in tried), None):
            tried.add(pair)
            self._join(list(pair))
        self.parts[:] = [self._grown(part) for part in self.parts]
        for part in sorted(self.parts, key=lambda part: self.probes.inside(part).bit_count()):
            others = list(self.parts)
            others.remove(part)
            inside = functools.reduce(operator.or_, map(self.probes.inside, others), 0)
            if inside == self._inside and self.square.is_covered(part, others):
                self.parts.remove(part)

    def _join(self, group: list[Part]) -> bool:
        """Replace a group by its envelope, the conditions that hold on all of it, if that stays within the union."""
        inside = functools.reduce(operator.or_, map(self.probes.inside, group))
        offered = {form for part in group for condition in part for form in condition.weaker}
        likely = sorted((c for c in offered if not inside & ~self.probes.meeting(c)), key=plainness)
        if self.probes.inside(likely) & ~self._inside:
            return False
        envelope = self._common(likely, group)
        if not self._is_within(envelope, group):
            return False
        joined = essential(envelope, self.square, self.probes)
        self.parts[:] = [joined, *(part for part in self.parts if part not in group)]
        return True

    def _common(self, conditions: list[Condition], group: list[Part]) -> Part:
        """Those of the conditions that are proved to hold on every part of the group."""
        for part in group:
            conditions = [c for c in conditions if self.square.implies(part, c)]
        return tuple(conditions)

    def _grown(self, part: Part) -> Part:
        """The part without the conditions that only set it apart from other parts of the union."""
        for condition in part[::-1]:
            others = tuple(other for other in part if other != condition)
            if self._is_within(others, [part]):
                part = others
        return part

    def _is_within(self, candidate: Part, likeliest: list[Part]) -> bool:
        if self.probes.inside(candidate) & ~self._inside:
            return False
        return self.square.is_covered(candidate, [*likeliest, *self.parts])
