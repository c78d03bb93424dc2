"""Search for the simplest case on which a formula or a simulator is wrong."""

import random
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import isqrt
from typing import Any

from hypothesis import HealthCheck, find, settings
from hypothesis.errors import NoSuchExample
from hypothesis.strategies import SearchStrategy

from exactepi.output.cells import text
from exactepi.testing.assertions import can_be, law_difference
from exactepi.values.numbers import Numeric, choice, whole
from exactepi.values.quantities import Enclosure, Estimate


@dataclass(frozen=True)
class Counterexample:
    case: Any
    yours: Any
    truth: Any
    difference: str

    def __str__(self) -> str:
        return f"{self.case!r}\n{self.difference}"


def find_counterexample(
    yours: Callable[..., Any],
    truth: Callable[..., Any],
    cases: SearchStrategy[Any],
    *,
    relation: str = "=",
    samples: Numeric | None = None,
    examples: Numeric = 200,
    seed: int = 0,
) -> Counterexample | None:
    """The simplest case found, by Hypothesis's shrinking, on which `yours(case)` and `truth(case)` disagree; or None.

    Each gives a law, a number, or anything else that `==` compares. A case that is a tuple is unpacked. For numbers,
    `relation` may be "<=" or ">=", to test `yours` as a bound. With `samples`, `yours(case, rng)` is a simulator that
    returns one outcome, and it is run so many times; a right one is then blamed less than once in 10^10 comparisons.
    """
    relation = choice(relation, "relation", ("=", "<=", ">="))
    runs = None if samples is None else whole(samples, "samples", 1, 10**9)

    def attempt(case: Any) -> Counterexample | None:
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
            agrees = can_be(mine, relation, true) if numeric else mine == true
            difference = (
                None if agrees else f"yours {relation} true fails: yours is {text(mine)}, and true is {text(true)}"
            )
        return Counterexample(case, mine, true, difference) if difference else None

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


def _hashable(outcome: Any) -> Any:
    return frozenset(outcome) if isinstance(outcome, set) else tuple(outcome) if isinstance(outcome, list) else outcome
