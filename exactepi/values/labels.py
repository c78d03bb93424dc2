"""Labels travel with indices. Two labels are the same if they read the same, so 1 and "1" name one agent."""

import csv
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence, ValuesView
from functools import cached_property
from itertools import islice
from typing import Protocol, SupportsIndex, TypeAlias, TypeVar, runtime_checkable

from exactepi.values.console import for_console
from exactepi.values.errors import InputError, quote
from exactepi.values.numbers import Numeric, elements

Label: TypeAlias = Hashable
Value = TypeVar("Value", covariant=True)

_LABELS_SHOWN = 4
# How a table, or a mapping by label, says who is infected.
FLAGS = {
    **dict.fromkeys(["1", "1.0", "1,0", "true", "t", "yes", "y", "x", "infected"], True),
    **dict.fromkeys(["0", "0.0", "0,0", "false", "f", "no", "n", "healthy"], False),
}


@runtime_checkable
class ValuesByLabel(Protocol):
    """A mapping from labels to numbers, or a pandas series."""

    def items(self) -> Iterable[tuple[Label, Numeric | None]]: ...


# One label, several, text such as "1,3", or a mapping from labels to true or false.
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


def labelled(values: ValuesByLabel) -> list[tuple[Label, Numeric | None]]:
    """Return each label of a mapping or a series with its value, which keeps its precision."""
    items = list(values.items())
    if isinstance(values, Mapping) or not isinstance(values, Iterable) or not hasattr(values, "dtype"):
        return items
    return [(label, value) for (label, _), value in zip(items, elements(values), strict=True)]


def locate(label: Label, positions: Mapping[str, int], name: str) -> int:
    """Return the position of an agent, or raise an error that names what was asked for, and some labels."""
    position = positions.get(str(label))
    if position is None:
        alike = next((known for known in positions if known.casefold() == str(label).casefold()), None)
        some = ", ".join(quote(known) for known in islice(positions, _LABELS_SHOWN))
        hint = f"did you mean {quote(alike)}?" if alike else f"the labels start {some}"
        raise InputError(f"{name} names the unknown agent {quote(label)}; {hint}")
    return position


def locate_all(labels: Labels, positions: Mapping[str, int], name: str) -> list[int]:
    """Return the positions of a list of labels, of one label, or of those in text such as `1,3` or `"Lee, A",Bo`."""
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
    """Return the positions of the infected, from labels, yes or no by label, "all", or None for the first node."""
    if infected is None:
        return frozenset([0])
    if isinstance(infected, str) and infected not in positions and infected.strip().lower() == "all":
        return frozenset(range(len(positions)))
    if isinstance(infected, ValuesByLabel) and _holds_flags(infected, positions):
        flags = {locate(label, positions, "infected"): _flag(label, value) for label, value in infected.items()}
        return frozenset(position for position, flag in flags.items() if flag)
    return frozenset(locate_all(infected, positions, "infected"))


def _holds_flags(infected: ValuesByLabel, positions: Mapping[str, int]) -> bool:
    """Whether the values say yes or no. If not, a mapping's keys are the labels, as are the values of a series."""
    words = [str(value).casefold() for _, value in infected.items()]
    if isinstance(infected, Mapping):
        return any(FLAGS.get(word) is False for word in words)
    values = [str(value) for _, value in infected.items()]
    are_labels = all(value in positions for value in values)
    # Where 0 and 1 are labels too, a series that repeats one, and has a row for each agent, lists no set of agents.
    is_column = len(set(values)) < len(values) and {str(label) for label, _ in infected.items()} == set(positions)
    return all(word in FLAGS for word in words) and (is_column or not are_labels)


def _flag(label: Label, value: object) -> bool:
    flag = FLAGS.get(str(value).casefold())
    if flag is None:
        raise InputError(f"infected must be true or false for the agent {quote(label)}, not {quote(value)}")
    return flag


def named(labels: Sequence[Label], positions: Iterable[int]) -> tuple[Label, ...]:
    """Return the labels at some positions, in the network's order."""
    return tuple(labels[i] for i in sorted(positions))
