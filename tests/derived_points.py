"""Points at which the derived laws are put to the test, and what enumeration finds there."""

import functools
from fractions import Fraction

from hypothesis import strategies as st

import exactepi

derive = functools.cache(exactepi.derive)
ACTIONS = st.sampled_from([0, 1]).map(Fraction) | st.fractions(0, 1, max_denominator=12)


@st.composite
def points(draw, own_start=False):
    """A point whose τ is mostly on, or just beside, a tie in one of the first tests of infection."""
    n, a = draw(st.integers(2, 9)), draw(ACTIONS)
    first, k = draw(ACTIONS) if own_start else a, draw(st.integers(0, n - 1))
    at_first, later = first + (n - 2) * a, k + 1 + (n - 2 - k) * a
    ties = [(first, at_first), (a * first, at_first), (1, k + (n - 1 - k) * a), (a, later), (a * (k + 1), later)]
    ties = [Fraction(top) / bottom for top, bottom in [*ties, (k, n - 1), (a, 1), (1, 1)] if 0 < top <= bottom]
    near = st.builds(
        lambda tie, side: min(1, tie * (1 + side * Fraction(1, 1000))), st.sampled_from(ties), st.integers(-1, 1)
    )
    tau = draw(near | st.fractions(Fraction(1, 20), 1, max_denominator=20))
    return {"n": n, "a": a, "tau": tau, **({"a1": first} if own_start else {})}


def is_open(n, a, tau, a1=None):
    """Whether the derivation leaves the law open, by the condition that its page states."""
    a1 = a if a1 is None else a1
    return n > 2 and a1 < 1 and a * a1 < tau * (a1 + (n - 2) * a) < a1


def enumerated(of, n, a, tau, a1=None):
    """The limiting law by enumeration alone."""
    process = exactepi.Process(n=n, a=a, tau=tau, agents=None if a1 is None else {"a": {1: a1}})
    return process.limit(of=of, method="enumeration").law
