"""From lumped outcomes to laws over the user's labels."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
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
# A mean of sums whose denominators have more bits than this in all is enclosed, to so many binary places.
MEAN_BITS, KEPT_BITS = 100_000, 128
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
        """What the outcome counts as, in a law of the kind `of`."""
        if of == "size":
            return sum(self.census(outcome))
        if of == "set":
            return self.census(outcome)
        profile = self.profile(outcome)
        return profile if of == "actions" else printable(sum((x * k for part in profile for x, k in part), _ZERO))


def at_rest(
    classes: Classes, explored: Explored[Census], budget: Budget, candidates: Sequence[Census] = ()
) -> Outcomes[Census]:
    """The outcomes of a limit, in which the infected set fixes the actions."""

    def profile(census: Census) -> Profile:
        return resting_profile(classes.members, census, healthy_actions(classes, census, budget))

    return Outcomes(explored, lambda census: census, profile, candidates)


def state_profile(classes: int, state: Lumped) -> Profile:
    """The actions of a lumped state, for each of so many classes."""
    counts: list[Counter[Fraction]] = [Counter() for _ in range(classes)]
    for c, _, action, count in state:
        counts[c][printable(fraction(action))] += count
    return tuple(tuple(sorted(part.items(), reverse=True)) for part in counts)


def resting_profile(members: Sequence[Sequence[int]], infected: Census, healthy: Sequence[Fraction]) -> Profile:
    """The profile with the infected at 1, and the healthy of each class at its one action."""
    parts = []
    for group, count, action in zip(members, infected, healthy, strict=True):
        ones = len(group) if action == 1 else count
        parts.append(tuple((x, k) for x, k in ((Fraction(1), ones), (printable(action), len(group) - ones)) if k))
    return tuple(parts)


@dataclass(frozen=True)
class Totals:
    """The decided mass of each key. The `slack` can end in the keys `open`, or if that is None in any key at all.

    In a law of sizes, `spans` may divide the slack by the least and the greatest size that it can end in.
    """

    of: str
    decided: Mapping[Key, mpq]
    slack: Fraction
    open: Collection[Key] | None
    spans: Mapping[tuple[int, int], Fraction] | None = None

    def law(self, setup: Setup, expand: bool) -> Law:
        """The law over the user's labels. With `expand`, each set or profile is listed by itself."""
        masses: dict[Key, Quantity] = {}
        for key in {**self.decided, **dict.fromkeys(self.open or ())}:
            decided = fraction(self.decided.get(key, mpq(0)))
            least, most = self._slack_of(key)
            if decided + most:
                masses[key] = between(decided + least, decided + most)
        unlisted = between(_ZERO, self.slack if self.open is None else _ZERO)
        return arranged(self.of, setup, masses, unlisted, expand)

    def mean(self, n: int) -> Quantity | None:
        """The mean size or sum of actions. It is taken from the masses themselves, since a law's bounds are rounded."""
        if self.of not in ("size", "action-sum"):
            return None
        terms = [p * mpq(key) for key, p in self.decided.items()]
        # Unrelated denominators multiply, so that the exact mean of many long sums would be unprintable.
        if self.of == "action-sum" and sum(term.denominator.bit_length() for term in terms) > MEAN_BITS:
            units = sum((term.numerator << KEPT_BITS) // term.denominator for term in terms)
            low, high = Fraction(int(units), 2**KEPT_BITS), Fraction(int(units) + len(terms), 2**KEPT_BITS)
        else:
            low = high = fraction(sum(terms, mpq(0)))
        values = cast(Collection[int], self.open or (0, n))
        for (least, most), mass in (self.spans or {(min(values), max(values)): self.slack}).items():
            low, high = low + mass * least, high + mass * most
        return between(low, high)

    def cumulative(self, n: int) -> tuple[Quantity, ...] | None:
        """Bounds on the probability that at most 0, 1, …, n are infected, if the slack has spans."""
        if not self.spans:
            return None
        surely = [fraction(self.decided.get(size, mpq(0))) for size in range(n + 1)]
        possibly = surely.copy()
        for (least, most), mass in self.spans.items():
            possibly[least] += mass
            surely[most] += mass
        return tuple(map(between, accumulate(surely), accumulate(possibly)))

    def _slack_of(self, key: Key) -> tuple[Fraction, Fraction]:
        """The least and the most of the slack that can end in this key."""
        if self.spans:
            size = cast(int, key)
            reaching = (mass for (least, most), mass in self.spans.items() if least <= size <= most)
            return self.spans.get((size, size), _ZERO), sum(reaching, _ZERO)
        return _ZERO, self.slack if self.open is None or key in self.open else _ZERO


def totals(of: str, setup: Setup, outcomes: Outcomes[Found], budget: Budget) -> Totals:
    """The outcomes' masses, summed for a law of the kind `of`."""
    decided: dict[Key, mpq] = defaultdict(mpq)
    for outcome, p in outcomes.explored.decided.items():
        budget.check()
        decided[outcomes.key(of, outcome)] += mpq(p)
    slack, remainder, candidates = outcomes.explored.undecided, outcomes.explored.remainder, outcomes.candidates
    if not slack:
        return Totals(of, decided, slack, ())
    if candidates and (of == "size" or len(candidates) <= LISTED_CANDIDATES):
        return Totals(of, decided, slack, {outcomes.key(of, outcome) for outcome in candidates})
    if of == "size":
        return Totals(of, decided, slack, sizes(setup), remainder.sizes if remainder else None)
    return Totals(of, decided, slack, None)


def law_of(of: str, setup: Setup, outcomes: Outcomes[Found], expand: bool, budget: Budget) -> Law:
    """The law of the kind `of` that the outcomes give."""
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
    """Raise if so many sets or profiles of n agents would be too long to list."""
    if outcomes * n > MAX_LISTED:
        raise OutOfBudget(f"listing these outcomes would take more than {MAX_LISTED:,} entries")


def infection(setup: Setup, outcomes: Outcomes[Found], budget: Budget) -> ByLabel[Quantity]:
    """Each agent's probability of being infected. Twins share theirs equally."""
    expected = mean_census(setup, outcomes, budget)
    fewest, most = _slack_by_class(setup, outcomes)
    values: list[Quantity] = [Fraction(1)] * setup.n
    for c, group in enumerate(setup.classes.members):
        if setup.recovery or group[0] not in setup.infected:
            value = between((expected[c] + fewest[c]) / len(group), (expected[c] + most[c]) / len(group))
            for i in group:
                values[i] = value
    return ByLabel(setup.network.labels, values)


def mean_census(setup: Setup, outcomes: Outcomes[Found], budget: Budget) -> list[Fraction]:
    """For each class, what the decided probability adds to the mean number infected."""
    expected = [mpq(0)] * len(setup.classes.members)
    for outcome, p in outcomes.explored.decided.items():
        budget.check()
        mass = mpq(p)
        for c, count in enumerate(outcomes.census(outcome)):
            if count:
                expected[c] += mass * count
    return list(map(fraction, expected))


def _slack_by_class(setup: Setup, outcomes: Outcomes[Found]) -> tuple[Sequence[Fraction], Sequence[Fraction]]:
    """For each class, the least and the most that the undecided probability adds to the mean number infected."""
    members, slack = setup.classes.members, outcomes.explored.undecided
    if remainder := outcomes.explored.remainder:
        return remainder.fewest, remainder.most
    if outcomes.candidates:
        by_class = list(zip(*map(outcomes.census, outcomes.candidates), strict=True))
        return [slack * min(counts) for counts in by_class], [slack * max(counts) for counts in by_class]
    exposed = reachable(setup) if slack else set()
    return [_ZERO] * len(members), [slack * len(exposed.intersection(group)) for group in members]


def reachable(setup: Setup) -> set[int]:
    """The agents connected to someone infected at the start."""
    classes = setup.classes
    queue = [c for c, group in enumerate(classes.members) if group[0] in setup.infected]
    seen = set(queue)
    for c in queue:
        queue += classes.links[c].keys() - seen
        seen.update(classes.links[c])
    return {i for c in seen for i in classes.members[c]}
