"""The lumped chain solved in rationals, or in Arb's balls."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from gmpy2 import lcm, mpq

from enumeration.balls import ball, ball_ends, precision
from enumeration.budget import Budget
from enumeration.isolation import isolated
from enumeration.linear import solve
from enumeration.rationals import fraction
from enumeration.sis.chain.answers import ProvedBounds, SickLaw, TimeLaw, is_within
from enumeration.sis.chain.problem import Entry, Problem, build

ISOLATED_STATES = 40


def exact_value(problem: Problem, budget: Budget) -> Fraction:
    chain = build(problem, mpq, budget)
    return fraction(solve(chain.rows, chain.constants, budget)[0])


def enclosed_value(problem: Problem, tolerance: Fraction, budget: Budget) -> ProvedBounds:
    budget.check()
    return isolated(budget, _ball_value, problem, tolerance, needed=problem.symmetry.states > ISOLATED_STATES)


def _ball_value(problem: Problem, tolerance: Fraction) -> ProvedBounds:
    """Arb carries every rounding error. A long-lived epidemic makes I − P nearly singular, so precision is doubled."""
    from flint import arb_mat

    bits = 128
    while True:
        with precision(bits):
            chain = build(problem, ball, Budget())
            matrix = -_matrix(arb_mat, chain.rows)
            for k in range(len(chain.rows)):
                matrix[k, k] += 1
            value = matrix.solve(arb_mat([[constant] for constant in chain.constants]), nonstop=True)[0, 0]
        if value.is_finite():
            lower, upper = ball_ends(value)
            if is_within(ProvedBounds(lower, upper), tolerance):
                return ProvedBounds(max(Fraction(0), lower), upper)
        bits *= 2


def _matrix(kind: type[Entry], rows: Sequence[dict[int, Entry]]) -> Entry:
    matrix = kind(len(rows), len(rows))
    for i, row in enumerate(rows):
        for j, entry in row.items():
            matrix[i, j] = entry
    return matrix


class _Walk:
    """Each state's probability, step by step: in balls, or as whole numbers over a common denominator."""

    def __init__(self, problem: Problem, in_balls: bool, budget: Budget) -> None:
        from flint import arb_mat, fmpz_mat

        chain = build(problem, ball if in_balls else mpq, budget, keep_empty=True)
        self.states, self._in_balls, self._budget, self._step = chain.states, in_balls, budget, 0
        kind, rows = arb_mat, chain.rows
        if not in_balls:
            self._scale = lcm(*{p.denominator for row in rows for p in row.values()})
            kind, rows = fmpz_mat, [{j: int(p * self._scale) for j, p in row.items()} for row in rows]
        self._matrix, self.masses = _matrix(kind, rows), kind([[1] + [0] * (len(rows) - 1)])
        self.zero = 0 * self.masses[0, 0]

    def steps(self, count: int) -> Iterator[None]:
        self._budget.status = lambda: f"step {self._step:,} of {count:,}"
        for _ in range(count):
            self._budget.check()
            self.masses *= self._matrix
            self._step += 1
            yield

    def probability(self, mass: Entry, shares: int = 1) -> ProvedBounds:
        self._budget.check()
        if not self._in_balls:
            return ProvedBounds.exactly(fraction(mpq(int(mass), self._scale**self._step * shares)))
        lower, upper = ball_ends(mass)
        return ProvedBounds(max(Fraction(0), lower / shares), min(Fraction(1), upper / shares))


def sick_law(problem: Problem, steps: int, budget: Budget, bits: int | None = None) -> SickLaw:
    """Exact, unless balls of so many `bits` are asked for."""
    symmetry = problem.symmetry
    with precision(bits or 64):
        walk = _Walk(problem, bits is not None, budget)
        for _ in walk.steps(steps):
            pass
        sizes, sick = [walk.zero] * (problem.n + 1), [walk.zero] * len(symmetry.class_orbits)
        for state, mass in zip(walk.states, walk.masses.entries(), strict=True):
            counts = symmetry.counts(state)
            sizes[sum(counts)] += mass
            for k, orbit in enumerate(symmetry.class_orbits):
                sick[k] += mass * sum(counts[c] for c in orbit)
        people: dict[int, ProvedBounds] = {}
        for total, orbit in zip(sick, symmetry.class_orbits, strict=True):
            members = [i for c in orbit for i in symmetry.members[c]]
            people |= dict.fromkeys(members, walk.probability(total, len(members)))
        return SickLaw(list(map(walk.probability, sizes)), [people[i] for i in range(problem.n)])


def time_law(problem: Problem, steps: int, budget: Budget, bits: int | None = None) -> TimeLaw:
    """Exact, unless balls of so many `bits` are asked for. What reaches the empty state is taken out at once."""
    with precision(bits or 64):
        walk, ended = _Walk(problem, bits is not None, budget), []
        empty = walk.states.index(0) if 0 in walk.states else None
        for _ in walk.steps(steps):
            ended.append(walk.probability(walk.zero if empty is None else walk.masses[0, empty]))
            if empty is not None:
                walk.masses[0, empty] = 0
        return TimeLaw(ended, walk.probability(sum(walk.masses.entries())))
