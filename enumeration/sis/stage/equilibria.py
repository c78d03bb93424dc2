"""All pure equilibria of the stage game, and the worst and best of them.

Elimination fixes the decided in every equilibrium. The undecided fall into components that share no sick–healthy
edge, so each is searched alone, by backtracking that propagates whatever a choice forces.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

from enumeration.budget import Budget, OutOfBudget
from enumeration.sis.rules import Game
from enumeration.sis.stage.elimination import ISOLATED, SOCIAL, UNDECIDED, Stage, welfare


def components(stage: Stage) -> list[list[int]]:
    """Smallest first, each in breadth-first order from its best connected member."""
    waiting = {i for i, status in enumerate(stage.status) if status == UNDECIDED}
    found = []
    for first in sorted(waiting, key=lambda i: (-len(stage.rivals[i]), i)):
        if first in waiting:
            waiting.remove(first)
            found.append(members := [first])
            for i in members:
                members += (reached := [j for j in stage.rivals[i] if j in waiting])
                waiting.difference_update(reached)
    return sorted(found, key=len)


class _Search:
    """Partial assignments in one component, with the number of socialisers and of their contacts."""

    def __init__(self, stage: Stage, members: list[int]) -> None:
        self.stage = stage
        self.action = dict.fromkeys(members, UNDECIDED)
        self.inner = {i: [j for j in stage.rivals[i] if j in self.action] for i in members}
        self.least = {i: sum(stage.status[j] == SOCIAL for j in stage.rivals[i]) for i in members}
        self.most = {i: self.least[i] + len(self.inner[i]) for i in members}
        self.trail: list[int] = []
        self.socials = self.contacts = 0

    def choose(self, first: int, action: int) -> bool:
        """Assign, with all that follows. False if somebody would then want to switch."""
        limits, sick = self.stage.limits, self.stage.sick
        self._set(first, action)
        pending = [first, *self.inner[first]]
        while pending:
            i = pending.pop()
            may_socialise, may_isolate = self.least[i] <= limits.weak[sick[i]], self.most[i] > limits.strict[sick[i]]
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
        if self.action[i] == SOCIAL:
            self.socials += sign
            self.contacts += sign * self.least[i]
        counts, change = (self.least, sign) if self.action[i] == SOCIAL else (self.most, -sign)
        for j in self.inner[i]:
            counts[j] += change


def _solutions(stage: Stage, members: list[int], budget: Budget, up_to_twins: bool) -> Iterator[_Search]:
    """The search at each equilibrium. Up to twins, one who isolates is never followed by a twin chosen to socialise."""
    search = _Search(stage, members)
    latest: dict[object, int] = {}
    elder = {}
    for i in members if up_to_twins else ():
        key = search.least[i], frozenset(search.inner[i]), stage.sick[i]
        elder[i], latest[key] = latest.get(key, i), i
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


def all_equilibria(stage: Stage, most: int, budget: Budget) -> list[list[bool]]:
    """Who socialises in each. Refused if there are more than `most`."""
    options, count = [], 1
    for members in components(stage):
        options.append(local := list[list[int]]())
        for search in _solutions(stage, members, budget, up_to_twins=False):
            local.append([i for i in members if search.action[i] == SOCIAL])
            if count * len(local) > most:
                raise OutOfBudget(f"there are more than {most:,} equilibria to list")
        count *= len(local)
    profiles = []
    for parts in product(*options):
        chosen = {i for part in parts for i in part}
        profiles.append([status == SOCIAL or i in chosen for i, status in enumerate(stage.status)])
    return profiles


@dataclass(frozen=True)
class Extremes:
    """Bounds on the least and the greatest welfare in equilibrium. They meet unless the search was `stopped`."""

    worst: tuple[Fraction, Fraction]
    best: tuple[Fraction, Fraction]
    stopped: str | None


def extremes(game: Game, stage: Stage, budget: Budget) -> Extremes:
    decided = [status == SOCIAL for status in stage.status]
    totals = [welfare(game, stage, decided)] * 4
    # Each rule for the undecided gives an equilibrium, so there is something to report however little time there is.
    known = [(social, stage.contacts(social)) for social in (stage.social(True), stage.social(False))]
    stopped = None
    for members in components(stage):
        outside = {i: sum(decided[j] for j in stage.rivals[i]) for i in members}
        seen = {
            (sum(social[i] for i in members), sum(contacts[i] + outside[i] * social[i] for i in members) // 2)
            for social, contacts in known
        }
        try:
            if not stopped:
                seen.update((s.socials, s.contacts) for s in _solutions(stage, members, budget, up_to_twins=True))
        except OutOfBudget as reason:
            stopped = str(reason)
        values = [game.c0 * socials - (game.c1 + game.c2) * contacts for socials, contacts in seen]
        bounds = [min(values), min(values), max(values), max(values)]
        if stopped:
            # In equilibrium nobody's own payoff is negative, which leaves the harm done to the decided.
            bounds[0] = -sum(((game.c1 if stage.sick[i] else game.c2) * outside[i] for i in members), Fraction(0))
            bounds[3] = game.c0 * len(members)
        totals = [total + bound for total, bound in zip(totals, bounds, strict=True)]
    return Extremes((max(Fraction(0), totals[0]), totals[1]), (totals[2], totals[3]), stopped)
