"""Cover (0, 1] with ranges of τ, each with a proved law.

Take a point in the widest part not yet covered, and find a box proof there in plain rationals. Replay that proof with
τ pinned at the point: it holds as far, either way, as the nearest root of a noted polynomial, and at that root too
unless some comparison needed it not to vanish. An end that neither neighbour covers gets a proof of its own.
"""

import heapq
import math
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import count
from typing import NamedTuple

from gmpy2 import mpq

from enumeration.budget import Budget, OutOfBudget, Stop
from enumeration.process.limit.box_search import BoxSearch
from enumeration.process.ranges.pinned import Pin, RootPin, Tie
from enumeration.process.ranges.replay import REPLAY_COST, Sizes, by_size, replay, replayable
from enumeration.process.states.boxes import BoxRules
from enumeration.process.states.lumping import ONE, ZERO, Classes
from enumeration.rationals import Number
from enumeration.roots import Root, has_no_root, real_roots

FIRST_EFFORT = 1_000  # Steps of the box search, for each agent.
# The effort for what is left of a part shrinks after a success, and grows after a failure.
EASING, GROWTH = 1.5, 2
POINT_EFFORT = 20  # A single point is tried once, and so gets this many times the effort.
SHARPNESS = 8  # A part's ends are narrowed until it is so many times as wide as the doubt about them.
ODD_PRIME = 1009  # In a denominator, it makes a tie with the model's own small fractions unlikely.


@dataclass(frozen=True)
class Part:
    """An interval of τ, with the law of the number infected if that is proved."""

    lower: Root
    upper: Root
    lower_closed: bool
    upper_closed: bool
    law: Sizes | None = None

    @property
    def is_empty(self) -> bool:
        """Whether it holds no point."""
        return self.lower == self.upper and not (self.lower_closed and self.upper_closed)


class _Task(NamedTuple):
    """A part that waits for a proof. Tasks sort in the order of work, and `ticket` breaks ties."""

    late: bool
    priority: float
    ticket: int
    part: Part
    effort: float


