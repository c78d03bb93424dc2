"""All pure equilibria of the stage game, and the worst and best of them.

Elimination fixes the decided in every equilibrium. The undecided fall into components that share no sick–healthy
edge, so each is searched alone, by backtracking that propagates whatever a choice forces.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

from enumeration.budget import Budget, OutOfBudget, Stop
from enumeration.sis.stage.elimination import ISOLATED, SOCIAL, UNDECIDED, Stage
from enumeration.sis.stage.payoffs import Stakes


def components(stage: Stage) -> list[list[int]]:
    """The groups of the undecided, smallest first, each in breadth-first order from its best connected member."""
    waiting = {i for i, status in enumerate(stage.status) if status == UNDECIDED}
    found = []
    for first in sorted(waiting, key=lambda i: (-len(stage.rivals[i]), i)):
        if first in waiting:
            waiting.remove(first)
            members = [first]
            found.append(members)
            for i in members:
                reached = [j for j in stage.rivals[i] if j in waiting]
                members += reached
                waiting.difference_update(reached)
    return sorted(found, key=len)


class _Search:
    """Partial assignments in one component, with the `welfare` that they add to that of the decided.

    From `least[i]` to `most[i]` of i's rivals socialise. Those who surely do would lose `felt[i]` if i did too.
    """

    def __init__(self, stage: Stage, stakes: Stakes, members: list[int], budget: Budget) -> None:
        self.stage, self.stakes = stage, stakes
        self.action = dict.fromkeys(members, UNDECIDED)
        self.inner: dict[int, list[int]] = {}
        self.least: dict[int, int] = {}
        self.felt: dict[int, int] = {}
        for i in members:
            budget.check()
            sure = [j for j in stage.rivals[i] if stage.status[j] == SOCIAL]
            self.inner[i] = [j for j in stage.rivals[i] if j in self.action]
            self.least[i], self.felt[i] = len(sure), sum(stakes.harm[j] for j in sure)
        self.most = {i: self.least[i] + len(self.inner[i]) for i in members}
        self.trail: list[int] = []
        self.welfare = 0

    def kind(self, i: int) -> object:
        """A key that before any choice is equal for twins: swapping their actions keeps an equilibrium's welfare."""
        stakes = self.stakes.worth[i], self.stakes.harm[i]
        return frozenset(self.inner[i]), self.stage.sick[i], self.least[i], self.felt[i], stakes

    def choose(self, first: int, action: int) -> bool:
        """Assign an action, with all that follows. Returns False if somebody would then want to switch."""
        strict, weak = self.stage.strict, self.stage.weak
        self._set(first, action)
        pending = [first, *self.inner[first]]
        while pending:
            i = pending.pop()
            may_socialise, may_isolate = self.least[i] <= weak[i], self.most[i] > strict[i]
            if self.action[i] == UNDECIDED:
                if may_socialise != may_isolate:
                    self._set(i, SOCIAL if may_socialise else ISOLATED)
                    pending += self.inner[i]
            elif not (may_socialise if self.action[i] == SOCIAL else may_isolate):
                return False
        return True

    def undo(self, length: int) -> None:
        while len(self.trail) > length:
            i = self.trail.pop()
            self._count(i, -1)
            self.action[i] = UNDECIDED

    def _set(self, i: int, action: int) -> None:
        self.action[i] = action
        self.trail.append(i)
        self._count(i, 1)

    def _count(self, i: int, sign: int) -> None:
        if self.action[i] == ISOLATED:
            for j in self.inner[i]:
                self.most[j] -= sign
            return
        harm = self.stakes.harm[i]
        self.welfare += sign * (self.stakes.worth[i] - harm * self.least[i] - self.felt[i])
        for j in self.inner[i]:
            self.least[j] += sign
            self.felt[j] += sign * harm


