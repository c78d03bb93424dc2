"""From lumped outcomes to laws over the user's labels."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

from gmpy2 import mpq

from enumeration.budget import Budget, OutOfBudget
from enumeration.process.states.explored import Explored
from enumeration.process.states.lumping import Census, Lumped
from enumeration.rationals import fraction
from exactepi.process.inputs import Setup
from exactepi.values.labels import ByLabel, named
from exactepi.values.laws import Entry, Law, arrangements
from exactepi.values.numbers import printable
from exactepi.values.quantities import Quantity, between, span

# For each class, its (action, number of agents) from the highest action down.
Profile: TypeAlias = tuple[tuple[tuple[Fraction, int], ...], ...]

_ZERO = Fraction(0)
MEAN_BITS = 100_000
MAX_LISTED = 5_000_000  # outcomes times agents, in a law of sets or profiles


@dataclass(frozen=True)
class Outcomes:
    """An exploration, with the census and the action profile of each of its outcomes."""

    explored: Explored[Any]
    census: Callable[[Any], Census]
    profile: Callable[[Any], Profile]


def state_profile(classes: int, state: Lumped) -> Profile:
    counts: list[Counter[Fraction]] = [Counter() for _ in range(classes)]
    for c, _, action, count in state:
        counts[c][printable(fraction(action))] += count
    return tuple(tuple(sorted(part.items(), reverse=True)) for part in counts)


def resting_profile(members: Sequence[Sequence[int]], infected: Census, healthy: Sequence[Fraction]) -> Profile:
    """The infected at 1, and the healthy of each class at its one action."""
    parts = []
    for group, count, action in zip(members, infected, healthy, strict=True):
        ones = len(group) if action == 1 else count
        parts.append(tuple((x, k) for x, k in ((Fraction(1), ones), (printable(action), len(group) - ones)) if k))
    return tuple(parts)


def law_of(of: str, setup: Setup, outcomes: Outcomes, expand: bool, budget: Budget) -> Law:
    key_of: Callable[[Any], Any] = {
        "size": lambda outcome: sum(outcomes.census(outcome)),
        "set": outcomes.census,
        "actions": outcomes.profile,
        "action-sum": lambda outcome: printable(
            sum(x * k for part in outcomes.profile(outcome) for x, k in part) + _ZERO
        ),
    }[of]
    totals: dict[Any, Any] = defaultdict(mpq)
    for outcome, p in outcomes.explored.decided.items():
        budget.check()
        totals[key_of(outcome)] += mpq(p)
    slack = outcomes.explored.undecided
    if slack and of == "size":
        for size in range(len(setup.infected) * (not setup.recovery), len(_reachable(setup)) + 1):
            totals[size] += 0
    masses = {key: between(low := fraction(p), min(Fraction(1), low + slack)) for key, p in totals.items()}
    return arranged(of, setup, masses, between(Fraction(0), slack * (of != "size")), expand)


def arranged(of: str, setup: Setup, masses: Mapping[Any, Quantity], unlisted: Quantity, expand: bool) -> Law:
    """A law from the masses of sizes, censuses, profiles or sums."""
    if of in ("size", "action-sum"):
        return Law(tuple(Entry(key, p) for key, p in sorted(masses.items())), of, unlisted)
    members, labels = setup.classes.members, setup.network.labels
    check_listing(len(masses), setup.n)
    entries = []
    if of == "set":
        for census in sorted(masses, key=lambda census: (sum(census), [-count for count in census])):
            chosen = [i for group, count in zip(members, census, strict=True) for i in group[:count]]
            ways = math.prod(map(math.comb, map(len, members), census))
            entries.append(Entry(named(labels, chosen), masses[census], ways))
    else:
        for profile, p in masses.items():
            actions, ways = [Fraction(0)] * setup.n, 1
            for group, part in zip(members, profile, strict=True):
                for i, action in zip(group, (x for x, k in part for _ in range(k)), strict=True):
                    actions[i] = action
                ways *= arrangements(k for _, k in part)
            entries.append(Entry(tuple(actions), p, ways))
        entries.sort(key=lambda entry: (entry.outcome.count(1), entry.outcome))
    groups = tuple(named(labels, group) for group in members if len(group) > 1)
    law = Law(tuple(entries), of, unlisted, labels, groups)
    if expand:
        check_listing(sum(entry.count for entry in entries), setup.n)
    return law.expanded() if expand else law


def check_listing(outcomes: int, n: int) -> None:
    if outcomes * n > MAX_LISTED:
        raise OutOfBudget(f"listing these outcomes would take more than {MAX_LISTED:,} entries")


def mean_of(law: Law, setup: Setup, slack: Fraction) -> Quantity | None:
    """Of a size or a sum of actions."""
    if law.of not in ("size", "action-sum"):
        return None
    terms = [mpq(span(entry.probability)[0]) * mpq(entry.outcome) for entry in law.entries]
    # Unrelated denominators multiply, so that the exact mean of many long sums would be unprintable.
    if law.of == "action-sum" and sum(term.denominator.bit_length() for term in terms) > MEAN_BITS:
        floor = fraction(mpq(sum((term.numerator << 128) // term.denominator for term in terms), 2**128))
        return between(floor, floor + Fraction(len(terms), 2**128) + slack * setup.n)
    total = fraction(sum(terms, mpq(0)))
    return between(total, total + slack * setup.n)


def infection(setup: Setup, outcomes: Outcomes, budget: Budget) -> ByLabel[Quantity]:
    """Each agent's probability of being infected. Twins share theirs equally."""
    members, slack = setup.classes.members, outcomes.explored.undecided
    expected = [mpq(0)] * len(members)
    for outcome, p in outcomes.explored.decided.items():
        budget.check()
        mass = mpq(p)
        for c, count in enumerate(outcomes.census(outcome)):
            if count:
                expected[c] += mass * count
    reachable = _reachable(setup) if slack else set()
    values: list[Quantity] = [Fraction(1)] * setup.n
    for group, total in zip(members, expected, strict=True):
        if setup.recovery or group[0] not in setup.infected:
            low = fraction(total / len(group))
            value = between(low, low + slack * (group[0] in reachable))
            for i in group:
                values[i] = value
    return ByLabel(setup.network.labels, values)


def _reachable(setup: Setup) -> set[int]:
    """The agents connected to someone infected at the start."""
    classes = setup.classes
    queue = [c for c, group in enumerate(classes.members) if group[0] in setup.infected]
    seen = set(queue)
    for c in queue:
        queue += classes.links[c].keys() - seen
        seen.update(classes.links[c])
    return {i for c in seen for i in classes.members[c]}
