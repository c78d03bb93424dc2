"""Points of the gap and races, drawn so that many sit on a tie or just beside one."""

from fractions import Fraction as F

from hypothesis import assume
from hypothesis import strategies as st

NUDGES = st.sampled_from([0, 0, F(1, 10**20), -F(1, 10**20), F(1, 40), -F(1, 40)])


def total(c, order):
    """G after these racers have moved in turn, by the race's definition."""
    gains = {}
    for racer in order:
        gains[racer] = 1 + c * (sum(gains.values()) - gains.get(racer, 0))
    return sum(gains.values(), F(0))


@st.composite
def goals(draw, c, racers):
    """What some ordering gives, or what it tends to if a group goes on moving and one more racer then does."""
    if draw(st.booleans()):
        order = [*range(draw(st.integers(0, racers))), *draw(st.lists(st.integers(0, racers - 1), max_size=2))]
        return total(c, order) + draw(NUDGES)
    size = draw(st.integers(1, min(racers, 3)))
    assume(c * (size - 1) < F(3, 4))
    limit = size / (1 - c * (size - 1))
    return draw(st.sampled_from([limit, (1 + c) * limit + 1])) + draw(NUDGES)


def couplings(n, most=1):
    return st.fractions(F(1, n - 1), most, max_denominator=4 * n).filter(lambda c: c * (n - 1) > 1)


@st.composite
def points(draw, sizes):
    """(n, a, τ) with one of the theorem's goals at such a value, or on the edge of the corner, or anywhere."""
    n = draw(sizes)
    c = draw(couplings(n, 2))
    rise, kind = (n - 1) * c - 1, draw(st.sampled_from(["d", "d", "d′", "d′", "corner", "any"]))
    if kind == "d":
        a = (1 / c - 1) / (draw(goals(c, n - 2)) * rise + n - 2 or 1)
    elif kind == "d′":
        a = 1 / ((n - 1) * c + draw(goals(c, n - 2)) * c * rise)
    elif kind == "corner":
        a = (1 - c) / (c * (n - 3 - (n - 1) * (1 - c)) or 1) + draw(NUDGES)
    else:
        a = draw(st.fractions(0, 1, max_denominator=20)) / (c * (n - 1))
    assume(0 < a * c * (n - 1) < 1)
    return n, a, a * c
