"""A law is a mapping from outcomes to probabilities, zero off its support."""

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import compress
from typing import NamedTuple

from exactepi.values import interval_arithmetic as intervals
from exactepi.values import moments, outcomes
from exactepi.values.console import for_console, prints_anywhere
from exactepi.values.errors import InputError, OutcomeError, UndecidedError
from exactepi.values.labels import Label
from exactepi.values.numbers import Numeric, exact, float_above, float_below, non_finite, printable
from exactepi.values.outcomes import Outcome as Outcome
from exactepi.values.quantities import Enclosure, Estimate, Quantity, as_quantity, between, show, span

OUTCOMES = ("size", "set", "actions", "action-sum")


@prints_anywhere
@dataclass(frozen=True)
class Entry:
    """The total `probability` of `count` equally likely outcomes, of which `outcome` is one."""

    outcome: Outcome
    probability: Quantity
    count: int = 1


class Background(NamedTuple):
    """What a result knows of its law, beyond the list that is saved."""

    largest: int | None = None  # No outcome is larger.
    runs: int | None = None  # How many a sampled law rests on.
    mean: Quantity | None = None  # The engine's own, which also takes in the outcomes not listed.
    listed_to: int = 0  # In a law of times, none up to this is left out unless it is impossible.
    cumulative: tuple[Quantity, ...] | None = None  # The engine's own bounds on P(size ≤ m), for m = 0, …, n.
    is_partly_proved: bool = False  # Whether the runs only share out what a proof left open.


