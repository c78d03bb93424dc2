"""A law is a mapping from outcomes to probabilities, zero off its support."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeAlias

from exactepi.values.labels import Label
from exactepi.values.numbers import exact, printable
from exactepi.values.quantities import Enclosure, Estimate, Quantity, between, show, span

Outcome: TypeAlias = Any  # Its type depends on `Law.of`.

OUTCOMES = ("size", "set", "actions", "action-sum")


@dataclass(frozen=True)
class Entry:
    """The total probability of `count` equally likely outcomes, of which `outcome` is one."""

    outcome: Any
    probability: Quantity
    count: int = 1


@dataclass(frozen=True, eq=False, repr=False)
class Law(Mapping[Any, Quantity]):
    """An outcome is an int (size, time), a tuple of labels (set), a tuple of fractions (actions) or a fraction.

    `entries` lists each class of outcomes once, where a class is what permuting `interchangeable` agents gives. As a
    mapping the law is over single outcomes. `unlisted` is the total probability of all outcomes not listed; in a
    sampled law, the estimate for any one outcome that was never seen.
    """

    entries: tuple[Entry, ...]
    of: str = "size"
    unlisted: Quantity = Fraction(0)
    agents: tuple[Label, ...] = field(default=())
    interchangeable: tuple[tuple[Label, ...], ...] = ()

    @classmethod
    def from_mapping(cls, probabilities: Mapping[Any, Quantity], of: str = "size") -> "Law":
        return cls(tuple(Entry(outcome, p) for outcome, p in sorted(probabilities.items()) if p != 0), of)

    @property
    def exact(self) -> bool:
        return all(isinstance(p, Fraction) for p in (self.unlisted, *(entry.probability for entry in self.entries)))

    @property
    def unseen(self) -> Quantity:
        """The probability of any one outcome that is not listed."""
        return self.unlisted if isinstance(self.unlisted, Estimate) else between(Fraction(0), span(self.unlisted)[1])

    def expanded(self) -> "Law":
        """The same law with every outcome listed by itself."""
        entries = [Entry(outcome, _share(entry)) for entry in self.entries for outcome in self._class_of(entry)]
        return Law(tuple(entries), self.of, self.unlisted, self.agents)

    def __getitem__(self, outcome: Any) -> Quantity:
        entry = self._index.get(self._key(outcome))
        return self.unseen if entry is None else _share(entry)

    def __contains__(self, outcome: object) -> bool:
        return self._key(outcome) in self._index

    def __iter__(self) -> Iterator[Any]:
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
        return len(support) == len(self) and all(self[outcome] == p for outcome, p in support.items())

    def __repr__(self) -> str:
        return "Law({" + ", ".join(f"{e.outcome}: {show(e.probability)}" for e in self.entries) + "})"

    @cached_property
    def _index(self) -> dict[Any, Entry]:
        return {self._key(entry.outcome): entry for entry in self.entries}

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {str(label): i for i, label in enumerate(self.agents)}

    @cached_property
    def _groups(self) -> list[list[int]]:
        return [[self._positions[str(label)] for label in group] for group in self.interchangeable]

    def _key(self, outcome: Any) -> Any:
        """The same for all outcomes of one class."""
        if self.of == "action-sum":
            return _number(outcome)
        if self.of not in ("set", "actions"):
            return outcome
        profile = self._profile(outcome)
        for group in self._groups if len(profile) == len(self.agents) else ():
            for i, value in zip(group, sorted((profile[i] for i in group), reverse=True), strict=True):
                profile[i] = value
        return tuple(profile)

    def _profile(self, outcome: Iterable[Any]) -> list[Any]:
        if self.of == "actions":
            return [_number(action) for action in outcome]
        members = {str(label) for label in outcome}
        return [label in members for label in self._positions] if members <= self._positions.keys() else []

    def _class_of(self, entry: Entry) -> Iterator[Any]:
        if entry.count == 1:
            yield entry.outcome
            return
        profile = list(self._key(entry.outcome))
        while True:
            if self.of == "set":
                yield tuple(label for label, member in zip(self.agents, profile, strict=True) if member)
            else:
                yield tuple(profile)
            # An odometer: a group that has run through its arrangements resets, and carries to the next.
            if not any(_rearrange(profile, group) for group in reversed(self._groups)):
                return


def _number(value: Any) -> Fraction:
    return value if isinstance(value, Fraction) else exact(value, "an outcome")


def _share(entry: Entry) -> Quantity:
    p, count = entry.probability, entry.count
    if count == 1:
        return p
    if isinstance(p, Estimate):
        value, lower, upper = (float(Fraction(x) / count) for x in (p.value, p.lower, p.upper))
        return Estimate(value, lower, upper, p.confidence)
    return between(p.lower / count, p.upper / count) if isinstance(p, Enclosure) else printable(p / count)


def _rearrange(profile: list[Any], group: Sequence[int]) -> bool:
    """Step the group's values to their previous permutation in lexical order. False on wrapping round."""
    values = [profile[i] for i in group]
    pivot = next((k for k in reversed(range(len(values) - 1)) if values[k] > values[k + 1]), -1)
    if pivot >= 0:
        swap = max(k for k in range(pivot, len(values)) if values[k] < values[pivot])
        values[pivot], values[swap] = values[swap], values[pivot]
    values[pivot + 1 :] = reversed(values[pivot + 1 :])
    for i, value in zip(group, values, strict=True):
        profile[i] = value
    return pivot >= 0


def arrangements(counts: Iterable[int]) -> int:
    """The number of distinct orders of values that occur so many times each."""
    total, ways = 0, 1
    for count in counts:
        total += count
        ways *= math.comb(total, count)
    return ways
