"""From what happens for each k to the law: solve each condition for k, which gives a threshold, and sum over k."""

from collections.abc import Sequence
from dataclasses import dataclass

from exactepi.derivation.facts import Branch, Facts
from exactepi.derivation.inequalities import Inequality, at_most, below
from exactepi.derivation.piecewise_laws import DerivedPiece, apart, ordered, point
from exactepi.derivation.ratios import ONE, ZERO, OutOfReach, Ratio, k, n, root, summed
from exactepi.derivation.runs import K_RANGE, Ending

Leaves = Sequence[Branch[list[Ending]]]


@dataclass(frozen=True)
class Bound:
    """k ≥ `cut` if it is a lower bound, and otherwise k < `cut`."""

    cut: Ratio
    lower: bool

    @property
    def inequality(self) -> Inequality:
        """The bound as an inequality in k."""
        return at_most(self.cut, k) if self.lower else below(k, self.cut)


@dataclass(frozen=True)
class Threshold:
    """A test of infection, `condition`, is made from k = `least` on, and is met exactly within `bound`."""

    condition: Inequality
    bound: Bound
    least: Ratio

    @property
    def value(self) -> Ratio:
        """The least or the greatest k + 1, which counts agent 1 and the early movers, that meets the test."""
        return self.bound.cut + 1 if self.bound.lower else self.bound.cut


@dataclass(frozen=True)
class Series:
    """The sum of `term` over `first` ≤ k < `stop`."""

    term: Ratio
    first: Ratio
    stop: Ratio

    @property
    def value(self) -> Ratio:
        """The sum in closed form."""
        return summed(self.term, "k", self.first, self.stop)


def prepare(facts: Facts, leaves: Leaves) -> bool:
    """Fork once toward facts under which every condition has a slope in k of known sign, and say if that was needed."""
    since = len(facts.known)

    def forked() -> bool:
        return len(facts.known) > since

    for condition in _conditions(leaves):
        if "k" not in condition.gap.names:
            facts.holds(condition)
        elif not _has_sign(facts, slope := root(condition.gap, "k")[1]):
            # A linear condition that fails at both ends of its range fails throughout, and needs no threshold.
            first, stop = _range(facts, condition, leaves)
            for end in stop - 1, first:
                if not forked():
                    facts.less(0, condition.gap.at({"k": end}))
            if not forked() and facts.equal(slope, 0) and not forked():
                raise OutOfReach("a condition cannot be solved for k")
        if forked():
            return True
    return False


def thresholds(facts: Facts, leaves: Leaves) -> list[Threshold]:
    """Each test of infection in the tree, solved for k and held within the range in which it is made."""
    found = []
    for condition in _conditions(leaves):
        crossing, slope = root(condition.gap, "k")
        # `prepare` has seen to both of these, unless the solver gave up on a question.
        if not _has_sign(facts, slope) or not facts.pinned(slope):
            raise OutOfReach("a condition cannot be solved for k")
        crossing = facts.pinned(crossing)
        shift = min((0, 1, -1, 2), key=lambda shift: (crossing + shift).size)  # This only shortens the formula.
        if lower := facts.implies(below(0, slope)):
            cut = facts.rounded("floor", crossing + shift) + 1 - shift
        else:
            cut = facts.rounded("ceiling", crossing + shift) - shift
        first, stop = _range(facts, condition, leaves)
        cut = facts.extreme("Min", facts.extreme("Max", first, cut), stop)
        found.append(Threshold(condition, Bound(cut, lower), first))
    return found


def sum_over_k(
    facts: Facts, leaves: Leaves, solved: Sequence[Threshold]
) -> tuple[tuple[DerivedPiece, ...], list[Series]]:
    """The law of the size, k being uniform on 0, …, n − 1, and the series in it whose terms vary."""
    known = {each.condition: each.bound for each in solved}
    known |= {each.condition.negation: Bound(each.bound.cut, not each.bound.lower) for each in solved}
    live = [leaf for leaf in leaves if all(facts.holds(f) for f in leaf.path if "k" not in f.gap.names)]
    bounds = [[known.get(f) or _whole_bound(f) for f in leaf.path if "k" in f.gap.names] for leaf in live]
    line = ordered(facts, [ZERO, n, *(bound.cut for listed in bounds for bound in listed)])
    pieces, series = [], []
    for leaf, listed in zip(live, bounds, strict=True):
        first = max([ZERO, *(bound.cut for bound in listed if bound.lower)], key=line.index)
        stop = min([n, *(bound.cut for bound in listed if not bound.lower)], key=line.index)
        if line.index(stop) <= line.index(first) or facts.implies(at_most(stop, first)):
            continue
        for size, chance in by_size(leaf.value).items():
            each = Series(chance / n, first, stop)
            if "k" not in size.names:
                pieces.append(point(size, each.value))
                series += [each] if "k" in chance.names else []
            elif "k" not in (shift := size - k).names and "k" not in chance.names:  # Each k gives its own size.
                pieces.append(DerivedPiece(first + shift, stop + shift, each.term))
            else:
                raise OutOfReach("the number infected depends on k in a way that cannot be summed")
    return apart(facts, pieces), series


def by_size(endings: Sequence[Ending]) -> dict[Ratio, Ratio]:
    """The total probability of each number infected."""
    chances: dict[Ratio, Ratio] = {}
    for ending in endings:
        chances[ending.size] = ending.probability + chances.get(ending.size, 0)
    return chances


def _conditions(leaves: Leaves) -> list[Inequality]:
    """The strict side of each fork that is not between whole numbers."""
    forks = (f for leaf in leaves for f in leaf.path if not f.gap.is_whole)
    return list(dict.fromkeys(f if f.strict else f.negation for f in forks))


def _has_sign(facts: Facts, slope: Ratio) -> bool:
    return facts.implies(below(0, slope)) or facts.implies(below(slope, 0))


def _range(facts: Facts, condition: Inequality, leaves: Leaves) -> tuple[Ratio, Ratio]:
    """The first k at which this condition may be asked, and one past the last."""
    asked = [
        facts.given(*K_RANGE, *leaf.path[: leaf.path.index(side)])
        for leaf in leaves
        for side in (condition, condition.negation)
        if side in leaf.path
    ]
    first = ONE if all(there.implies(below(0, k)) for there in asked) else ZERO
    stop = n - 1 if all(there.implies(below(k, n - 1)) for there in asked) else n
    return first, stop


def _whole_bound(fact: Inequality) -> Bound:
    """An inequality between counts of agents, solved for k."""
    crossing, slope = root(fact.gap, "k")
    if slope not in (ONE, -ONE):
        raise OutOfReach("a count of agents cannot be solved for k")
    return Bound(crossing, True) if slope == ONE else Bound(crossing + 1, False)
