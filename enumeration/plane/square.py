"""Exact answers about parts of the square."""

from collections.abc import Callable, Iterator, Sequence

from enumeration.budget import Budget
from enumeration.plane.columns import ONE, ZERO, Column, Slab, columns, curves_of, points, slabs
from enumeration.plane.conditions import Condition, Part
from enumeration.plane.points import Point, TooHard
from enumeration.roots import Root


class Square:
    """The square 0 ≤ a ≤ 1, 0 < τ ≤ 1. It remembers which values of a each part reaches."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self._shadows: dict[Part, tuple[Root, Root] | None] = {(): (ZERO, ONE)}

    def point(self, part: Part) -> Point | None:
        """A point of a part, in a wide column if it can be, or None if the part is empty."""
        found = (self._point_in(column, part) for column in sorted(self._columns(part), key=lambda c: -c.width))
        return next(filter(None, found), None)

    def implies(self, part: Part, condition: Condition) -> bool:
        """Whether a condition is proved to hold throughout a part. False proves nothing."""
        if any(condition in other.weaker for other in part if other.terms == condition.terms):
            return True
        try:
            return not any(self.point((*part, opposite)) for opposite in condition.opposites)
        except TooHard:
            return False

    def is_covered(self, part: Part, parts: Sequence[Part]) -> bool:
        """Whether a part is proved to lie in the union of `parts`. False proves nothing."""
        try:
            return not any(self.uncovered(part, lambda: parts))
        except TooHard:
            return False

    def uncovered(self, part: Part, parts: Callable[[], Sequence[Part]]) -> Iterator[Point]:
        """Yield points of `part` that none of `parts()` holds. The caller must cover each before it asks for more."""
        pending = [part]
        while pending:
            rest = pending.pop()
            if point := self.point(rest):
                while (home := next((other for other in parts() if point.meets(other)), None)) is None:
                    yield point
                pending += self._without(rest, home)

    def slabs(self, parts: Sequence[Part]) -> Iterator[Slab]:
        """Disjoint slabs that make up the union of the parts, but for what lies on lines at an irrational a."""
        for k, part in enumerate(parts):
            pieces = [part]
            for earlier in parts[:k]:
                pieces = [rest for piece in pieces for rest in self._without(piece, earlier)]
            for piece in pieces:
                if shadow := self._shadow(piece):
                    for column in columns(curves_of(piece), *shadow):
                        self.budget.check()
                        yield from slabs(column, piece)

    def _without(self, part: Part, other: Part) -> list[Part]:
        """Disjoint parts that make up `part` without `other`.

        They fail the other's first condition, or meet it and fail the second, and so on.
        """
        if not self._shadow((*part, *other)):
            return [part]
        rest = []
        for condition in other:
            if not self.implies(part, condition):
                rest += [(*part, opposite) for opposite in condition.opposites]
                part = (*part, condition)
        return rest

    def _columns(self, part: Part) -> list[Column]:
        """A part's columns, as far as the part without its last condition reaches."""
        shadow = self._shadow(part[:-1])
        return columns(curves_of(part), *shadow) if shadow else []

    def _shadow(self, part: Part) -> tuple[Root, Root] | None:
        """The least and greatest a in the closure of a part, or None if it is empty."""
        if part not in self._shadows:
            row = self._columns(part)
            first = next((column for column in row if self._point_in(column, part)), None)
            last = first and next(column for column in row[::-1] if self._point_in(column, part))
            self._shadows[part] = (first.left, last.right) if first and last else None
        return self._shadows[part]

    def _point_in(self, column: Column, part: Part) -> Point | None:
        self.budget.check()
        return next((point for point in points(column, curves_of(part)) if point.meets(part)), None)
