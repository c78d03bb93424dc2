"""The transition matrix of the whole chain, applied in floating point on all cores and never stored."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from functools import cached_property

import numpy as np

from enumeration.budget import Budget
from enumeration.sis.chain import products, quick_products
from enumeration.sis.chain.factors import factors
from enumeration.sis.chain.problem import SICK, Problem
from enumeration.sis.chain.products import Subtree
from enumeration.sis.chain.threads import Task, in_order, threads_within
from enumeration.sis.stage.kernel import Crowd, Floats, crowd_of, flip, graph_of, tabulate, tastes_of

BLOCK = 2**15  # The states in one task, which then takes some milliseconds.
TASK_WORK = 2**24  # The operations in one task of a proved product, which then takes about 10 ms.
TASK_SHARE = 2**-13  # In a large chain a task may be this share of the product, since one thread does the cutting.
THREAD_VECTORS = 4  # Two tasks' buffers.
SCATTERERS = 4  # Each adds into a vector of its own. Their number is fixed, so that sums do not depend on the cores.
ROOT = Subtree(0, 0, 0)


class Operator:
    """P over bit masks of the free people. `reach` is the sum of β over a patient zero's contacts, in each state.

    A vector is a float for each state. The caller needs so many `vectors`, and the budget then has room for
    `spare_vectors`.
    """

    def __init__(self, problem: Problem, vectors: int, budget: Budget) -> None:
        self.problem, self.budget, self.size = problem, budget, 1 << problem.free
        self.task_work = max(TASK_WORK, TASK_SHARE * 3**problem.free)
        vector_bytes = 8 * self.size
        shared, each = self.size * problem.free + vectors * vector_bytes, THREAD_VECTORS * vector_bytes
        self.threads = threads_within(budget, shared, each)
        self.spare_vectors = (budget.memory - shared - self.threads * each) / vector_bytes
        # Each chance is rounded once, from its exact value.
        self.chances = np.array([[[float(p), float(1 - p)] for p in row] for row in problem.healthy_next])
        self.graph, self.tastes = graph_of(problem.n, problem.pairs), tastes_of(problem.n, problem.limits)
        self.table, self.reach = np.empty((self.size, problem.free), np.uint8), np.zeros(self.size)
        beta = np.array(problem.beta, float)
        self.in_blocks(
            lambda rows: tabulate(
                self.graph, self.tastes, self.crowd(), beta, rows.start, self.table[rows], self.reach[rows]
            )
        )

    def crowd(self) -> Crowd:
        """A new crowd in the empty state, where nobody but a patient zero is sick."""
        crowd = crowd_of(self.problem.n)
        if self.problem.patient_zero:
            flip(self.graph, crowd, np.uint32(self.problem.n - 1))
        return crowd

    def in_blocks(self, work: Callable[[slice], None]) -> None:
        """Call `work` on each block of the states, on all threads."""
        self._run(lambda rows, _: work(rows), self._blocks)

    def backward(self, x: Floats) -> Floats:
        """P x, by sums of non-negative terms if x has no others."""
        out = np.empty(self.size)

        def averaged(values: Floats, subtree: Subtree) -> Iterator[tuple[Floats, Subtree]]:
            if self._is_task(subtree):
                yield values, subtree
                return
            yield from averaged(values, subtree.child(0))
            half = np.empty(len(values) // 2)
            products.average_axis(half, values, subtree.kept, self.chances[subtree.depth, SICK])
            yield from averaged(half, subtree.child(1))

        def finish(task: tuple[Floats, Subtree], _: Budget) -> None:
            products.backward(task[0], self.table, self.chances, task[1], out)

        self._run(finish, averaged(np.ascontiguousarray(x, float), ROOT))
        return out

    def forward(self, masses: Floats) -> Floats:
        """`masses` times P, which is where they are a step later, by sums of non-negative terms."""

        def moved(subtree: Subtree, _: Budget) -> Floats:
            return products.forward(masses, self.table, self.chances, subtree)

        def gathered(subtree: Subtree) -> Floats:
            if self._is_task(subtree):
                return next(parts)
            out = gathered(subtree.child(0))
            products.spread_axis(out, gathered(subtree.child(1)), subtree.kept, self.chances[subtree.depth, SICK])
            return out

        with closing(in_order(moved, self._tasks(ROOT), self.threads, self.budget)) as parts:
            return gathered(ROOT)

    def quick_backward(self, x: Floats) -> Floats:
        """`backward` as Q H x, with no bound on its error."""
        (healing, weights), healed, out = self._factors, self._spaced[0], np.empty(self.size)
        stretches = quick_products.stretches(healed, self.size)
        stretches[:] = x.reshape(stretches.shape)
        quick_products.heal(healed, healing, False)
        self.in_blocks(lambda rows: quick_products.infect(healed, self.table, weights, rows.start, out[rows], False))
        return out

    def quick_forward(self, masses: Floats) -> Floats:
        """`forward` as masses Q H, with no bound on its error."""
        healing, weights = self._factors
        total, *others = self._spaced

        def scatter(k: int, budget: Budget) -> None:
            self._spaced[k].fill(0)
            for rows in self._blocks[k::SCATTERERS]:
                budget.check()
                quick_products.infect(self._spaced[k], self.table, weights, rows.start, masses[rows], True)

        self._run(scatter, range(len(self._spaced)))
        for part in others:
            total += part
        quick_products.heal(total, healing, True)
        return quick_products.stretches(total, self.size).flatten()

    def _is_task(self, subtree: Subtree) -> bool:
        """Whether a subtree is small enough to be one task. A task cannot be interrupted."""
        undecided = self.problem.free - subtree.depth
        return undecided == 0 or subtree.kept * 3**undecided <= self.task_work

    def _tasks(self, subtree: Subtree) -> Iterator[Subtree]:
        if self._is_task(subtree):
            yield subtree
        else:
            yield from self._tasks(subtree.child(0))
            yield from self._tasks(subtree.child(1))

    @cached_property
    def _blocks(self) -> list[slice]:
        return [slice(first, first + BLOCK) for first in range(0, self.size, BLOCK)]

    @cached_property
    def _factors(self) -> tuple[Floats, Floats]:
        healing, weights = factors(self.problem)
        return np.array(healing, float), np.array(weights, float)

    @cached_property
    def _spaced(self) -> list[Floats]:
        """Room for the quick products to work in. A vector that is never written takes no memory."""
        return [quick_products.spaced_zeros(self.size) for _ in self._blocks[:SCATTERERS]]

    def _run(self, work: Callable[[Task, Budget], None], tasks: Iterable[Task]) -> None:
        for _ in in_order(work, tasks, self.threads, self.budget):
            pass
