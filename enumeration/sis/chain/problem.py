"""A question about the game's Markov chain: who takes part, where the chain starts, and what each step adds.

Every long-run number is the expected sum of a reward b over the steps until the chain stops. The chain stops at the
empty state, or when a patient zero heals. The reward is 1 for the time to eradication, the sum of β over a patient
zero's contacts for their transmissions, and each of several costs for the burden.
"""

import random
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from gmpy2 import mpq

from enumeration.budget import Budget, OutOfBudget
from enumeration.sis.chain.symmetry import Symmetry
from enumeration.sis.chain.turns import Turn, step_costs, turn_in
from enumeration.sis.people import Personal, Rates, among, each, own
from enumeration.sis.rules import Game
from enumeration.sis.stage.elimination import Limits, limits

LARGEST_COMPONENT = 3_000  # No symmetry brings more people than this within reach of any method.
SICK = -1  # The place, in a row of `healthy_next`, of the chance for the sick.
SAMPLED_STATES = 100  # Enough for a forecast, and a few milliseconds' work.


@dataclass(frozen=True)
class Problem:
    """A chain and where it starts.

    A state is the health of the first `free` people. The others only play: first the immune, who are healthy with
    β = 0, and last a `patient_zero` if there is one. `costs` are c0, c1 and c2, and are given to ask for the burden.
    The chain also stops at the lumped states in `stops`, which only the lumped methods can heed.
    """

    people: tuple[int, ...]  # Their numbers in the whole network.
    free: int
    neighbours: tuple[tuple[int, ...], ...]
    limits: Limits
    beta: Sequence[Fraction]
    delta: Sequence[Fraction]
    sick: tuple[int, ...]
    patient_zero: bool
    costs: tuple[Personal[Fraction], Personal[Fraction], Personal[Fraction]] | None
    symmetry: Symmetry
    stops: frozenset[int] = frozenset()

    @property
    def n(self) -> int:
        return len(self.people)

    @property
    def states(self) -> float:
        """The number of states, up to symmetry."""
        return self.symmetry.states

    @property
    def start(self) -> int:
        """The first state, as a bit mask of the free people."""
        return sum(self.sick[i] << i for i in range(self.free))

    @property
    def survival(self) -> Fraction:
        """The chance that a step does not stop the chain, unless the state is empty."""
        return 1 - self.delta[-1] if self.patient_zero else Fraction(1)

    @cached_property
    def pairs(self) -> list[tuple[int, int]]:
        return [(i, j) for i, others in enumerate(self.neighbours) for j in others if i < j]

    @cached_property
    def most_contacts(self) -> list[int]:
        """For each free person, a bound on the number of neighbours who can be sick."""
        return [min(len(others), self.free) for others in self.neighbours[: self.free]]

    @cached_property
    def healthy_next(self) -> list[list[Fraction]]:
        """Each free person's chance of being healthy a step later: by their contacts, and at `SICK`."""
        counts = range(max(self.most_contacts) + 1)
        return [[*((1 - self.beta[i]) ** k for k in counts), self.delta[i]] for i in range(self.free)]

    @cached_property
    def infection_entries(self) -> float:
        """About how many pairs there are of a state and a set of those at risk in it, from a fixed sample of states.

        With each person sick one time in three, a state is drawn with chance 2^healthy/3^n, as the long rows deserve.
        """
        draw, total = random.Random(0), 0.0
        for _ in range(SAMPLED_STATES):
            turn = self.turn([int(draw.random() < 1 / 3) for _ in range(self.free)])
            safe = sum(1 for i in range(self.free) if not turn.sick[i] and not turn.contacts[i])
            total += 0.5**safe
        return 3**self.free * total / SAMPLED_STATES

    def turn(self, sick: Sequence[int]) -> Turn:
        """What is played when the free people have this health."""
        return turn_in(self.pairs, [*sick, *self.sick[self.free :]], self.limits)

    def rewards(self, turn: Turn) -> list[mpq]:
        """What a step adds to each sum that is asked for. For the burden: the `StepCosts`, then each orbit's sick."""
        if self.patient_zero:
            return [sum((mpq(self.beta[j]) for j in self.exposed(turn)), mpq(0))]
        if self.costs is None:
            return [mpq(int(any(turn.sick)))]
        totals = step_costs(Game(self.n, self.pairs, *self.costs), tuple(self.beta), turn)
        return [*totals, *(mpq(sum(turn.sick[i] for i in orbit)) for orbit in self.symmetry.orbits)]

    def exposed(self, turn: Turn) -> list[int]:
        """The people who are in contact with the patient zero."""
        if not turn.social[-1]:
            return []
        return [j for j in self.neighbours[-1] if turn.social[j] and not turn.sick[j]]


def problem(
    game: Game,
    rates: Rates,
    sick: Iterable[int],
    budget: Budget,
    *,
    patient_zero: bool = False,
    distinguish_sick: bool = False,
    burden: bool = False,
) -> Problem:
    """The chain of those whom the disease can reach from the `sick`, with their immune neighbours.

    With `distinguish_sick`, symmetries must keep the start, as each person's own probability needs. The `burden` needs
    that too, and equal costs.
    """
    start = set(sick)
    carriers, immune = _reached(game, rates.beta, start, budget)
    followed = start if patient_zero else set()
    # The best connected come first: they are the most often at risk, and low bits are near each other in memory.
    free = sorted(carriers - followed, key=lambda i: (-len(game.neighbours[i]), i))
    people = [*free, *sorted(immune), *followed]
    index, neighbours = {i: k for k, i in enumerate(people)}, []
    for i in people:
        budget.check()
        others = game.neighbours[i] if i in carriers else [j for j in game.neighbours[i] if j in carriers]
        neighbours.append(tuple(map(index.__getitem__, others)))

    n, play = len(people), limits(game).among(people)
    health = tuple(int(i in start) for i in people)
    beta, delta = (each(among(rate, people), n) for rate in rates)
    costs = (among(game.c0, people), among(game.c1, people), among(game.c2, people)) if burden else None
    traits: list[Sequence[object]] = [play.kinds(n), beta, delta]
    if patient_zero or distinguish_sick or burden:
        traits.append(health)
    traits += [each(cost, n) for cost in costs or ()]
    symmetry = Symmetry(neighbours, list(zip(*traits, strict=True)), budget, len(free))
    return Problem(
        tuple(people), len(free), tuple(neighbours), play, beta, delta, health, patient_zero, costs, symmetry
    )


def _reached(game: Game, beta: Personal[Fraction], start: set[int], budget: Budget) -> tuple[set[int], set[int]]:
    """Those who can ever be sick, and their other neighbours. Nobody else ever has a rival."""
    carriers, seen = list(start), set(start)
    for i in carriers:
        budget.check()
        new = [j for j in game.neighbours[i] if j not in seen]
        seen.update(new)
        carriers += [j for j in new if own(beta, j) > 0]
        if len(seen) > LARGEST_COMPONENT:
            raise OutOfBudget(f"over {LARGEST_COMPONENT:,} connected people are too many for every method")
    return set(carriers), seen.difference(carriers)
