"""Search for the simplest case on which a formula or a simulator is wrong."""

import sys
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Literal

from hypothesis.strategies import SearchStrategy

from exactepi.output.cells import text
from exactepi.testing.assertions import can_be, law_difference
from exactepi.testing.comparison import FALSE_ALARM, read_false_alarm
from exactepi.testing.shrinking import Case, Counterexample, arguments_of, simplest
from exactepi.testing.simulators import SimulatorSearch
from exactepi.values.console import for_console
from exactepi.values.numbers import Numeric, choice, whole
from exactepi.values.quantities import Enclosure, Estimate

MOST_SAMPLES = 10**9


def find_counterexample(
    yours: Callable[..., object],
    truth: Callable[..., object],
    cases: SearchStrategy[Case],
    *,
    relation: Literal["=", "<=", ">="] = "=",
    samples: Numeric | None = None,
    examples: Numeric = 200,
    seed: int = 0,
    false_alarm: Numeric = FALSE_ALARM,
    report: Callable[[str], object] | None = None,
) -> Counterexample[Case] | None:
    """Search for the simplest case on which two functions disagree. For a `Claim`, use `refute`.

    Parameters
    ----------
    yours : callable
        It takes a case, unpacked if it is a tuple, and gives a law, a number, or anything else that ``==`` compares.
    truth : callable
        It does the same, and is right.
    cases : strategy
        The cases to try.
    relation : {"=", "<=", ">="}
        For numbers, how `yours` should stand to `truth`.
    samples : int, optional
        Makes ``yours(case, rng)`` a simulator that returns one outcome, and runs it so many times on each case, or
        more where it looks wrong. An impossible outcome fails at once. Other evidence adds up across the cases.
    examples : int
        How many cases to try.
    seed : int
        The same seed gives the same search.
    false_alarm : number
        A bound on the chance that a right simulator fails, over the whole search.
    report : callable, optional
        When a simulator passes, this is called with a text that says how large an error could have gone unseen. By
        default the text goes to standard error.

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
    sign, level = choice(relation, "relation", ("=", "<=", ">=")), read_false_alarm(false_alarm)
    if samples is None:
        return simplest(lambda case: _disagreement(case, yours, truth, sign), cases, examples, seed)
    search = SimulatorSearch(yours, truth, cases, whole(samples, "samples", 1, MOST_SAMPLES), examples, seed, level)
    found = search.counterexample()
    if found is None:
        (report or _to_standard_error)(search.summary())
    return found


def _disagreement(
    case: Case, yours: Callable[..., object], truth: Callable[..., object], relation: str
) -> Counterexample[Case] | None:
    true, mine = truth(*arguments_of(case)), yours(*arguments_of(case))
    if isinstance(true, Mapping) or hasattr(true, "law"):
        difference = law_difference(mine, true, ("yours", "true"))
    else:
        is_number = isinstance(true, Fraction | Enclosure | Estimate | int | float) and not isinstance(true, bool)
        agrees = can_be(mine, relation, true) if is_number else mine == true
        difference = None if agrees else f"yours {relation} true fails: yours is {text(mine)}, and true is {text(true)}"
    return Counterexample(case, mine, true, difference) if difference else None


def _to_standard_error(summary: str) -> None:
    print(for_console(summary), file=sys.stderr)
