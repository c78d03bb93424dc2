"""Values that may differ from person to person. One that does not is held once, however many people there are."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple, TypeAlias, TypeVar

T = TypeVar("T", bound=Hashable)
U = TypeVar("U", bound=Hashable)

# One value for everyone, or a tuple with each person's own.
Personal: TypeAlias = T | tuple[T, ...]


class Rates(NamedTuple):
    """The chance that one contact infects a person, and the chance that they heal in a step."""

    beta: Personal[Fraction]
    delta: Personal[Fraction]


def own(values: Personal[T], i: int) -> T:
    """Person i's value."""
    return values[i] if isinstance(values, tuple) else values


def each(values: Personal[T], n: int) -> Sequence[T]:
    """The value of each of n people."""
    return values if isinstance(values, tuple) else (values,) * n


def among(values: Personal[T], people: Iterable[int]) -> Personal[T]:
    """The values of these people alone, numbered in this order."""
    return tuple(values[i] for i in people) if isinstance(values, tuple) else values


def pooled(values: Sequence[T]) -> Personal[T]:
    """The one value that all have, if they do, and otherwise each person's."""
    return values[0] if values and values.count(values[0]) == len(values) else tuple(values)


def combined(function: Callable[..., U], *values: Personal[T]) -> Personal[U]:
    """The result of `function` on each person's values."""
    sizes = [len(column) for column in values if isinstance(column, tuple)]
    if not sizes:
        return function(*values)
    return pooled(list(map(cache(function), *(each(column, sizes[0]) for column in values))))
