"""From lumped outcomes to laws over the user's labels."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Generic, Literal, TypeAlias, TypeVar, cast

from gmpy2 import mpq

from enumeration.budget import Budget, OutOfBudget
from enumeration.process.states.explored import Explored
from enumeration.process.states.fixed_point import healthy_actions
from enumeration.process.states.lumping import Census, Classes, Lumped
from enumeration.rationals import fraction
from exactepi.process.inputs import Setup
from exactepi.values.labels import ByLabel, named
from exactepi.values.laws import Entry, Law, arrangements
from exactepi.values.numbers import printable
from exactepi.values.quantities import Quantity, between

Of: TypeAlias = Literal["size", "set", "actions", "action-sum"]
# For each class, its (action, number of agents) from the highest action down.
Profile: TypeAlias = tuple[tuple[tuple[Fraction, int], ...], ...]
# What a law of each kind is over, before the user's labels are put in.
Key: TypeAlias = int | Census | Profile | Fraction
Found = TypeVar("Found")

_ZERO = Fraction(0)
MEAN_BITS = 100_000
MAX_LISTED = 5_000_000  # outcomes times agents, in a law of sets or profiles
LISTED_CANDIDATES = 2  # More sets or profiles than this, of which none is known to occur, are left to "any other".


@dataclass(frozen=True)
class Outcomes(Generic[Found]):
    """An exploration, with the census and the action profile of each of its outcomes.

    `candidates` are the outcomes in which the undecided mass can end, if they are known.
    """

    explored: Explored[Found]
    census: Callable[[Found], Census]
    profile: Callable[[Found], Profile]
    candidates: Sequence[Found] = ()

    def key(self, of: str, outcome: Found) -> Key:
        if of == "size":
            return sum(self.census(outcome))
        if of == "set":
            return self.census(outcome)
        profile = self.profile(outcome)
        return profile if of == "actions" else printable(sum((x * k for part in profile for x, k in part), _ZERO))


def at_rest(
    classes: Classes, explored: Explored[Census], budget: Budget, candidates: Sequence[Census] = ()
) -> Outcomes[Census]:
    """Outcomes in the limit, where the infected set fixes the actions."""

    def profile(census: Census) -> Profile:
        return resting_profile(classes.members, census, healthy_actions(classes, census, budget))

    return Outcomes(explored, lambda census: census, profile, candidates)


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


@dataclass(frozen=True)
class Totals:
    """The decided mass of each key. The `slack` can end in the keys `open`, or if that is None in any key at all."""

    of: str
    decided: Mapping[Key, mpq]
    slack: Fraction
    open: Collection[Key] | None

    def law(self, setup: Setup, expand: bool) -> Law:
        masses: dict[Key, Quantity] = {}
        for key in {**self.decided, **dict.fromkeys(self.open or ())}:
            low = fraction(self.decided.get(key, mpq(0)))
            masses[key] = between(low, low + self.slack if self.open is None or key in self.open else low)
        return arranged(self.of, setup, masses, between(_ZERO, self.slack if self.open is None else _ZERO), expand)

    def mean(self, n: int) -> Quantity | None:
        """Of a size or a sum of actions. It is taken from the masses themselves, since a law's bounds are rounded."""
        if self.of not in ("size", "action-sum"):
            return None
        terms = [p * mpq(key) for key, p in self.decided.items()]
        # Unrelated denominators multiply, so that the exact mean of many long sums would be unprintable.
        if self.of == "action-sum" and sum(term.denominator.bit_length() for term in terms) > MEAN_BITS:
            low = fraction(mpq(sum((term.numerator << 128) // term.denominator for term in terms), 2**128))
            high = low + Fraction(len(terms), 2**128)
        else:
            low = high = fraction(sum(terms, mpq(0)))
        values = cast(Collection[int | Fraction], self.open or (0, n))
        return between(low + self.slack * min(values), high + self.slack * max(values))


def totals(of: str, setup: Setup, outcomes: Outcomes[Found], budget: Budget) -> Totals:
    decided: dict[Key, mpq] = defaultdict(mpq)
    for outcome, p in outcomes.explored.decided.items():
        budget.check()
        decided[outcomes.key(of, outcome)] += mpq(p)
    slack, candidates = outcomes.explored.undecided, outcomes.candidates
    keys: Collection[Key] | None = None
    if not slack:
        keys = ()
    elif candidates and (of == "size" or len(candidates) <= LISTED_CANDIDATES):
        keys = {outcomes.key(of, outcome) for outcome in candidates}
    elif of == "size":
        keys = sizes(setup)
    return Totals(of, decided, slack, keys)


def law_of(of: str, setup: Setup, outcomes: Outcomes[Found], expand: bool, budget: Budget) -> Law:
    return totals(of, setup, outcomes, budget).law(setup, expand)


def sizes(setup: Setup) -> range:
    """The numbers infected that the start and the network allow."""
    return range(0 if setup.recovery else len(setup.infected), len(reachable(setup)) + 1)


def arranged(of: str, setup: Setup, masses: Mapping[Key, Quantity], unlisted: Quantity, expand: bool) -> Law:
    """A law from the masses of sizes, censuses, profiles or sums."""
    if of in ("size", "action-sum"):
        return Law(tuple(Entry(key, p) for key, p in sorted(masses.items())), of, unlisted)
    members, labels = setup.classes.members, setup.network.labels
    check_listing(len(masses), setup.n)
    if of == "set":
        entries = _sets(setup, cast(Mapping[Census, Quantity], masses))
    else:
        entries = _profiles(setup, cast(Mapping[Profile, Quantity], masses))
    groups = tuple(named(labels, group) for group in members if len(group) > 1)
    law = Law(tuple(entries), of, unlisted, labels, groups)
    if expand:
        check_listing(sum(entry.count for entry in entries), setup.n)
    return law.expanded() if expand else law


def _sets(setup: Setup, masses: Mapping[Census, Quantity]) -> list[Entry]:
    members, entries = setup.classes.members, []
    for census in sorted(masses, key=lambda census: (sum(census), [-count for count in census])):
        chosen = [i for group, count in zip(members, census, strict=True) for i in group[:count]]
        ways = math.prod(map(math.comb, map(len, members), census))
        entries.append(Entry(named(setup.network.labels, chosen), masses[census], ways))
    return entries


def _profiles(setup: Setup, masses: Mapping[Profile, Quantity]) -> list[Entry]:
    rows = []
    for profile, p in masses.items():
        actions, ways = [_ZERO] * setup.n, 1
        for group, part in zip(setup.classes.members, profile, strict=True):
            for i, action in zip(group, (x for x, k in part for _ in range(k)), strict=True):
                actions[i] = action
            ways *= arrangements(k for _, k in part)
        rows.append((tuple(actions), p, ways))
    return [Entry(*row) for row in sorted(rows, key=lambda row: (row[0].count(1), row[0]))]


def check_listing(outcomes: int, n: int) -> None:
    if outcomes * n > MAX_LISTED:
        raise OutOfBudget(f"listing these outcomes would take more than {MAX_LISTED:,} entries")


def infection(setup: Setup, outcomes: Outcomes[Found], budget: Budget) -> ByLabel[Quantity]:
    """Each agent's probability of being infected. Twins share theirs equally."""
    members, slack = setup.classes.members, outcomes.explored.undecided
    expected = [mpq(0)] * len(members)
    for outcome, p in outcomes.explored.decided.items():
        budget.check()
        mass = mpq(p)
        for c, count in enumerate(outcomes.census(outcome)):
            if count:
                expected[c] += mass * count
    exposed = reachable(setup) if slack else set()
    candidates = [outcomes.census(outcome) for outcome in outcomes.candidates]
    values: list[Quantity] = [Fraction(1)] * setup.n
    for c, group in enumerate(members):
        if setup.recovery or group[0] not in setup.infected:
            counts = [census[c] for census in candidates] or [0, len(group) if group[0] in exposed else 0]
            value = between(*((fraction(expected[c]) + slack * end(counts)) / len(group) for end in (min, max)))
            for i in group:
                values[i] = value
    return ByLabel(setup.network.labels, values)


def reachable(setup: Setup) -> set[int]:
    """The agents connected to someone infected at the start."""
    classes = setup.classes
    queue = [c for c, group in enumerate(classes.members) if group[0] in setup.infected]
    seen = set(queue)
    for c in queue:
        queue += classes.links[c].keys() - seen
        seen.update(classes.links[c])
    return {i for c in seen for i in classes.members[c]}
