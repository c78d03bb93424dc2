"""Run independent tasks here, on this machine's cores (loky), or on a cluster (Dask). Both do their own scheduling."""

import contextlib
import os
import signal
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from dataclasses import dataclass
from typing import Any

from enumeration.budget import POLL_SECONDS, Budget
from enumeration.isolation import exit_with_parent
from exactepi.values.errors import BudgetError, InputError, quote
from exactepi.values.numbers import Numeric, whole

MAX_JOBS = 256
CONNECT_SECONDS, WORKER_SECONDS = 5, 30


@dataclass(frozen=True)
class Workers:
    jobs: int = 1
    scheduler: str | None = None

    def shares(self, runs: int) -> list[range]:
        """The runs 0, …, runs − 1 in enough parts to keep the workers busy."""
        parts = min(runs, 64 if self.scheduler else 1 if self.jobs == 1 else 4 * self.jobs)
        return [range(runs * k // parts, runs * (k + 1) // parts) for k in range(parts)]

    def each(
        self, function: Callable[..., Any], tasks: Sequence[tuple[Any, ...]], budget: Budget
    ) -> Generator[tuple[int, Any], None, None]:
        """(index, `function(*task)`) as each finishes. A task that fails gives its exception in place of a value."""
        if self.scheduler is not None:
            with _cluster(self.scheduler) as (executor, threads):
                yield from _drain(executor, function, tasks, deque(range(len(tasks))), max(16, 4 * threads), budget)
        elif self.jobs > 1 and len(tasks) > 1:
            yield from _on_cores(function, tasks, min(self.jobs, len(tasks)), budget)
        else:
            for index, task in enumerate(tasks):
                budget.check()
                try:
                    value = function(*task)
                except Exception as error:
                    value = error
                yield index, value

    def all(self, function: Callable[..., Any], tasks: Sequence[tuple[Any, ...]], budget: Budget) -> list[Any]:
        """Every value, in order. The first failure is raised."""
        values: dict[int, Any] = {}
        budget.status = lambda: f"{len(values)} of {len(tasks)} parts"
        with contextlib.closing(self.each(function, tasks, budget)) as results:
            for index, value in results:
                if isinstance(value, Exception):
                    raise value
                values[index] = value
        return [values[index] for index in range(len(tasks))]


def read_workers(jobs: Numeric, scheduler: str | None) -> Workers:
    workers = Workers(whole(jobs, "jobs", 1, MAX_JOBS), scheduler)
    if workers.jobs > 1 and scheduler is not None:
        raise InputError("give either --jobs or --scheduler, not both")
    return workers


def _drain(
    executor: Executor,
    function: Any,
    tasks: Sequence[tuple[Any, ...]],
    waiting: deque[int],
    window: int,
    budget: Budget,
) -> Iterator[tuple[int, Any]]:
    """Keep `window` tasks in flight. If the pool breaks, those in flight go back to the head of `waiting`."""
    running: dict[Future[Any], int] = {}
    try:
        while waiting or running:
            while waiting and len(running) < window:
                future = executor.submit(function, *tasks[waiting[0]])
                running[future] = waiting.popleft()
            budget.check()
            for future in wait(running, POLL_SECONDS, FIRST_COMPLETED).done:
                error = BudgetError("the cluster dropped this task") if future.cancelled() else future.exception()
                if isinstance(error, BrokenExecutor):
                    raise error
                yield running.pop(future), error or future.result()
    except BrokenExecutor:
        waiting.extendleft(running.values())
        raise


def _on_cores(function: Any, tasks: Sequence[tuple[Any, ...]], jobs: int, budget: Budget) -> Iterator[tuple[int, Any]]:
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
def _pool(jobs: int) -> Iterator[Executor]:
    from loky import ProcessPoolExecutor

    alone = dict.fromkeys(["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"], "1")
    pool = ProcessPoolExecutor(jobs, initializer=_start_worker, initargs=(os.getpid(),), env=alone)
    try:
        yield pool
    finally:
        pool.shutdown(kill_workers=True)


def _start_worker(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole group; the parent answers for it.
    exit_with_parent(parent)


@contextlib.contextmanager
def _cluster(address: str) -> Iterator[tuple[Executor, int]]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask; install the extra with: pip install ".[cluster]"') from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, KeyError, TypeError, RuntimeError):
        raise InputError(f"no Dask scheduler answers at {quote(address)}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=WORKER_SECONDS)
        except TimeoutError:
            raise InputError(f"the scheduler at {quote(address)} has no workers") from None
        yield client.get_executor(pure=False), sum(client.nthreads().values())
