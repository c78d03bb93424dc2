"""Draw cases from a strategy, and shrink one that fails to the simplest."""

import contextlib
import random
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from hypothesis import HealthCheck, find, settings
from hypothesis.errors import Flaky, NoSuchExample
from hypothesis.strategies import SearchStrategy

from exactepi.values.errors import InputError, quote
from exactepi.values.numbers import Numeric, whole

Case = TypeVar("Case")

MOST_EXAMPLES = 10**9


@dataclass(frozen=True)
class Counterexample(Generic[Case]):
    """A case on which you and the truth disagree. It prints as the case and a table.

    Attributes
    ----------
    case : object
        What the strategy drew, usually a model.
    yours : object
        Your answer. For a simulator it maps outcomes to frequencies, and for a claim quantities to their values.
    truth : object
        The true answer.
    difference : str
        Where they differ.

    Examples
    --------
    >>> import exactepi
    >>> from exactepi.testing import refute
    >>> found = refute(exactepi.Claim(claim="mean <= 1"))
    >>> found.yours, found.truth
    ({'mean <= 1': Fraction(1, 1)}, {'mean <= 1': Fraction(3, 2)})
    """

    case: Case
    yours: object
    truth: object
    difference: str

    def __str__(self) -> str:
        return f"{self.case!r}\n{self.difference}"


def simplest(
    attempt: Callable[[Case], Counterexample[Case] | None], cases: SearchStrategy[Case], examples: Numeric, seed: int
) -> Counterexample[Case] | None:
    """Return what `attempt` finds at the simplest case where it finds anything, or None. A seed repeats its cases."""
    if not isinstance(cases, SearchStrategy):
        raise InputError(f"cases must be a strategy, such as processes() or games(), not {quote(cases)}")
    options = settings(
        max_examples=whole(examples, "examples", 1, MOST_EXAMPLES),
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    latest = None

    def fails(case: Case) -> bool:
        nonlocal latest
        found = attempt(case)
        latest = found or latest
        return found is not None

    # Hypothesis ends by repeating the simplest case. A function with its own random numbers may pass it that time.
    with contextlib.suppress(NoSuchExample, Flaky):
        find(cases, fails, settings=options, random=random.Random(seed))
    return latest


def arguments_of(case: object) -> tuple[object, ...]:
    """Return the arguments with which a user's function is called: the case, unpacked if it is a tuple."""
    return case if isinstance(case, tuple) else (case,)
