"""Labels travel with indices. Two labels are the same if they read the same, so 1 and "1" name one agent."""

import csv
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence, ValuesView
from functools import cached_property
from typing import Protocol, SupportsIndex, TypeAlias, TypeVar, runtime_checkable

from exactepi.values.console import for_console
from exactepi.values.errors import InputError, quote
from exactepi.values.numbers import Numeric

Label: TypeAlias = Hashable
Value = TypeVar("Value", covariant=True)


@runtime_checkable
class ValuesByLabel(Protocol):
    """A mapping from labels to numbers, or a pandas series."""

    def items(self) -> Iterable[tuple[Label, Numeric | None]]: ...


# One label, several, or text such as "1,3".
Labels: TypeAlias = str | SupportsIndex | Iterable[Label]
# One number for all agents, a mapping by label, or a sequence in the network's order.
PerAgent: TypeAlias = Numeric | ValuesByLabel | Sequence[Numeric] | Iterator[Numeric] | ValuesView[Numeric]


class ByLabel(Mapping[Label, Value]):
    """A value for each agent, in the network's order. A label may be given as its text.

    Examples
    --------
    >>> import exactepi
    >>> tau = exactepi.Process(n=2, a=0, tau=["1/2", 1]).tau
    >>> tau[1], tau["2"]
    (Fraction(1, 2), Fraction(1, 1))
    """

    def __init__(self, labels: Iterable[Label], values: Iterable[Value]) -> None:
        self._items = dict(zip(labels, values, strict=True))

    @cached_property
    def _by_text(self) -> dict[str, Value]:
        return {str(label): value for label, value in self._items.items()}

    def __getitem__(self, label: Label) -> Value:
        return self._items[label] if label in self._items else self._by_text[str(label)]

    def __iter__(self) -> Iterator[Label]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Mapping) and self._by_text == {str(label): value for label, value in other.items()}

    def __repr__(self) -> str:
        return for_console(repr(self._items))


class Positions(Mapping[str, int]):
    """Each node's place, by the text of its label. An alias, such as a file's id for it, is found but not listed."""

    def __init__(self, labels: Iterable[Label], aliases: Iterable[str]) -> None:
        self._labels = {str(label): i for i, label in enumerate(labels)}
        self._aliases = {alias: i for i, alias in enumerate(aliases)}

    def __getitem__(self, text: str) -> int:
        return self._labels[text] if text in self._labels else self._aliases[text]

    def __iter__(self) -> Iterator[str]:
        return iter(self._labels)

    def __len__(self) -> int:
        return len(self._labels)


def locate(label: Label, positions: Mapping[str, int], name: str) -> int:
    position = positions.get(str(label))
    if position is None:
        alike = next((known for known in positions if known.casefold() == str(label).casefold()), None)
        some = ", ".join(quote(known) for known, _ in zip(positions, range(4), strict=False))
        hint = f"did you mean {quote(alike)}?" if alike else f"the labels start {some}"
        raise InputError(f"{name} names the unknown agent {quote(label)}; {hint}")
    return position


def locate_all(labels: Labels, positions: Mapping[str, int], name: str) -> list[int]:
    """The positions of a list of labels, of one label, or of labels in a string such as `1,3` or `"Lee, A",Bo`."""
    single = isinstance(labels, Hashable) and not isinstance(labels, frozenset) and str(labels) in positions
    if single or not isinstance(labels, Iterable):
        return [locate(str(labels), positions, name)]
    return [locate(label, positions, name) for label in (_split(labels) if isinstance(labels, str) else labels)]


def _split(text: str) -> list[str]:
    try:
        return [label.strip() for label in next(csv.reader([text], skipinitialspace=True))] or [text]
    except csv.Error:
        return [text]


def infected_set(infected: Labels | None, positions: Mapping[str, int]) -> frozenset[int]:
    """Labels, "all", or None for the first node."""
    if infected is None:
        return frozenset([0])
    if isinstance(infected, str) and infected not in positions and infected.strip().lower() == "all":
        return frozenset(range(len(positions)))
    return frozenset(locate_all(infected, positions, "infected"))


def named(labels: Sequence[Label], positions: Iterable[int]) -> tuple[Label, ...]:
    return tuple(labels[i] for i in sorted(positions))
