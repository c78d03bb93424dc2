"""The lumped chain solved in rationals, or in Arb's balls.

The expected visits y to each state solve y = start + y P, and the expected sum of a reward b is y·b.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from gmpy2 import lcm, mpq

from enumeration.balls import ball, ball_ends, precision
from enumeration.budget import Budget
from enumeration.isolation import isolated
from enumeration.linear import solve
from enumeration.rationals import fraction
from enumeration.sis.chain.answers import ProvedBounds, SickLaw, TimeLaw, is_within
from enumeration.sis.chain.problem import Problem
from enumeration.sis.chain.rounding import UNDERFLOW
from enumeration.sis.chain.transitions import LumpedChain, RingElement, build

ISOLATED_STATES = 40  # Arb cannot be interrupted, so a larger chain is solved in a child process.
FIRST_BITS = 128


def exact_values(problem: Problem, budget: Budget) -> list[ProvedBounds]:
    """The expected sum of each of the problem's rewards, exactly."""
    chain = build(problem, mpq, budget)
    rewards = _rewards(problem, chain, budget)
    if len(rewards) == 1:  # A row of P has a shorter common denominator than a column, so this is quicker.
        return [ProvedBounds.exactly(fraction(solve(chain.rows, rewards[0], budget)[0]))]
    columns: list[dict[int, mpq]] = [{} for _ in chain.rows]
    for source, row in enumerate(chain.rows):
        budget.check()
        for target, p in row.items():
            columns[target][source] = p
    visits = solve(columns, [mpq(int(k == 0)) for k in range(len(columns))], budget)
    return _sums(visits, rewards, budget)


