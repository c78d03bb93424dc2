"""Run independent tasks here, on this machine's cores (loky), or on a cluster (Dask). Both do their own scheduling."""

import contextlib
import logging
import os
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias, TypeVar

from enumeration import machine
from enumeration.budget import COMPILER_LOG, COMPILING, POLL_SECONDS, Budget
from enumeration.isolation import exit_with_parent
from exactepi.running import work
from exactepi.running.cluster import Cluster, ClusterLost, connect
from exactepi.values.errors import BudgetError, InputError
from exactepi.values.numbers import Numeric, whole

if TYPE_CHECKING:
    from multiprocessing.synchronize import Event

T = TypeVar("T")
Tasks: TypeAlias = Sequence[tuple[object, ...]]
MAX_JOBS = 256
# Parts take unequal times, so there are several for each core. A cluster's size is not known when the runs are split.
PARTS_PER_JOB, CLUSTER_PARTS = 4, 64
# A cluster is kept busy with this many tasks in flight for each of its threads, and some for workers that join later.
TASKS_PER_THREAD, FEWEST_IN_FLIGHT = 4, 16


@dataclass(frozen=True)
class Workers:
    """Where tasks run: on `jobs` cores of this machine, or on the cluster at the address `scheduler`."""

    jobs: int = 1
    scheduler: str | None = None

    def shares(self, runs: int) -> list[range]:
        """The runs 0, …, runs − 1 in enough parts to keep the workers busy."""
        parts = min(runs, self._parts())
        return [range(runs * k // parts, runs * (k + 1) // parts) for k in range(parts)]

    def _parts(self) -> int:
        if self.scheduler:
            return CLUSTER_PARTS
        return 1 if self.jobs == 1 else PARTS_PER_JOB * self.jobs

    def each(
        self, function: Callable[..., T], tasks: Tasks, budget: Budget
    ) -> Generator[tuple[int, T | Exception], None, None]:
        """Yield (index, `function(*task)`) as each task finishes. One that fails gives its exception as its value."""
        if self.scheduler is not None:
            yield from _on_cluster(function, tasks, self.scheduler, budget)
        elif self.jobs > 1 and len(tasks) > 1:
            yield from _on_cores(function, tasks, min(self.jobs, len(tasks)), budget)
        else:
            for index, task in enumerate(tasks):
                budget.check()
                try:
                    value: T | Exception = function(*task)
                except Exception as error:
                    value = error
                yield index, value

    def all(self, function: Callable[..., T], tasks: Tasks, budget: Budget) -> list[T]:
        """The value of `function(*task)` for every task, in order. The first failure is raised."""
        values: dict[int, T] = {}
        budget.status = lambda: f"{len(values)} of {len(tasks)} parts"
        with contextlib.closing(self.each(function, tasks, budget)) as results:
            for index, value in results:
                if isinstance(value, Exception):
                    raise value
                values[index] = value
        return [values[index] for index in range(len(tasks))]


def read_workers(jobs: Numeric, scheduler: str | None) -> Workers:
    """The workers that a user asks for, validated."""
    workers = Workers(whole(jobs, "jobs", 1, MAX_JOBS), scheduler)
    if workers.jobs > 1 and scheduler is not None:
        raise InputError("give either --jobs or --scheduler, not both")
    return workers


@dataclass(frozen=True)
class _Cores:
    """A pool of processes, in the shape of a `Cluster`."""

    pool: Executor
    compiling: "Event"

    def check(self) -> None:
        """Pass on a worker's word that it compiles. A broken pool shows in its futures, and not here."""
        if self.compiling.is_set():
            self.compiling.clear()
            logging.getLogger(COMPILER_LOG).info(COMPILING)

    def submit(self, function: Callable[..., T], /, *arguments: object) -> Future[T]:
        return self.pool.submit(function, *arguments)

    def outcome(self, future: Future[T]) -> T | Exception:
        error = future.exception()
        if isinstance(error, BrokenExecutor):
            raise error
        return error if isinstance(error, Exception) else future.result()


def _drain(
    place: Cluster | _Cores, function: Callable[..., T], tasks: Tasks, waiting: deque[int], window: int, budget: Budget
) -> Iterator[tuple[int, T | Exception]]:
    """Keep `window` tasks in flight. If the place fails, those in flight go back to the head of `waiting`."""
    running: dict[Future[T], int] = {}
    try:
        while waiting or running:
            while waiting and len(running) < window:
                future = place.submit(function, *tasks[waiting[0]])
                running[future] = waiting.popleft()
            budget.check()
            for future in wait(running, POLL_SECONDS, FIRST_COMPLETED).done:
                outcome = place.outcome(future)
                yield running.pop(future), outcome
            place.check()
    finally:
        waiting.extendleft(running.values())


def _on_cluster(
    function: Callable[..., T], tasks: Tasks, address: str, budget: Budget
) -> Iterator[tuple[int, T | Exception]]:
    waiting = deque(range(len(tasks)))
    try:
        with connect(address, budget) as cluster:
            window = max(FEWEST_IN_FLIGHT, TASKS_PER_THREAD * cluster.threads())
            yield from _drain(cluster, function, tasks, waiting, window, budget)
    except ClusterLost as loss:
        yield from ((index, BudgetError(str(loss))) for index in waiting)


def _on_cores(
    function: Callable[..., T], tasks: Tasks, jobs: int, budget: Budget
) -> Iterator[tuple[int, T | Exception]]:
    waiting, window = deque(range(len(tasks))), 2 * jobs
    while waiting:
        with contextlib.suppress(BrokenExecutor), _pool(jobs) as pool:
            yield from _drain(pool, function, tasks, waiting, window, budget)
        # A worker died. Those that were in flight run alone, so that only a task that kills its worker is lost.
        for index in [waiting.popleft() for _ in range(min(window, len(waiting)))]:
            try:
                with _pool(1) as pool:
                    yield from _drain(pool, function, tasks, deque([index]), 1, budget)
            except BrokenExecutor:
                yield index, BudgetError("the worker process died, perhaps for lack of memory")


@contextlib.contextmanager
def _pool(jobs: int) -> Iterator[_Cores]:
    from loky import ProcessPoolExecutor
    from loky.backend import get_context

    alone = dict.fromkeys(["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"], "1")
    compiling = get_context().Event()
    pool = ProcessPoolExecutor(jobs, initializer=_start_worker, initargs=(os.getpid(), jobs, compiling), env=alone)
    try:
        yield _Cores(pool, compiling)
    finally:
        pool.shutdown(kill_workers=True)


def _start_worker(parent: int, jobs: int, compiling: "Event") -> None:
    exit_with_parent(parent)
    work.worker_memory.set(work.default_memory(machine.total_memory(), jobs))
    work.hear_of_compiling(lambda _: compiling.set())
