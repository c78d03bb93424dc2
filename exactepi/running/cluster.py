"""Tasks on a Dask cluster, which may lose its scheduler or its workers, or hold another version of exactepi."""

import contextlib
import logging
import pickle
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future
from pkgutil import resolve_name
from typing import TYPE_CHECKING, TypeVar

from enumeration import machine
from enumeration.budget import Budget
from exactepi.running import work
from exactepi.values.errors import BudgetError, InputError, quote
from exactepi.values.version import VERSION

if TYPE_CHECKING:
    from distributed import Client

T = TypeVar("T")
CONNECT_SECONDS, WORKER_SECONDS = 5, 30
# How long a cluster at work may be silent, or without workers. A worker that is restarted needs a few seconds.
LOST_SECONDS = 6
CHECK_SECONDS = 0.5


class ClusterLost(BudgetError):
    """No task that is still open can finish."""


class Cluster:
    """A connection to a Dask scheduler, which runs tasks and notices when it no longer can."""

    def __init__(self, client: "Client", address: str) -> None:
        self._client, self._address = client, quote(address)
        self._checked = self._staffed = time.monotonic()

    def threads(self) -> int:
        """How many tasks the workers can run at once. Raises `ClusterLost` if the scheduler does not answer."""
        try:
            if self._client.status == "running":
                return sum(self._client.sync(self._client.scheduler.ncores, callback_timeout=LOST_SECONDS).values())
        except (OSError, AttributeError):  # A timeout is an OSError, and a client that has closed has no scheduler.
            pass
        raise ClusterLost(f"the Dask scheduler at {self._address} has stopped answering")

    def check(self) -> None:
        """Raise if the cluster can no longer do the work."""
        if time.monotonic() - self._checked > CHECK_SECONDS:
            staffed, self._checked = self.threads() > 0, time.monotonic()
            if staffed:
                self._staffed = self._checked
            elif self._checked - self._staffed > LOST_SECONDS:
                raise ClusterLost(f"the Dask scheduler at {self._address} has lost all its workers")

    def submit(self, function: Callable[..., T], /, *arguments: object) -> Future[T]:
        """Start `function(*arguments)` on a worker that has this version of exactepi."""
        import asyncio

        # A nested function travels as code, so it also runs on a worker that could not import the task.
        def guarded(wanted: str, task: bytes) -> T:
            try:
                found = resolve_name("exactepi:__version__")
            except ImportError:
                found = "not installed"
            if found != wanted:
                raise ImportError(f"exactepi is {found} on a Dask worker, and {wanted} here", name="exactepi")
            run, function, arguments = pickle.loads(task)
            return run(function, arguments)

        try:
            task = pickle.dumps((_within_share, function, arguments))
            remote = self._client.submit(guarded, VERSION, task, pure=False)
        except Exception:
            self.threads()  # Says so, if the cause is a lost scheduler.
            raise

        async def fetch() -> T:  # Dask's own executor fails if a worker dies between finishing and handing over.
            return await remote

        return asyncio.run_coroutine_threadsafe(fetch(), self._client.loop.asyncio_loop)

    def outcome(self, future: Future[T]) -> T | Exception:
        """A finished task's value, or the exception that stands for it."""
        import asyncio

        from distributed import KilledWorker

        error = CancelledError() if future.cancelled() else future.exception()
        if isinstance(error, OSError | CancelledError | asyncio.CancelledError):
            self.threads()  # Says so, if the cause is a lost scheduler.
            return BudgetError("the cluster dropped this task")
        if isinstance(error, ImportError) and error.name == "exactepi":
            raise InputError(f"{error}; install the same version on every worker")
        if isinstance(error, KilledWorker):
            return BudgetError("the Dask workers that took this task died, perhaps for lack of memory")
        return error if isinstance(error, Exception) else future.result()


def _within_share(function: Callable[..., T], arguments: tuple[object, ...]) -> T:
    """Run a task on a Dask worker, with a default memory budget that follows that worker's limit and threads."""
    from distributed import get_worker

    worker = get_worker()
    total = worker.memory_manager.memory_limit or machine.total_memory()
    work.worker_memory.set(work.default_memory(total, worker.state.nthreads))
    return function(*arguments)


@contextlib.contextmanager
def connect(address: str, budget: Budget) -> Iterator[Cluster]:
    """The cluster at `address`, once it has a worker. The connection is closed afterwards."""
    try:
        from distributed import Client
        from distributed.utils import silence_logging_cmgr
    except ImportError:
        raise InputError('--scheduler needs Dask; install the extra with: pip install ".[cluster]"') from None
    # Dask logs a lost connection with its traceback, and the errors here say it in a line.
    with silence_logging_cmgr(logging.CRITICAL):
        try:
            client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, KeyError, TypeError, RuntimeError):
            raise InputError(f"no Dask scheduler answers at {quote(address)}") from None
        try:
            cluster, deadline = Cluster(client, address), time.monotonic() + WORKER_SECONDS
            while not cluster.threads():
                budget.check()
                if time.monotonic() > deadline:
                    raise InputError(f"the scheduler at {quote(address)} has no workers")
                time.sleep(CHECK_SECONDS)
            yield cluster
        finally:
            with contextlib.suppress(OSError):
                client.close(timeout=1)