def _sums(visits: Sequence[mpq], rewards: Sequence[Sequence[mpq]], budget: Budget) -> list[ProvedBounds]:
    """y·b for each reward. Over a common denominator, each sum reduces one long fraction and not one a state."""
    denominator, numerators, sums = 1, [], []
    for y in visits:
        budget.check()
        denominator = lcm(denominator, y.denominator)
    for y in visits:
        budget.check()
        numerators.append(y.numerator * (denominator // y.denominator))
    for reward in rewards:
        budget.check()
        total = sum(y * b for y, b in zip(numerators, reward, strict=True))
        sums.append(ProvedBounds.exactly(fraction(total / denominator)))
    return sums


def _rewards(problem: Problem, chain: LumpedChain, budget: Budget) -> list[tuple[mpq, ...]]:
    """Each reward, in each of the chain's states."""
    by_state = []
    for turn in chain.turns:
        budget.check()
        by_state.append(problem.rewards(turn))
    return list(zip(*by_state, strict=True))


def enclosed_values(problem: Problem, tolerance: Fraction, budget: Budget) -> list[ProvedBounds]:
    """The expected sum of each of the problem's rewards, within the tolerance."""
    budget.check()
    if problem.states > ISOLATED_STATES:
        return isolated(budget, _ball_values, problem, tolerance, None)
    return _ball_values(problem, tolerance, budget)


def _ball_values(problem: Problem, tolerance: Fraction, budget: Budget | None) -> list[ProvedBounds]:
    """Arb carries every rounding error. A long-lived epidemic makes I − P nearly singular, so precision is doubled."""
    from flint import arb_mat

    bits, budget = FIRST_BITS, budget or Budget()
    while True:
        with precision(bits):
            chain = build(problem, ball, budget)
            matrix = -_matrix(arb_mat, chain.rows, budget).transpose()
            for k in range(len(chain.rows)):
                matrix[k, k] += 1
            visits = matrix.solve(arb_mat([[int(k == 0)] for k in range(len(chain.rows))]), nonstop=True)
            rewards = arb_mat([list(map(ball, reward)) for reward in _rewards(problem, chain, budget)])
            sums = (rewards * visits).entries()
        if all(total.is_finite() for total in sums):
            found = [ProvedBounds(max(Fraction(0), lower), upper) for lower, upper in map(ball_ends, sums)]
            if all(is_within(bounds, tolerance) for bounds in found):
                return found
        bits *= 2


def _matrix(kind: type[RingElement], rows: Sequence[dict[int, RingElement]], budget: Budget) -> RingElement:
    matrix = kind(len(rows), len(rows))
    for i, row in enumerate(rows):
        budget.check()
        for j, entry in row.items():
            matrix[i, j] = entry
    return matrix


class _ExactWalk:
    """Each state's probability, step by step, as whole numbers over a common denominator."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        from flint import fmpz_mat

        chain = build(problem, mpq, budget, keep_empty=True)
        self._scale, self._denominator, rows = 1, 1, []
        for row in chain.rows:
            budget.check()
            self._scale = lcm(self._scale, *{p.denominator for p in row.values()})
        for row in chain.rows:
            budget.check()
            rows.append({j: int(p * self._scale) for j, p in row.items()})
        self._matrix = _matrix(fmpz_mat, rows, budget)
        self.states, self.masses = chain.states, fmpz_mat([[1] + [0] * (len(rows) - 1)])

    def step(self) -> None:
        self.masses *= self._matrix
        self._denominator *= self._scale

    def probability(self, mass: RingElement, shares: int = 1) -> ProvedBounds:
        return ProvedBounds.exactly(fraction(mpq(int(mass), self._denominator * shares)))


class _BallWalk:
    """Each state's probability, step by step, in balls."""

    def __init__(self, problem: Problem, bits: int, budget: Budget) -> None:
        from flint import arb_mat

        chain = build(problem, ball, budget, keep_empty=True)
        self._matrix = _matrix(arb_mat, chain.rows, budget)
        self.states, self.masses = chain.states, arb_mat([[1] + [0] * (len(chain.rows) - 1)])
        # After many steps a chance may be so small that its ends, as fractions, would have millions of digits.
        self._negligible = ProvedBounds(Fraction(0), UNDERFLOW / 2**bits)
        self._threshold = ball(self._negligible.upper).lower()

    def step(self) -> None:
        self.masses *= self._matrix

    def probability(self, mass: RingElement, shares: int = 1) -> ProvedBounds:
        if mass == 0:
            return ProvedBounds.exactly(0)
        if mass < self._threshold:
            return self._negligible
        lower, upper = ball_ends(mass / shares)
        return ProvedBounds(max(Fraction(0), lower), min(Fraction(1), upper))


def _walk(problem: Problem, bits: int | None, budget: Budget) -> _ExactWalk | _BallWalk:
    return _ExactWalk(problem, budget) if bits is None else _BallWalk(problem, bits, budget)


def _steps(count: int, budget: Budget) -> Iterator[None]:
    """Count so many steps within the budget, which reports the progress."""
    step = 0
    budget.status = lambda: f"step {step:,} of {count:,}"
    while step < count:
        budget.check()
        step += 1
        yield


def sick_law(problem: Problem, steps: int, budget: Budget, bits: int | None = None) -> SickLaw:
    """The law of who is sick after some steps. It is exact, unless balls of so many `bits` are asked for."""
    symmetry = problem.symmetry

    def probability(mass: RingElement, shares: int = 1) -> ProvedBounds:
        budget.check()
        return walk.probability(mass, shares)

    with precision(bits or FIRST_BITS):
        walk = _walk(problem, bits, budget)
        for _ in _steps(steps, budget):
            walk.step()
        sizes, expected_sick = [0] * (problem.free + 1), [0] * len(symmetry.orbits)
        for state, mass in zip(walk.states, walk.masses.entries(), strict=True):
            budget.check()
            sick = symmetry.unpack(state)
            sizes[sum(sick)] += mass
            for k, orbit in enumerate(symmetry.orbits):
                expected_sick[k] += mass * sum(sick[i] for i in orbit)
        people: dict[int, ProvedBounds] = {}
        for total, orbit in zip(expected_sick, symmetry.orbits, strict=True):
            people |= dict.fromkeys(orbit, probability(total, len(orbit)))
        return SickLaw(list(map(probability, sizes)), [people[i] for i in range(problem.free)])


def time_law(problem: Problem, steps: int, budget: Budget, bits: int | None = None) -> TimeLaw:
    """The law of the time to eradication, up to some step. It is exact, unless balls of so many `bits` are asked for.

    What reaches the empty state is taken out at once.
    """
    with precision(bits or FIRST_BITS):
        walk, ended = _walk(problem, bits, budget), []
        empty = walk.states.index(0) if 0 in walk.states else None
        for _ in _steps(steps, budget):
            walk.step()
            if empty is None:
                ended.append(ProvedBounds.exactly(0))
            else:
                ended.append(walk.probability(walk.masses[0, empty]))
                walk.masses[0, empty] = 0
        return TimeLaw(ended, walk.probability(sum(walk.masses.entries())))
