"""The strategy played, in time linear in the edges.

Only sick–healthy edges carry cost, and a person's choice depends only on how many of those rivals socialise. So their
payoffs reduce to two whole numbers for each health, and no later step needs a fraction.
"""

import math
import operator
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, compress, pairwise
from typing import NamedTuple

from enumeration.sis.people import Personal, among, combined, each
from enumeration.sis.rules import Game, Pairs

UNDECIDED, SOCIAL, ISOLATED = 0, 1, 2
UNLIMITED = 2**30  # More rivals than anyone has, and still a 32-bit integer.
SORTED_EDGES = 20_000  # From here on, rivals are found by sorting.


class ByHealth(NamedTuple):
    healthy: Personal[int]
    sick: Personal[int]

    def among(self, people: Sequence[int]) -> "ByHealth":
        return ByHealth(among(self.healthy, people), among(self.sick, people))


class Limits(NamedTuple):
    """The most socialising rivals at which socialising is strictly, or weakly, best."""

    strict: ByHealth
    weak: ByHealth
    sick_give_way: bool

    def among(self, people: Sequence[int]) -> "Limits":
        """The limits of these people alone, numbered in this order."""
        return Limits(self.strict.among(people), self.weak.among(people), self.sick_give_way)

    def kinds(self, n: int) -> list[tuple[int, ...]]:
        """A key for each person, which is equal for two who choose alike."""
        return list(zip(*(each(numbers, n) for numbers in (*self.strict, *self.weak)), strict=True))


def in_state(if_healthy: Personal[int], if_sick: Personal[int], sick: Sequence[int]) -> list[int]:
    """Each person's number, for the health that they have."""
    if isinstance(if_healthy, int) and isinstance(if_sick, int):
        return [if_sick if ill else if_healthy for ill in sick]
    rows = zip(each(if_healthy, len(sick)), each(if_sick, len(sick)), sick, strict=True)
    return [second if ill else first for first, second, ill in rows]


def limits(game: Game) -> Limits:
    """The whole numbers to which a game's costs reduce."""

    def ratio(c0: Fraction, cost: Fraction) -> Fraction:
        return c0 / cost if c0 < cost * UNLIMITED else Fraction(UNLIMITED)

    ratios = [combined(ratio, game.c0, cost) for cost in (game.c1, game.c2)]
    return Limits(
        strict=ByHealth(*(combined(lambda x: math.ceil(x) - 1, column) for column in ratios)),
        weak=ByHealth(*(combined(lambda x: math.floor(x), column) for column in ratios)),
        sick_give_way=game.sick_give_way,
    )


@dataclass(frozen=True)
class Stage:
    """The game in one state, after elimination. Odd rounds decide who socialises, and even rounds who isolates.

    `strict` and `weak` are each person's limits in this state.
    """

    sick: Sequence[int]
    rivals: Sequence[Sequence[int]]
    rounds: list[list[int]]
    status: list[int]
    strict: list[int]
    weak: list[int]
    sick_give_way: bool

    def social(self, sick_give_way: bool | None = None) -> list[bool]:
        """The profile played, by the game's own rule for the undecided unless another is given."""
        yielding = self.sick_give_way if sick_give_way is None else sick_give_way
        return [
            s == SOCIAL or (s == UNDECIDED and ill != yielding) for s, ill in zip(self.status, self.sick, strict=True)
        ]

    def contacts(self, social: Sequence[bool]) -> list[int]:
        """Each person's number of contacts: none if they isolate, and otherwise the rivals who socialise."""
        counts = [len(rivals) if out else 0 for out, rivals in zip(social, self.rivals, strict=True)]
        for rivals in compress(self.rivals, map(operator.not_, social)):  # Usually few isolate, so subtract those.
            for j in rivals:
                if social[j]:
                    counts[j] -= 1
        return counts


def eliminate(pairs: Pairs, sick: Sequence[int], limits: Limits) -> Stage:
    """The game in one state, after the elimination of the supplement's Definition 3. `sick` is 0 or 1 for each."""
    rivals, strict, weak = _rivals(pairs, sick), in_state(*limits.strict, sick), in_state(*limits.weak, sick)
    needed = {
        SOCIAL: list(map(operator.sub, map(len, rivals), strict)),  # The rivals who must yet isolate, for i to go out.
        ISOLATED: [most + 1 for most in weak],  # The rivals who must yet socialise, for i to isolate.
    }
    status = [SOCIAL if count <= 0 else UNDECIDED for count in needed[SOCIAL]]
    decided = [i for i, s in enumerate(status) if s == SOCIAL]
    rounds: list[list[int]] = []
    while decided:
        rounds.append(decided)
        verdict = ISOLATED if len(rounds) % 2 else SOCIAL
        counts, decided = needed[verdict], []
        for i in rounds[-1]:
            for j in rivals[i]:
                if status[j] == UNDECIDED:
                    counts[j] -= 1
                    if not counts[j]:
                        status[j] = verdict
                        decided.append(j)
    return Stage(sick, rivals, rounds, status, strict, weak, limits.sick_give_way)


def _rivals(pairs: Pairs, sick: Sequence[int]) -> Sequence[Sequence[int]]:
    if len(pairs) < SORTED_EDGES:
        rivals: list[list[int]] = [[] for _ in sick]
        for i, j in pairs:
            if sick[i] != sick[j]:
                rivals[i].append(j)
                rivals[j].append(i)
        return rivals
    import numpy as np  # Appending at random places is slow once the lists outgrow the cache, so sort instead.

    ends, ill = np.fromiter(chain.from_iterable(pairs), np.int32).reshape(-1, 2), np.array(sick, np.int8)
    first, second = ends[ill[ends[:, 0]] != ill[ends[:, 1]]].T.astype(np.int64)
    arcs = np.sort(np.concatenate([first << 32 | second, second << 32 | first]))
    targets, stops = tuple((arcs & 0xFFFFFFFF).tolist()), np.cumsum(np.bincount(arcs >> 32, minlength=len(sick)))
    return [targets[start:stop] for start, stop in pairwise([0, *stops.tolist()])]
