"""Find a box proof at one point, and then run it again with the parameters as variables pinned there."""

from collections import defaultdict
from fractions import Fraction
from typing import TypeAlias

from enumeration.budget import Budget
from enumeration.process.limit.box_search import BoxSearch, Law, mixture
from enumeration.process.ranges.pinned import value_of
from enumeration.process.states.boxes import AgentRange, Box, BoxRules, finished
from enumeration.process.states.lumping import ONE, Classes
from enumeration.rationals import fraction

# The law of the number infected.
Sizes: TypeAlias = dict[int, Fraction]

REPLAY_COST = 25  # A symbolic step takes about as long as this many plain ones.


def replayable(classes: Classes, budget: Budget) -> BoxSearch:
    """A search whose proofs compare nothing but what the rules do: no box inherits a law, and twins sort by value."""
    return BoxSearch(BoxRules(classes, budget, _values), containment=False)


def replay(search: BoxSearch, classes: Classes) -> tuple[Law, int]:
    """The law that the search's proof gives for `classes`, whose numbers are pinned, and the steps that it took."""
    rules = BoxRules(classes, search.rules.budget, _values)
    groups = {tuple(map(_values, box)): proof.group for box, proof in search.proofs.items()}
    laws: dict[Box, Law] = {}

    def law(box: Box | None) -> Law:
        assert box is not None, "every comparison comes out as it did in the search, which decided this test"
        if finished(box):
            return {rules.census(box): ONE}
        if box not in laws:
            rules.budget.check()
            group = groups[tuple(map(_values, box))]
            exits = list(rules.exits(rules.widen(box, group) if group else box, group))
            laws[box] = mixture([(len(movers), law(target)) for target, movers in exits])
        return laws[box]

    return law(rules.point(classes.start)), REPLAY_COST * classes.n * len(laws)


def by_size(law: Law) -> Sizes:
    """The law of the number infected, from the law of how many of each class are."""
    sizes: Sizes = defaultdict(Fraction)
    for census, p in law.items():
        sizes[sum(census)] += fraction(p)
    return dict(sizes)


def _values(cell: AgentRange) -> AgentRange:
    return AgentRange(cell.status, value_of(cell.low), value_of(cell.high))
