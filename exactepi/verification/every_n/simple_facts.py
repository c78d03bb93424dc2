"""Comparisons that follow from the order of the thresholds, without the formulas behind them.

The solver's work grows steeply with the number of variables. A bound on the mean is a polynomial in n and a few
thresholds, whose definitions bring in a, τ and more unknowns. Yet such a bound seldom needs more of them than
2 ≤ ᾱ ≤ α̃ ≤ α < n, and each of those is quickly proved.
"""

from collections.abc import Iterator, Sequence
from itertools import islice, permutations

from exactepi.derivation.facts import Facts
from exactepi.derivation.inequalities import Inequality, at_most, below
from exactepi.derivation.ratios import SPARE_REAL, SPARE_WHOLE, OutOfReach, Ratio, n, tau, variable

_LEAST_HARD_DEGREE = 2  # A linear inequality between whole numbers is rounded, which does all that these facts could.
_MOST_THRESHOLDS = 5  # Their pairs are tried one by one.


def less(facts: Facts, x: Ratio, y: Ratio) -> bool:
    """Return whether x < y, from the simple facts if they settle it, and otherwise as `Facts.less` does."""
    gap = y - x
    # An unknown of the law means nothing without the facts that tie it down, so their variables are kept too.
    of_the_law = set(gap.names) & set(SPARE_REAL)
    ties = [each.gap for each in facts.rounded_off if of_the_law & set(each.gap.names)]
    names = {"n", *(name for formula in (gap, *ties) for name in formula.names)}
    thresholds = [variable(name) for name in SPARE_WHOLE if name in names]
    is_hard = any(formula.top.total_degree() >= _LEAST_HARD_DEGREE for formula in (gap, *ties))
    if is_hard and 0 < len(thresholds) <= _MOST_THRESHOLDS:
        simple = _simple(facts, names, thresholds)
        give_ups = facts.solver.give_ups
        answers = {branch.value for branch in simple.branches(lambda facts: facts.less(x, y))}
        if len(answers) == 1:
            return answers.pop()
        if facts.solver.give_ups > give_ups:
            raise OutOfReach("a comparison is too hard for the solver, even without the thresholds' formulas")
    return facts.less(x, y)


def _simple(facts: Facts, names: set[str], thresholds: Sequence[Ratio]) -> Facts:
    """Some of what the facts imply, in these variables alone, and with no unknown defined."""
    kept = [each for each in (*facts.rounded_off, *facts.known) if names.issuperset(each.gap.names)]
    for guesses in _guesses(thresholds, "tau" in names):
        kept += islice(filter(facts.implies, guesses), 1)
    return Facts(facts.solver, dict.fromkeys(kept))


def _guesses(thresholds: Sequence[Ratio], with_tau: bool) -> Iterator[list[Inequality]]:
    """Lists of inequalities that may be true, each with its strongest first."""
    for threshold in thresholds:
        yield [at_most(least, threshold) for least in (n, n - 1, 2, 1, 0)]
        yield [at_most(threshold, n - spare) for spare in (2, 1, 0)]
    for count in (*thresholds, n - 1) if with_tau else ():  # A threshold may have been replaced by n − 1.
        yield [at_most(tau * count, 1), below(tau * (count - 1), 1)]
        yield [at_most(1, tau * count), below(1, tau * (count + 1))]
    for low, high in permutations(thresholds, 2):
        yield [at_most(low + distance, high) for distance in (1, 0, -1)]
