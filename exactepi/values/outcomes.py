"""The outcomes of a law: how a user may write one, and how interchangeable agents make many from one."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, TypeAlias, TypeVar

from exactepi.values.errors import InputError, quote
from exactepi.values.labels import locate, locate_all
from exactepi.values.numbers import elements, exact

Outcome: TypeAlias = Any  # An int, a fraction, or a tuple of labels or of fractions: `Law.of` says which.
State = TypeVar("State", Fraction, bool)


def read_number(given: object) -> Fraction | int:
    """Return the size, time or sum that a key stands for."""
    try:
        return given if isinstance(given, Fraction) or type(given) is int else exact(given, "an outcome")
    except InputError:
        raise InputError(f"an outcome of this law is a number, not {quote(given)}") from None


def is_number(given: object) -> bool:
    """Return whether a key can be read as a size, a time or a sum."""
    try:
        read_number(given)
    except InputError:
        return False
    return True


def read_set(given: object, positions: Mapping[str, int]) -> list[bool]:
    """Return whether each agent is in a set of labels. A bare int is refused, as it might mean a size."""
    if isinstance(given, str) and given in positions:
        members = {positions[given]}
    elif isinstance(given, str) and (given.startswith("{") or "," in given):
        inner = given.removeprefix("{").removesuffix("}").strip()
        members = set(locate_all(inner, positions, "the outcome") if inner else ())
    elif isinstance(given, str) and given.isalpha() and set(given) <= positions.keys():
        members = {positions[letter] for letter in given}  # As in set("ab").
    elif isinstance(given, Iterable) and not isinstance(given, str):
        members = {locate(label, positions, "the outcome") for label in given}
    else:
        raise InputError(f"an outcome of this law is a set of labels, such as (1, 3) or '{{1, 3}}', not {quote(given)}")
    return [i in members for i in range(len(positions))]


def read_actions(given: object, positions: Mapping[str, int]) -> list[Fraction]:
    """Return each agent's action, from a sequence, text such as "(1, 1/2)", or a mapping by label."""
    actions = given.strip("()[] ").split(",") if isinstance(given, str) else given
    if isinstance(given, Mapping):
        placed = {locate(label, positions, "the outcome"): action for label, action in given.items()}
        actions = [placed[i] for i in sorted(placed)]
    listed = elements(actions) if isinstance(actions, Iterable) else ()
    profile = [x if isinstance(x, Fraction) else exact(x, "an action") for x in listed]
    if not profile or (positions and len(profile) != len(positions)):
        raise InputError(f"an outcome of this law is one action for each agent, not {quote(given)}")
    return profile


def first_arrangement(profile: list[State], groups: Iterable[Sequence[int]]) -> tuple[State, ...]:
    """Return a profile with each group's values from the highest down. All outcomes of a class give the same."""
    for group in groups:
        for i, value in zip(group, sorted((profile[i] for i in group), reverse=True), strict=True):
            profile[i] = value
    return tuple(profile)


def all_arrangements(first: Sequence[State], groups: Sequence[Sequence[int]]) -> Iterator[tuple[State, ...]]:
    """Yield every outcome of a class, from its first arrangement."""
    profile = list(first)
    yield tuple(profile)
    # An odometer: a group that has run through its arrangements resets, and carries to the next.
    while any(_rearrange(profile, group) for group in reversed(groups)):
        yield tuple(profile)


def _rearrange(profile: list[State], group: Sequence[int]) -> bool:
    """Step the group's values to their previous permutation in lexical order, and return False on wrapping round."""
    values = [profile[i] for i in group]
    pivot = next((k for k in reversed(range(len(values) - 1)) if values[k] > values[k + 1]), -1)
    if pivot >= 0:
        swap = max(k for k in range(pivot, len(values)) if values[k] < values[pivot])
        values[pivot], values[swap] = values[swap], values[pivot]
    values[pivot + 1 :] = reversed(values[pivot + 1 :])
    for i, value in zip(group, values, strict=True):
        profile[i] = value
    return pivot >= 0