class Cover:
    """The search for proved ranges of τ.

    `last` is a range to leave until the rest is done. It orders the work, and no end is taken from it. Within it, a
    part narrower than `narrowest` is left unknown.
    """

    def __init__(self, classes: Classes, last: tuple[Fraction, Fraction], narrowest: Fraction, budget: Budget) -> None:
        self.classes, self.last, self.narrowest, self.budget = classes, tuple(map(mpq, last)), narrowest, budget
        self.parts: list[Part] = []
        self.steps, self.proved = 0, 0.0
        self._queue: list[_Task] = []
        self._tickets = count()
        self._schedule(Part(Root.rational(ZERO), Root.rational(ONE), False, True), FIRST_EFFORT * classes.n)

    def run(self, allowance: float) -> tuple[list[Part], Stop | None]:
        """A partition in order, and the limit that was met, if any. `allowance` bounds the steps spent on `last`."""
        self.budget.status = lambda: f"{len(self.parts):,} ranges, {self.proved:.4%} of (0, 1] proved"
        stopped, limit = None, math.inf
        try:
            while self._queue and self.steps < limit:
                task = self._queue[0]
                if task.late and limit == math.inf:
                    limit = self.steps + allowance
                self._attempt(task.part, task.effort)
        except OutOfBudget as reason:
            stopped = reason.stop
        parts = self.parts + [task.part for task in self._queue]
        return sorted(parts, key=lambda part: (part.lower, part.upper)), stopped

    def _attempt(self, part: Part, effort: float) -> None:
        if part.lower == part.upper:
            done, rest = replace(part, law=self.law_at(part.lower, POINT_EFFORT * effort)), []
        else:
            point = self._inside(part)
            done = self._range_around(point, part, effort)
            if done.law:
                effort = max(FIRST_EFFORT * self.classes.n, effort / EASING)
                self.proved += float(done.upper.lower - done.lower.lower)
            else:
                effort *= GROWTH
            rest = [
                Part(part.lower, done.lower, part.lower_closed, not done.lower_closed),
                Part(done.upper, part.upper, not done.upper_closed, part.upper_closed),
            ]
        # Only now, since the budget may run out above, and the part must then still be in the queue.
        heapq.heappop(self._queue)
        if not done.is_empty:
            self.parts.append(done)
        for piece in rest:
            if not piece.is_empty:
                self._schedule(piece, effort)

    def _schedule(self, part: Part, effort: float) -> None:
        length = float(part.upper.lower - part.lower.lower)
        late = bool(length) and self.last[0] <= part.lower.lower and part.upper.upper <= self.last[1]
        if late and part.lower_closed and part.lower.lower == self.last[0]:  # `last` is open, so its ends do not wait.
            self._schedule(replace(part, upper=part.lower, upper_closed=True), effort)
            part = replace(part, lower_closed=False)
        if late and part.upper_closed and part.upper.upper == self.last[1]:
            self._schedule(replace(part, lower=part.upper, lower_closed=True), effort)
            part = replace(part, upper_closed=False)
        if late and length < self.narrowest:
            self.parts.append(part)
        else:
            priority = -length / effort if length else -math.inf
            heapq.heappush(self._queue, _Task(late, priority, next(self._tickets), part, effort))

    def _inside(self, part: Part) -> mpq:
        """A short rational near the middle, with a denominator that makes ties unlikely."""
        while part.upper.lower - part.lower.upper < SHARPNESS * (_doubt(part.lower) + _doubt(part.upper)):
            part.lower.bisect()
            part.upper.bisect()
        lower, upper = part.lower.upper, part.upper.lower
        if lower < self.last[0] < upper:
            upper = self.last[0]
        elif lower < self.last[1] < upper:
            lower = self.last[1]
        denominator = ODD_PRIME << math.ceil(1 / (upper - lower)).bit_length()
        return mpq(math.floor((lower + upper) / 2 * denominator) | 1, denominator)

    def _classes(self, tau: Number) -> Classes:
        return replace(self.classes, tau=(tau,) * len(self.classes.tau))

    def law_at(self, point: Root, effort: float) -> Sizes | None:
        """The law at one τ, or None if about `effort` steps find no proof."""
        if point.is_rational:
            search = BoxSearch(BoxRules(self._classes(point.lower), self.budget))
        else:
            search, effort = replayable(self._classes(RootPin(point).tau), self.budget), effort / REPLAY_COST
        law = search.law(search.rules.point(self.classes.start), effort)
        self.steps += search.steps
        return by_size(law) if law else None

    def _range_around(self, point: mpq, part: Part, effort: float) -> Part:
        """The range within `part` on which a proof at `point` holds. With no proof it is empty, and splits the part."""
        here, pin = Root.rational(point), Pin(point)
        search = replayable(self._classes(point), self.budget)
        law = search.law(search.rules.point(self.classes.start), effort)
        self.steps += search.steps
        if law is None:
            return Part(here, here, False, True)
        try:
            law, steps = replay(search, self._classes(pin.tau))
        except Tie:
            return Part(here, here, True, True, by_size(law))
        self.steps += steps
        for polynomial, strict in sorted(pin.conditions.values(), key=lambda condition: condition[0].degree()):
            self.budget.check()
            if not has_no_root(polynomial, part.lower.lower, part.upper.upper):
                for root in real_roots(polynomial):
                    part = _cut(part, root, here, strict)
        return replace(part, law=by_size(law))


def _cut(part: Part, root: Root, here: Root, strict: bool) -> Part:
    """What is left of a part on the side of `root` where `here` lies. Unless `strict`, the root itself may stay."""
    if part.lower <= root < here:
        was_inside = root > part.lower or part.lower_closed
        return replace(part, lower=root, lower_closed=was_inside and not strict)
    if here < root <= part.upper:
        was_inside = root < part.upper or part.upper_closed
        return replace(part, upper=root, upper_closed=was_inside and not strict)
    return part


def _doubt(root: Root) -> mpq:
    return root.upper - root.lower