@dataclass(frozen=True, eq=False, repr=False)
class Law(Mapping[Outcome, Quantity]):
    """A probability distribution, as a mapping from outcomes to fractions, enclosures or estimates.

    An outcome is an int (a size or a time), a tuple of labels (a set), a tuple of fractions (actions) or a fraction
    (their sum). It may also be given as it is printed, such as ``"4"`` or ``"{1, 3}"``, and a set of one as its label
    in text. One that is not listed is not ``in`` the law, and has the probability `unseen`. A key that cannot be an
    outcome raises a `KeyError`, and ``get`` returns its default for it.

    Attributes
    ----------
    entries : tuple of Entry
        Each class of outcomes once. A class is what permuting `interchangeable` agents makes of one outcome.
    of : {"size", "set", "actions", "action-sum", "time"}
        The kind of outcome.
    unlisted : Fraction or Enclosure or Estimate
        The total probability of the outcomes not listed. In a law of times, if it is surely positive, they all come
        after those listed. In a sampled law it is the estimate for any one outcome that was never seen.
    agents : tuple of labels
        In a law of sets or actions, everyone.
    interchangeable : tuple of tuple of labels
        Groups of agents whom the law treats alike.

    Examples
    --------
    >>> import exactepi
    >>> law = exactepi.Process(n=5, a="0.35", tau="0.255").limit().law
    >>> law
    Law({1: 2/5 = 0.4, 4: 2/25 = 0.08, 5: 13/25 = 0.52})
    >>> law[4], law["4"], law[3], law.get("median")
    (Fraction(2, 25), Fraction(2, 25), Fraction(0, 1), None)
    >>> law.mean, law.variance
    (Fraction(83, 25), Fraction(2286, 625))
    """

    entries: tuple[Entry, ...]
    of: str = "size"
    unlisted: Quantity = Fraction(0)
    agents: tuple[Label, ...] = ()
    interchangeable: tuple[tuple[Label, ...], ...] = ()
    _background: Background = field(default=Background(), kw_only=True)

    @classmethod
    def from_mapping(cls, probabilities: Mapping[Outcome, Quantity], of: str = "size") -> "Law":
        """Return the law with these probabilities.

        Parameters
        ----------
        probabilities : mapping
            By outcome, which may be any key that sorts. Those that are 0 are left out.
        of : str
            The kind of outcome.

        Returns
        -------
        Law

        Examples
        --------
        >>> import exactepi
        >>> from fractions import Fraction
        >>> exactepi.Law.from_mapping({1: Fraction(1, 4), 2: Fraction(3, 4)})
        Law({1: 1/4 = 0.25, 2: 3/4 = 0.75})
        """
        # A float stays one, so that `assert_same_law` still allows for its rounding.
        read = {x: p if isinstance(p, float) else as_quantity(p, "a probability") for x, p in probabilities.items()}
        entries = tuple(Entry(outcome, p) for outcome, p in sorted(read.items()) if p != 0)
        agents = dict.fromkeys(label for outcome in probabilities for label in outcome) if of == "set" else ()
        return cls(entries, of, agents=tuple(agents))

    @property
    def exact(self) -> bool:
        """Whether every probability is a fraction."""
        return all(isinstance(p, Fraction) for p in (self.unlisted, *(entry.probability for entry in self.entries)))

    @property
    def unseen(self) -> Quantity:
        """The probability of any one outcome that is not listed."""
        return self.unlisted if isinstance(self.unlisted, Estimate) else between(Fraction(0), span(self.unlisted)[1])

    @property
    def mean(self) -> Quantity:
        """The expected size, time or sum: exact, enclosed or sampled as the law is. It allows for `unlisted`."""
        return self._numerical("mean").mean() if self._background.mean is None else self._background.mean

    @property
    def variance(self) -> Quantity:
        """The variance, of the same kind as `mean`. A law of times with an unlisted tail raises `UndecidedError`."""
        return self._numerical("variance").variance()

    def cdf(self, x: Numeric) -> Quantity:
        """Return the probability that the size, time or sum is at most `x`.

        Parameters
        ----------
        x : number or str

        Returns
        -------
        Fraction or Enclosure or Estimate

        Examples
        --------
        >>> import exactepi
        >>> exactepi.Process(n=5, a="0.35", tau="0.255").limit().law.cdf(4)
        Fraction(12, 25)
        """
        law = self._numerical("cdf")
        if (infinity := non_finite(x)) in (math.inf, -math.inf):
            return Fraction(1 if infinity == math.inf else 0)
        last = x if isinstance(x, Fraction) else exact(x, "x")
        return self._tightened(law.cdf(last), Fraction(0), last)

    def expanded(self) -> "Law":
        """Return the same law with every outcome listed by itself.

        Returns
        -------
        Law

        Examples
        --------
        >>> import exactepi
        >>> law = exactepi.Process(n=3, a=0, tau="0.1").limit("set").law
        >>> len(law.entries), len(law.expanded().entries)
        (3, 4)
        """
        entries = [Entry(outcome, _share(entry)) for entry in self.entries for outcome in self._class_of(entry)]
        return replace(self, entries=tuple(entries), interchangeable=())

    def __getitem__(self, outcome: Outcome) -> Quantity:
        key = self._key(outcome)
        if entry := self._index.get(key):
            return _share(entry)
        return self.unseen if not self._is_of_numbers or self._may_be_unlisted(key) else Fraction(0)

    def __contains__(self, outcome: object) -> bool:
        try:
            return self._key(outcome) in self._index
        except OutcomeError:
            return False

    def __iter__(self) -> Iterator[Outcome]:
        return (outcome for entry in self.entries for outcome in self._class_of(entry))

    def __len__(self) -> int:
        return sum(entry.count for entry in self.entries)

    def __bool__(self) -> bool:
        return bool(self.entries)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Mapping):
            return NotImplemented
        if isinstance(other, Law) and self._index.keys() == other._index.keys() and self._groups == other._groups:
            return all(entry.probability == other._index[key].probability for key, entry in self._index.items())
        support = {outcome: p for outcome, p in other.items() if p != 0}
        return len(support) == len(self) and all(self.get(outcome) == p for outcome, p in support.items())

    def __repr__(self) -> str:
        listed = ", ".join(f"{entry.outcome}: {show(_probability(entry))}" for entry in self.entries)
        return for_console(f"Law({{{listed}}})")

    def _numerical(self, wanted: str) -> moments.EnclosedLaw | moments.SampledLaw | moments.PartlySampledLaw:
        if self.of in ("set", "actions"):
            raise InputError(f"a law of {self.of!r} has no {wanted}: ask for that of 'size' or 'action-sum'")
        if not self._is_of_numbers:
            raise InputError(f"this law has no {wanted}, since its outcomes are not all numbers")
        listed = {Fraction(key): _probability(entry) for key, entry in self._index.items()}
        largest, runs = self._background.largest, self._background.runs
        sampled = {x: p for x, p in listed.items() if isinstance(p, Estimate)}
        last = None if largest is None else Fraction(largest)
        bounds = moments.EnclosedLaw(listed, self.unlisted, Fraction(self._first_unlisted), last)
        if not sampled:
            return bounds
        if self._background.is_partly_proved:
            return moments.PartlySampledLaw(bounds)
        if largest is None or runs is None or not (tally := moments.tally_of(sampled, runs)):
            raise UndecidedError(f"the {wanted} of a sampled law needs a known number of runs, all of them finished")
        return moments.SampledLaw(tally, largest)

    def _tightened(self, found: Quantity, first: Fraction, last: Fraction) -> Quantity:
        """Bounds on the probability of the sizes from `first` to `last`, narrowed by the engine's own."""
        cumulative = self._background.cumulative
        if not cumulative or not isinstance(found, Enclosure):
            return found

        def at_most(size: int) -> tuple[Fraction, Fraction]:
            return span(Fraction(0) if size < 0 else cumulative[min(size, len(cumulative) - 1)])

        lower, upper = intervals.subtract(at_most(math.floor(last)), at_most(math.ceil(first) - 1))
        return between(max(lower, found.lower), min(upper, found.upper))

    def _may_be_unlisted(self, number: Fraction | int) -> bool:
        in_range = self._first_unlisted <= number <= (self._background.largest or number)
        return in_range and (self.of == "action-sum" or number.denominator == 1)

    @cached_property
    def _is_of_numbers(self) -> bool:
        """False for sets and actions, and for a user's own law whose outcomes are words or the like."""
        return self.of not in ("set", "actions") and all(outcomes.is_number(entry.outcome) for entry in self.entries)

    @cached_property
    def _first_unlisted(self) -> int:
        if self.of != "time" or not span(self.unlisted)[0]:
            return 0
        return 1 + max([self._background.listed_to, *(entry.outcome for entry in self.entries)])

    @cached_property
    def _index(self) -> dict[Outcome, Entry]:
        return {self._key(entry.outcome): entry for entry in self.entries}

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {str(label): i for i, label in enumerate(self.agents)}

    @cached_property
    def _groups(self) -> list[list[int]]:
        return [[self._positions[str(label)] for label in group] for group in self.interchangeable]

    def _key(self, outcome: object) -> Outcome:
        """The key of an outcome in the index, which is the same for all outcomes of one class."""
        try:
            if self.of == "set":
                return outcomes.first_arrangement(outcomes.read_set(outcome, self._positions), self._groups)
            if self.of == "actions":
                return outcomes.first_arrangement(outcomes.read_actions(outcome, self._positions), self._groups)
            if self._is_of_numbers or not isinstance(outcome, Hashable):
                return outcomes.read_number(outcome)
            return outcome
        except InputError as error:
            raise OutcomeError(str(error)) from None

    def _class_of(self, entry: Entry) -> Iterable[Outcome]:
        if entry.count == 1:
            return [entry.outcome]
        profiles = outcomes.all_arrangements(self._key(entry.outcome), self._groups)
        return (tuple(compress(self.agents, profile)) for profile in profiles) if self.of == "set" else profiles


