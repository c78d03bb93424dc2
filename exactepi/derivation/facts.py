"""Running ordinary code on symbols.

The code asks `facts.less(x, y)` where it would write `x < y`. If the facts so far settle the question, that is the
answer. If not, the answer is yes and becomes a fact, and `branches` later runs the code again with the answer no. So
the branches never overlap, and together they cover all that the first facts allow. A question that the solver gives up
on counts as open, which can only add a branch that is empty.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

from exactepi.derivation.inequalities import Inequality, at_most, below, equal
from exactepi.derivation.ratios import PARAMETERS, Operand, OutOfReach, Ratio, ratio, variable
from exactepi.derivation.solver import Solver
from exactepi.derivation.unknowns import Unknowns

T = TypeVar("T", covariant=True)
MAX_BRANCHES = 2_000


@dataclass(frozen=True)
class Branch(Generic[T]):
    """What the code returns wherever all the inequalities in `path` hold."""

    path: tuple[Inequality, ...]
    value: T


class Facts:
    """What is known on one branch. Asking a question that it leaves open adds the answer to `known`."""

    def __init__(self, solver: Solver, known: Iterable[Inequality], unknowns: Unknowns | None = None) -> None:
        self.solver, self.known = solver, list(known)
        self.unknowns = Unknowns() if unknowns is None else unknowns
        # What follows from the facts, though the solver would not see it: over the reals, or of an unknown.
        self.rounded_off: list[Inequality] = []

    def given(self, *more: Inequality) -> "Facts":
        """Return a copy that knows these too."""
        facts = Facts(self.solver, [*self.known, *more], self.unknowns)
        facts.rounded_off = list(self.rounded_off)
        return facts

    def learn(self, *consequences: Inequality) -> None:
        """Add what the caller has proved from the facts. It is no fork, and so no part of a branch's path."""
        self.rounded_off += [each for each in consequences if each.truth is not True and each not in self.rounded_off]

    def branches(self, code: Callable[["Facts"], T]) -> Iterator[Branch[T]]:
        """Run the code once for each way in which its questions can be answered, and yield what it returns."""
        pending: list[tuple[Inequality, ...]] = [()]
        for _ in range(MAX_BRANCHES):
            start = pending.pop()
            facts = self.given(*start)
            value = code(facts)
            path = tuple(facts.known[len(self.known) :])
            pending += [(*path[:fork], path[fork].negation) for fork in range(len(start), len(path))]
            yield Branch(path, value)
            if not pending:
                return
        raise OutOfReach(f"it has more than {MAX_BRANCHES:,} cases")

    # These never fork. Only a yes from them is a proof.

    def excludes(self, *wanted: Inequality) -> bool:
        """Return True if it is proved that these cannot all hold."""
        if any(each.truth is False or each.negation in self.known for each in wanted):
            return True
        new = [each for each in wanted if each.truth is None and each not in self.known]
        return bool(new) and self.solver.refutes(self.given(*new).assertions())

    def implies(self, *wanted: Inequality) -> bool:
        """Return True if each of these is proved."""
        return all(self.excludes(each.negation) for each in wanted)

    def is_empty(self) -> bool:
        """Return True if no point can meet the facts. Unlike `excludes`, it also tries keeping whole numbers whole."""
        if any(each.truth is False for each in self.known):
            return True
        return self.solver.refutes(self.assertions()) or self.solver.solve(self.assertions()) is None

    def assertions(self) -> list[str]:
        """Return the facts for the solver, after the definitions of the unknowns that they need."""
        every = [*self.rounded_off, *self.known]
        needed = self.unknowns.behind(name for each in every for name in each.gap.names)
        return [*(text for name in needed for text in self.unknowns[name].assertions), *(each.smt for each in every)]

    def explain(self, since: int, yes: str, no: str) -> None:
        """Put the latest fork in words, if it came after the first `since` facts."""
        if len(self.known) > since:
            self.known[-1] = replace(self.known[-1], meaning=(yes, no))

    def pins(self, names: Iterable[str] = PARAMETERS) -> dict[str, int]:
        """Return those of a, a₁ and τ that the facts fix at 0 or at 1."""
        ends = ((name, end) for name in names if name in PARAMETERS for end in (0, 1))
        return {name: end for name, end in ends if self.implies(*equal(variable(name), end))}

    def pinned(self, value: Ratio) -> Ratio:
        """Return a formula with the parameters replaced that the facts fix at 0 or at 1."""
        try:
            return value.at(self.pins(value.names))
        except ZeroDivisionError:  # The branch is empty, and the solver gave up before it could tell.
            return value

    def rounded(self, function: str, value: Ratio) -> Ratio:
        """Return the "floor" or the "ceiling" of a formula."""
        value = self.pinned(value)
        if (number := value.constant) is not None:
            return ratio(math.floor(number) if function == "floor" else math.ceil(number))
        return value if value.is_whole else self.unknowns.define(function, value)

    def extreme(self, function: str, x: Ratio, y: Ratio) -> Ratio:
        """Return the "Min" or the "Max" of two formulas, which is one of them if their order is proved."""
        if (found := self.unknowns.find(function, x, y)) is not None:
            return found
        is_polynomial = not (x - y).denominator.names
        for low, high in (x, y), (y, x):
            if is_polynomial and self.implies(at_most(low, high)):
                return low if function == "Min" else high
        return self.unknowns.define(function, x, y)

    # These fork if they must.

    def holds(self, wanted: Inequality) -> bool:
        """Return whether an inequality is true."""
        for answer, fact in (True, wanted), (False, wanted.negation):
            if self.implies(fact):
                if fact.gap.is_whole and fact.gap.names and fact not in (*self.known, *self.rounded_off):
                    self.rounded_off.append(fact)
                return answer
        self.known.append(wanted)
        return True

    def less(self, x: Operand, y: Operand) -> bool:
        """Return whether x < y. It is asked of one factor of y − x at a time, so that every fact is irreducible."""
        gap = ratio(y) - x
        if gap.is_whole or not gap.names:
            return self.holds(below(0, gap))
        sign, factors = gap.factors()
        open_factors = []
        for factor, power in factors:
            if self.implies(below(factor, 0)):
                sign *= (-1) ** abs(power)
            elif not self.implies(below(0, factor)):
                open_factors.append((factor, power))
        for index, (factor, power) in enumerate(open_factors, 1):
            if index == len(open_factors) and power % 2:
                return self.holds(below(0, factor if sign > 0 else -factor))
            if not self.holds(below(0, factor)):
                if not self.holds(below(factor, 0)):
                    return False
                sign *= (-1) ** abs(power)
        return sign > 0

    def equal(self, x: Operand, y: Operand) -> bool:
        """Return whether x = y."""
        return not self.less(x, y) and not self.less(y, x)

    def precedes(self, x: Ratio, y: Ratio) -> bool:
        """Return True if the whole number x ≤ y, and False if y ≤ x. A tie goes the way that makes fewest cases."""
        if self.implies(at_most(x, y)):
            return True
        if self.implies(at_most(y, x)):
            return False
        return self.less(x, y) if self.implies(at_most(y - 1, x)) else not self.less(y, x)
