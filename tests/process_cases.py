"""Seeded processes of four and five agents, each with what the literal rules make of it."""

import functools
import random
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import combinations_with_replacement, pairwise
from unittest import mock

from gmpy2 import mpq

from enumeration.process import rules
from enumeration.process.recovery import outlines
from enumeration.process.recovery.outlines import Outline
from enumeration.process.rules import Population, State
from enumeration.process.settled import settled
from enumeration.process.states.boxes import AT_RISK, SAFE, AgentRange, Box
from enumeration.process.states.lumping import Classes, lump

# Short fractions, so that exact ties are common.
ACTIONS = [mpq(x) for x in ("0", "1", "1", "1", "1/2", "1/2", "1/3", "2/3", "3/4", "1/5")]
IMMUNITIES = [mpq(x) for x in ("1/10", "1/10", "1/8", "1/5", "1/5", "1/4", "1/4", "3/10", "1/3", "1/2", "2/3", "1")]
ATTEMPTS, SEARCHED_STATES, LONGEST_RUN = 3, 12, 20
DEEPEST_LAW, EXPANDED_STATES = 12, 120


@dataclass(frozen=True)
class Case:
    """`movers` lead through the states of `run`. `laws[t]` counts the orderings of t epochs from `origin`."""

    seed: int
    people: Population
    origin: State
    movers: list[int] = field(repr=False)
    run: list[State] = field(repr=False)
    laws: list[Counter[State]] = field(repr=False)
    after: Callable[[State], list[State]] = field(repr=False)


def fast_rules():
    """The literal rules word for word, on GMP's rationals, which are several times faster than Python's."""
    return mock.patch.object(rules, "Fraction", mpq)


def make_case(seed: int) -> Case:
    """Left to chance, few epidemics infect anyone twice. So with recovery, several are drawn in search of one."""
    rng = random.Random(seed)
    recovery = rng.choice([None, None, None, 1, 2, 3, 3, 4, 4, 5, 5, 6])
    for _ in range(ATTEMPTS):
        people = make_population(rng, recovery)
        after = functools.cache(lambda state, p=people: [rules.epoch(p, state, mover) for mover in range(p.n)])
        run = _lively_run(people, after, rng)
        if reinfects(run) if recovery else len(run) > 1:
            break
    origin = rng.choice([run[0], rng.choice(run[-4:])])
    while len(run) < LONGEST_RUN and not (len(run) > 2 and settled(people, run[-3])):
        run.append(rng.choice(after(run[-1])))
    movers = [after(state).index(following) for state, following in pairwise(run)]
    return Case(seed, people, origin, movers, run, _laws(origin, after), after)


def make_population(rng: random.Random, recovery: int | None) -> Population:
    """Agents of one sort are alike in everything but health, so that few sorts give many twins."""
    n = rng.choice([4, 5])
    sorts = rng.choice([list(range(n)), [rng.randrange(3) for _ in range(n)]])
    weights = rng.choice([[1], [0, 1, 1], [0, 0, 1, 1, 2, 3], [0, 1, 2, 5]])
    link = {pair: rng.choice(weights) for pair in combinations_with_replacement(range(n), 2)}
    rows = [
        {j: mpq(g) for j in range(n) if j != i and (g := link[min(sorts[i], sorts[j]), max(sorts[i], sorts[j])])}
        for i in range(n)
    ]
    a, tau = (rng.choice([[rng.choice(values)] * n, rng.choices(values, k=n)]) for values in (ACTIONS, IMMUNITIES))
    infected = frozenset(rng.sample(range(n), rng.choice([1, 1, 1, 2, 2, 3])))
    return Population(
        [a[s] for s in sorts], [tau[s] for s in sorts], infected, None if weights == [1] else rows, recovery
    )


def reinfects(run: list[State]) -> bool:
    spells = Counter(run[0].infected)
    for state, following in pairwise(run):
        spells.update(following.infected - state.infected)
    return max(spells.values()) > 1


def timed_point(classes: Classes, people: Population, state: State) -> Box:
    """The timed box that holds just this state."""
    cells = []
    for i in (i for group in classes.members for i in group):
        exposed = state.actions[i] * rules.exposure(people, state, i) > people.tau[i]
        cells.append(AgentRange(-state.clocks[i] or (AT_RISK if exposed else SAFE), state.actions[i], state.actions[i]))
    return tuple(cells)


def outlines_along(people: Population, run: list[State], movers: list[int]) -> Iterator[tuple[Outline, set[Outline]]]:
    """For each state of a run: its outline, worked out agent by agent, and those that the engine allows there."""
    classes = lump(people)
    kinds = [outlines.RISING if clock else outlines.AT_RISK for clock in run[0].clocks]

    def outline():
        return tuple(tuple([kinds[i] for i in group].count(kind) for kind in range(4)) for group in classes.members)

    yield outline(), {outlines.first_outline(classes)}
    for (state, following), mover in zip(pairwise(run), movers, strict=True):
        home = next(c for c, group in enumerate(classes.members) if mover in group)
        allowed = set(outlines.successors(classes, outline(), home, kinds[mover]))
        caught = following.infected - state.infected
        kinds[mover] = outlines.FULL if state.clocks[mover] else outlines.SAFE
        for i in range(people.n):
            if i in caught:
                kinds[i] = outlines.RISING
            elif kinds[i] <= outlines.AT_RISK:
                kinds[i] = outlines.SAFE if caught.isdisjoint(dict(people.neighbours(i))) else outlines.AT_RISK
        yield outline(), allowed


def _lively_run(people: Population, after: Callable[[State], list[State]], rng: random.Random) -> list[State]:
    """A short search, depth first, for a run that infects someone twice. Failing that, its longest unsettled run."""
    longest = [rules.initial_state(people)]
    pending = [longest]
    for _ in range(SEARCHED_STATES):
        if not pending:
            break
        run = pending.pop()
        longest = max(longest, run, key=len)
        # The last to be listed is tried first: an agent who has recovered must move before it can be infected again.
        states = [state for state in dict.fromkeys(after(run[-1])) if state not in run]
        for state in sorted(states, key=lambda state: rng.random() - state.actions.count(0)):
            if reinfects([*run, state]):
                return [*run, state]
            if not settled(people, state):
                pending.append([*run, state])
    return longest


def _laws(origin: State, after: Callable[[State], list[State]]) -> list[Counter[State]]:
    """As deep as a fixed amount of work allows. Nothing is lumped, and no state is set aside as settled."""
    laws, seen = [Counter({origin: 1})], {origin}
    while len(laws) <= DEEPEST_LAW and (len(seen) <= EXPANDED_STATES or len(laws) < 3):
        laws.append(Counter())
        for state, count in laws[-2].items():
            for following in after(state):
                laws[-1][following] += count
        seen.update(laws[-1])
    return laws