def chance_within(law: Law, first: Fraction | int, last: Fraction | int) -> Quantity:
    """Return the probability that a size, time or sum is from `first` to `last`, both included."""
    numerical = law._numerical("range of outcomes")
    if first > last:
        return Fraction(0)
    ends = Fraction(first), Fraction(last)
    return law._tightened(numerical.within(*ends), *ends)


def inform(holder: object, runs: int | None, listed_to: int = 0) -> None:
    """Tell the law of a frozen record what the record knows. Call it in `__post_init__`, so that loading does too."""
    fields = vars(holder)
    if isinstance(law := fields.get("law"), Law):
        mean = fields.get("expected_time" if law.of == "time" else "mean")
        largest = len(fields["infection"]) if fields.get("infection") and law.of != "time" else None
        cumulative = fields.get("cumulative") if law.of == "size" else None
        own_mean = mean if isinstance(mean, Quantity) else None
        known = Background(largest, runs, own_mean, listed_to, cumulative, fields.get("share") is not None)
        fields["law"] = replace(law, _background=known)


def _probability(entry: Entry) -> Quantity:
    return as_quantity(entry.probability, "a probability")


def _share(entry: Entry) -> Quantity:
    """The probability of one outcome of the entry's class."""
    p, count = entry.probability, entry.count
    if count == 1:
        return p
    if isinstance(p, Estimate):
        value, lower, upper = (Fraction(x) / count for x in (p.value, p.lower, p.upper))
        return Estimate(float(value), float_below(lower), float_above(upper), p.confidence)
    return between(p.lower / count, p.upper / count) if isinstance(p, Enclosure) else printable(p / count)


def arrangements(counts: Iterable[int]) -> int:
    """Return the number of distinct orders of values that occur so many times each."""
    total, ways = 0, 1
    for count in counts:
        total += count
        ways *= math.comb(total, count)
    return ways