def _solutions(
    stage: Stage, stakes: Stakes, members: list[int], budget: Budget, up_to_twins: bool
) -> Iterator[_Search]:
    """The search at each equilibrium. Up to twins, one who isolates is never followed by a twin chosen to socialise."""
    search = _Search(stage, stakes, members, budget)
    latest: dict[object, int] = {}
    elder = {}  # Each person's previous twin, or else themselves.
    for i in members if up_to_twins else ():
        budget.check()
        key = search.kind(i)
        elder[i] = latest.get(key, i)
        latest[key] = i
    # Each entry is the length of the trail to go back to, a position in `members`, and the action to try there.
    stack = [(0, 0, ISOLATED), (0, 0, SOCIAL)]
    while stack:
        budget.check()
        length, position, action = stack.pop()
        search.undo(length)
        if not search.choose(members[position], action):
            continue
        while position < len(members) and search.action[members[position]] != UNDECIDED:
            position += 1
        if position == len(members):
            yield search
            continue
        stack.append((len(search.trail), position, ISOLATED))
        if search.action[elder.get(members[position], members[position])] != ISOLATED:
            stack.append((len(search.trail), position, SOCIAL))


def all_equilibria(stage: Stage, stakes: Stakes, most: int, budget: Budget) -> list[list[bool]]:
    """Who socialises in each equilibrium. More than `most` are refused."""
    options, count = [], 1
    for members in components(stage):
        local: list[list[int]] = []
        options.append(local)
        for search in _solutions(stage, stakes, members, budget, up_to_twins=False):
            local.append([i for i in members if search.action[i] == SOCIAL])
            if count * len(local) > most:
                raise OutOfBudget(f"there are more than {most:,} equilibria to list")
        count *= len(local)
    profiles = []
    for parts in product(*options):
        budget.check()
        chosen = {i for part in parts for i in part}
        profiles.append([status == SOCIAL or i in chosen for i, status in enumerate(stage.status)])
    return profiles


@dataclass(frozen=True)
class Extremes:
    """Bounds on the least and the greatest welfare in equilibrium. They meet unless the search was `stopped`."""

    worst: tuple[Fraction, Fraction]
    best: tuple[Fraction, Fraction]
    stopped: Stop | None


def extremes(stage: Stage, stakes: Stakes, budget: Budget) -> Extremes:
    """Bounds on the worst and the best equilibrium's welfare, which meet if the budget lets the search finish."""
    decided = [status == SOCIAL for status in stage.status]
    # Each rule for the undecided gives an equilibrium, so there is something to report however little time there is.
    known = [(social, stage.contacts(social)) for social in (stage.social(True), stage.social(False))]
    floor = worst = best = ceiling = 0  # What the undecided add to the welfare of the decided.
    stopped = None
    for members in components(stage):
        felt = {i: sum(stakes.harm[j] for j in stage.rivals[i] if decided[j]) for i in members}
        seen = {_added(stakes, felt, social, contacts) for social, contacts in known}
        try:
            if not stopped:
                seen.update(search.welfare for search in _solutions(stage, stakes, members, budget, up_to_twins=True))
        except OutOfBudget as reason:
            stopped = reason.stop
        worst, best = worst + min(seen), best + max(seen)
        # In equilibrium nobody's own payoff is negative, which leaves the harm done to the decided.
        floor += -sum(felt.values()) if stopped else min(seen)
        ceiling += sum(stakes.worth[i] for i in members) if stopped else max(seen)
    base, unit = stakes.welfare(decided, stage.contacts(decided)), stakes.unit
    return Extremes(
        worst=(max(Fraction(0), base + floor * unit), base + worst * unit),
        best=(base + best * unit, base + ceiling * unit),
        stopped=stopped,
    )


def _added(stakes: Stakes, felt: dict[int, int], social: Sequence[bool], contacts: Sequence[int]) -> int:
    """The payoffs of a component's members, less what the decided lose by them."""
    return sum(stakes.worth[i] - stakes.harm[i] * contacts[i] - lost for i, lost in felt.items() if social[i])
