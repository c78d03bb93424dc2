"""The transition matrix of the whole chain, applied in floating point on all cores and never stored."""

from collections.abc import Callable

import numpy as np

from enumeration.budget import Budget
from enumeration.sis.chain import products, quick_products
from enumeration.sis.chain.factors import Factors
from enumeration.sis.chain.problem import Problem
from enumeration.sis.chain.threads import in_order, threads_within
from enumeration.sis.stage.kernel import Floats, crowd_of, graph_of, tabulate, tastes_of

BLOCK = 2**15  # states


class Operator:
    """P over bit masks of the free people. `reach` is the sum of β over a patient zero's contacts, in each state.

    A vector is a float for each state. The caller needs so many `vectors`, and `thread_vectors` more for each thread.
    The budget then has room for `spare_vectors`.
    """

    def __init__(self, problem: Problem, vectors: int, thread_vectors: int, budget: Budget) -> None:
        self.budget, self.size, self.fixed = budget, 1 << problem.free, max(0, min(8, problem.free - 11))
        shared, each = self.size * (problem.free + 8 * vectors), self.size * 8 * thread_vectors
        self.threads = threads_within(budget, shared, each)
        self.spare_vectors = (budget.memory - shared - self.threads * each) / (8 * self.size)
        # Each chance is rounded once, from its exact value.
        self.chances = np.array([[[float(p), float(1 - p)] for p in row] for row in problem.healthy_next])
        self.table, self.reach = np.empty((self.size, problem.free), np.uint8), np.zeros(self.size)
        graph, tastes = graph_of(problem.n, problem.pairs), tastes_of(problem.n, problem.limits)
        beta = np.array(problem.beta, float)
        self._in_blocks(
            lambda b: tabulate(graph, tastes, crowd_of(problem.n), beta, b.start, self.table[b], self.reach[b])
        )

    def backward(self, x: Floats) -> Floats:
        """P x, by sums of non-negative terms if x has no others."""
        out, x = np.empty(self.size), np.ascontiguousarray(x, float)

        def part(prefix: int, _: Budget) -> None:
            products.backward(x, self.table, self.chances, self.fixed, prefix, out)

        for _ in in_order(part, range(1 << self.fixed), self.threads, self.budget):
            pass
        return out

    def forward(self, masses: Floats) -> Floats:
        """Where the masses are a step later."""

        def part(prefix: int, _: Budget) -> Floats:
            return products.forward(masses, self.table, self.chances, self.fixed, prefix)

        return sum(in_order(part, range(1 << self.fixed), self.threads, self.budget), np.zeros(self.size))

    def quick(self, factors: Factors) -> Callable[[Floats], Floats]:
        """`backward` as Q H, with no bound on its error."""
        healing, weights = np.array(factors.healing, float), np.array(factors.weights, float)

        def product(x: Floats) -> Floats:
            healed, out = np.array(x, float), np.empty(self.size)
            quick_products.heal(healed, healing)
            healed = quick_products.spaced(healed)
            self._in_blocks(lambda block: quick_products.infect(healed, self.table, weights, block.start, out[block]))
            return out

        return product

    def _in_blocks(self, work: Callable[[slice], None]) -> None:
        blocks = [slice(first, first + BLOCK) for first in range(0, self.size, BLOCK)]
        for _ in in_order(lambda block, _: work(block), blocks, self.threads, self.budget):
            pass
