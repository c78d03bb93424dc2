"""Search for the simplest case on which a formula or a simulator is wrong."""

import random
from collections import Counter
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import isqrt
from typing import Generic, Literal, TypeVar

from hypothesis import HealthCheck, find, settings
from hypothesis.errors import NoSuchExample
from hypothesis.strategies import SearchStrategy

from exactepi.output.cells import text
from exactepi.testing.assertions import can_be, law_difference
from exactepi.values.errors import InputError, quote
from exactepi.values.numbers import Numeric, choice, whole
from exactepi.values.quantities import Enclosure, Estimate

Case = TypeVar("Case")


@dataclass(frozen=True)
class Counterexample(Generic[Case]):
    """A case on which you and the truth disagree. It prints as the case and a table.

    Attributes
    ----------
    case : object
        What the strategy drew, usually a model.
    yours, truth : object
        The two answers. For a claim, each maps the quantities compared to their values.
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


def find_counterexample(
    yours: Callable[..., object],
    truth: Callable[..., object],
    cases: SearchStrategy[Case],
    *,
    relation: Literal["=", "<=", ">="] = "=",
    samples: Numeric | None = None,
    examples: Numeric = 200,
    seed: int = 0,
) -> Counterexample[Case] | None:
    """Search for the simplest case on which two functions disagree. For a `Claim`, use `refute`.

    Parameters
    ----------
    yours, truth : callable
        Each takes a case, unpacked if it is a tuple, and gives a law, a number, or anything else that ``==`` compares.
    cases : strategy
        The cases to try.
    relation : {"=", "<=", ">="}
        For numbers, how `yours` should stand to `truth`.
    samples : int, optional
        Makes ``yours(case, rng)`` a simulator that returns one outcome, and runs it so many times. A right one is then
        blamed less than once in 10^10 comparisons.
    examples : int
        How many cases to try.
    seed : int
        The same seed gives the same search.

    Returns
    -------
    Counterexample or None
        The simplest that Hypothesis's shrinking finds.

    Examples
    --------
    >>> import exactepi
    >>> from exactepi.testing import find_counterexample, processes
    >>> find_counterexample(lambda p: {1: 1}, exactepi.Process.limit, processes(regime="a = 1")).case.n
    2
    """
    sign = choice(relation, "relation", ("=", "<=", ">="))
    runs = None if samples is None else whole(samples, "samples", 1, 10**9)

    def attempt(case: Case) -> Counterexample[Case] | None:
        arguments = case if isinstance(case, tuple) else (case,)
        true, slack = truth(*arguments), Fraction(0)
        if runs is None:
            mine = yours(*arguments)
        else:
            rng = random.Random(seed)
            counts = Counter(_hashable(yours(*arguments, rng)) for _ in range(runs))
            # By Hoeffding's inequality a frequency strays by √(12/runs) with probability at most 2 e^−24.
            mine, slack = (
                {k: Fraction(count, runs) for k, count in counts.items()},
                Fraction(isqrt(12 * runs) + 1, runs),
            )
        if isinstance(true, Mapping) or hasattr(true, "law"):
            difference = law_difference(mine, true, ("yours", "true"), slack)
        else:
            numeric = isinstance(true, Fraction | Enclosure | Estimate | int | float) and not isinstance(true, bool)
            agrees = can_be(mine, sign, true) if numeric else mine == true
            difference = None if agrees else f"yours {sign} true fails: yours is {text(mine)}, and true is {text(true)}"
        return Counterexample(case, mine, true, difference) if difference else None

    return simplest(attempt, cases, examples, seed)


def simplest(
    attempt: Callable[[Case], Counterexample[Case] | None], cases: SearchStrategy[Case], examples: Numeric, seed: int
) -> Counterexample[Case] | None:
    if not isinstance(cases, SearchStrategy):
        raise InputError(f"cases must be a strategy, such as processes() or games(), not {quote(cases)}")
    options = settings(
        max_examples=whole(examples, "examples", 1, 10**9),
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    try:
        return attempt(
            find(cases, lambda case: attempt(case) is not None, settings=options, random=random.Random(seed))
        )
    except NoSuchExample:
        return None


def _hashable(outcome: object) -> Hashable:
    return frozenset(outcome) if isinstance(outcome, set) else tuple(outcome) if isinstance(outcome, list) else outcome
