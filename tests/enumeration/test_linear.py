import random
from fractions import Fraction

import pytest
from gmpy2 import mpq

from enumeration.budget import Budget
from enumeration.linear import ELIMINATION_LIMIT, solve
from enumeration.process.ranges.pinned import Pin, value_of
from enumeration.process.states.fixed_point import capped_fixed_point


def system(size, field):
    """Sparse, with entries on the diagonal too, and every row's sum below 1."""
    rng = random.Random(size)
    columns = [rng.sample(range(size), min(size, 3)) for _ in range(size)]
    rows = [{j: field(rng.randint(1, 3), rng.randint(10, 14)) for j in row} for row in columns]
    return rows, [field(rng.randint(0, 9), rng.randint(1, 9)) for _ in range(size)]


@pytest.mark.parametrize("field", [mpq, Fraction])
@pytest.mark.parametrize("size", [0, 1, 2, 7, ELIMINATION_LIMIT, ELIMINATION_LIMIT + 1])
def test_the_solution_satisfies_the_equations(size, field):
    rows, constants = system(size, field)
    x = solve(rows, constants, Budget())
    assert x == [c + sum(entry * x[j] for j, entry in row.items()) for row, c in zip(rows, constants, strict=True)]


@pytest.mark.parametrize("place", ["rows", "constants"])
def test_a_large_system_in_functions_of_tau_is_solved_as_functions(place):
    """Around a ring, x = c + r x has the solution c / (1 − r)."""
    size, tau = ELIMINATION_LIMIT + 5, Pin(mpq(1, 7)).tau
    rate, constant = (tau, mpq(1, 2)) if place == "rows" else (mpq(1, 2), tau)
    x = solve([{(i + 1) % size: rate} for i in range(size)], [constant] * size, Budget())
    assert x == [constant / (1 - rate)] * size
    assert value_of(x[0]) == (mpq(7, 12) if place == "rows" else mpq(2, 7))


def test_agents_leave_the_cap_in_turn():
    responses = {0: (mpq(1, 4), {1: mpq(1, 4)}), 1: (mpq(1, 4), {0: mpq(1)}), 2: (mpq(3, 4), {1: mpq(1)})}
    assert capped_fixed_point(responses, Budget()) == {0: mpq(5, 12), 1: mpq(2, 3), 2: 1}
