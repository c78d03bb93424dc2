"""The cores that a solver may use.

BLAS's own threads spin while they wait for each other, which on a busy machine takes many times as long as the work.
So BLAS is held to one thread, and the solvers share out tasks that are long and independent.
"""

import contextlib
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from itertools import chain, islice
from typing import TypeVar

import numpy  # noqa: F401 (only a BLAS that is loaded can be limited)
from threadpoolctl import ThreadpoolController

from enumeration.budget import POLL_SECONDS, Budget
from enumeration.machine import cores

Task = TypeVar("Task")
Value = TypeVar("Value")


def threads_within(budget: Budget, shared: float, each: float) -> int:
    """The number of threads to use, if each needs `each` bytes beside the `shared` ones.

    The work is refused only if one alone does not fit. Threads beyond the first get half of the memory that is left,
    since the solvers have other uses for it.
    """
    budget.reserve(shared + each)
    return int(min(cores(), 1 + (budget.memory - shared - each) / 2 / each))


class _OneBlasThread:
    """The limit is the whole process's, so the first solver to start sets it, and the last to end lifts it."""

    def __init__(self) -> None:
        self._libraries, self._lock, self._users = ThreadpoolController(), threading.Lock(), 0
        self._limit = contextlib.ExitStack()

    def __enter__(self) -> None:
        with self._lock:
            if not self._users:
                self._limit.enter_context(self._libraries.limit(limits=1, user_api="blas"))
            self._users += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                self._limit.close()


one_blas_thread = _OneBlasThread()


def in_order(
    work: Callable[[Task, Budget], Value], tasks: Iterable[Task], threads: int, budget: Budget
) -> Generator[Value, None, None]:
    """The results of the work on each task, in the tasks' order, so that sums do not depend on the threads.

    At most two a thread are held. A long task should poll the budget that it is given, which ends when this one does.
    """
    waiting = iter(tasks)
    first = list(islice(waiting, 2))
    waiting = chain(first, waiting)
    if threads == 1 or len(first) == 1:
        for task in waiting:
            budget.check()
            yield work(task, budget)
        return
    halt, running = threading.Event(), deque[Future[Value]]()
    pool = ThreadPoolExecutor(threads)
    try:
        while True:
            for task in islice(waiting, 2 * threads - len(running)):
                running.append(pool.submit(work, task, Budget(halt=halt)))
            if not running:
                return
            budget.check()
            if wait([running[0]], POLL_SECONDS).done:
                yield running.popleft().result()
    finally:
        halt.set()
        pool.shutdown(cancel_futures=True)
