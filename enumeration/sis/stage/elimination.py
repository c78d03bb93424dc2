"""The strategy played, in time linear in the edges.

Only sick–healthy edges carry cost, and a person's choice depends only on how many of those rivals socialise. So the
payoffs reduce to two whole numbers for each health, and no later step needs a fraction.
"""

import math
import operator
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, compress, pairwise
from typing import NamedTuple

from enumeration.sis.rules import Game

UNDECIDED, SOCIAL, ISOLATED = 0, 1, 2
UNLIMITED = 2**30
SORTED_EDGES = 20_000


class Limits(NamedTuple):
    """Indexed by health (1 is sick): the most socialising rivals at which socialising is strictly, or weakly, best."""

    strict: tuple[int, int]
    weak: tuple[int, int]
    sick_give_way: bool


def limits(game: Game) -> Limits:
    healthy, sick = (min(game.c0 / c, Fraction(UNLIMITED)) if c else Fraction(UNLIMITED) for c in (game.c1, game.c2))
    return Limits(
        (math.ceil(healthy) - 1, math.ceil(sick) - 1), (math.floor(healthy), math.floor(sick)), game.sick_give_way
    )


@dataclass(frozen=True)
class Stage:
    """The game in one state, after elimination. Odd rounds decide who socialises, and even rounds who isolates."""

    sick: Sequence[int]
    rivals: Sequence[Sequence[int]]
    rounds: list[list[int]]
    status: list[int]
    limits: Limits

    def social(self, sick_give_way: bool | None = None) -> list[bool]:
        """The profile played, by the game's own rule for the undecided unless another is given."""
        yielding = self.limits.sick_give_way if sick_give_way is None else sick_give_way
        return [
            s == SOCIAL or (s == UNDECIDED and ill != yielding) for s, ill in zip(self.status, self.sick, strict=True)
        ]

    def contacts(self, social: Sequence[bool]) -> list[int]:
        """For each person who socialises, the rivals who do too."""
        counts = [len(rivals) if out else 0 for out, rivals in zip(social, self.rivals, strict=True)]
        for rivals in compress(self.rivals, map(operator.not_, social)):  # Usually few isolate, so subtract those.
            for j in rivals:
                counts[j] -= social[j]
        return counts


def eliminate(pairs: Sequence[tuple[int, int]], sick: Sequence[int], limits: Limits) -> Stage:
    """Iterated elimination as the supplement's Definition 3 runs it. `sick` is 0 or 1 for each person."""
    rivals = _rivals(pairs, sick)
    # How many more rivals must isolate before i socialises, and how many more must socialise before i isolates.
    needed = {
        SOCIAL: [len(others) - limits.strict[ill] for others, ill in zip(rivals, sick, strict=True)],
        ISOLATED: [limits.weak[ill] + 1 for ill in sick],
    }
    status = [SOCIAL if count <= 0 else UNDECIDED for count in needed[SOCIAL]]
    decided = [i for i, s in enumerate(status) if s]
    rounds: list[list[int]] = []
    while decided:
        rounds.append(decided)
        verdict = ISOLATED if len(rounds) % 2 else SOCIAL
        counts, decided = needed[verdict], []
        for i in rounds[-1]:
            for j in rivals[i]:
                if not status[j]:
                    counts[j] -= 1
                    if not counts[j]:
                        status[j] = verdict
                        decided.append(j)
    return Stage(sick, rivals, rounds, status, limits)


def _rivals(pairs: Sequence[tuple[int, int]], sick: Sequence[int]) -> Sequence[Sequence[int]]:
    if len(pairs) < SORTED_EDGES:
        rivals: list[list[int]] = [[] for _ in sick]
        for i, j in pairs:
            if sick[i] != sick[j]:
                rivals[i].append(j)
                rivals[j].append(i)
        return rivals
    import numpy as np  # Appending at random places is slow once the lists outgrow the cache, so sort instead.

    ends, ill = np.fromiter(chain.from_iterable(pairs), np.int64).reshape(-1, 2), np.array(sick)
    i, j = ends[ill[ends[:, 0]] != ill[ends[:, 1]]].T
    arcs = np.sort(np.concatenate([i << 32 | j, j << 32 | i]))
    targets, stops = tuple((arcs & 0xFFFFFFFF).tolist()), np.cumsum(np.bincount(arcs >> 32, minlength=len(sick)))
    return [targets[start:stop] for start, stop in pairwise([0, *stops.tolist()])]


def welfare(game: Game, stage: Stage, social: Sequence[bool], contacts: Sequence[int] | None = None) -> Fraction:
    return game.c0 * sum(social) - (game.c1 + game.c2) * (sum(contacts or stage.contacts(social)) // 2)
