"""Bounds hold every value that their operands allow, in Python's fractions and in gmpy2's."""

import itertools
import math
import operator
from fractions import Fraction

import pytest
from gmpy2 import mpq

from exactepi.values import interval_arithmetic as intervals

RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}


@pytest.fixture(params=[Fraction, mpq], ids=["Fraction", "mpq"])
def ranges(request):
    """Ends of every sign, some equal, each pair with the multiples of 1/2 from one to the other."""
    return {
        (request.param(low, 2), request.param(high, 2)): [request.param(k, 2) for k in range(low, high + 1)]
        for low, high in itertools.combinations_with_replacement((-5, -1, 0, 3, 6), 2)
    }


@pytest.mark.parametrize(
    ("bounds", "true"),
    [
        (intervals.add, operator.add),
        (intervals.subtract, operator.sub),
        (intervals.multiply, operator.mul),
        (intervals.divide, operator.truediv),
        (intervals.minimum, min),
        (intervals.maximum, max),
    ],
)
def test_bounds_on_two_operands_are_the_extremes(ranges, bounds, true):
    for x, y in itertools.product(ranges, repeat=2):
        if true is operator.truediv and 0 in ranges[y]:
            with pytest.raises(ZeroDivisionError):
                bounds(x, y)
            continue
        values = list(itertools.starmap(true, itertools.product(ranges[x], ranges[y])))
        assert bounds(x, y) == (min(values), max(values))


@pytest.mark.parametrize(
    ("bounds", "true"),
    [
        (intervals.negative, operator.neg),
        (intervals.absolute, abs),
        (intervals.floor, math.floor),
        (intervals.ceil, math.ceil),
        *((lambda x, k=k: intervals.power(x, k), lambda x, k=k: x**k) for k in range(4)),
    ],
)
def test_bounds_on_one_operand_are_the_extremes(ranges, bounds, true):
    for x, points in ranges.items():
        assert bounds(x) == (min(map(true, points)), max(map(true, points)))
        assert {type(end) for end in bounds(x)} == {type(x[0])}


@pytest.mark.parametrize("relation", RELATIONS)
def test_a_relation_is_decided_just_when_all_values_agree(ranges, relation):
    for x, y in itertools.product(ranges, repeat=2):
        answers = set(itertools.starmap(RELATIONS[relation], itertools.product(ranges[x], ranges[y])))
        assert intervals.decide(x, relation, y) == (answers.pop() if len(answers) == 1 else None)


@pytest.mark.parametrize("rational", [Fraction, mpq])
def test_roots_are_exact_or_rounded_outward(rational):
    assert intervals.root((rational(0), rational(8, 27)), 3, 64) == (0, rational(2, 3))
    for number in rational(2), rational(1, 3), rational(7, 10**90):
        lower, upper = intervals.root((number, number), 5, 64)
        assert lower**5 < number < upper**5
        assert upper - lower < lower / 2**62
