"""Limits on time and memory, which every long loop polls."""

import enum
import math
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import TypeVar, final

from enumeration import machine

Item = TypeVar("Item")

POLL_SECONDS = 0.05
# Work without which not even trivial bounds can be given gets this long, however short the budget.
SETUP_SECONDS = 1
# Overtime is a second, and this share of the time that was allowed.
OVERTIME_SHARE = 1 / 4
# With so many items between polls, polling costs next to nothing, and a batch of slow items still ends soon.
BATCH = 256
# The logger that is told when a kernel is compiled, and what it is told.
COMPILER_LOG = "exactepi.compiler"
COMPILING = "compiling for the first time, which usually takes 5 to 20 s and is not counted in the timeout"


class Cause(enum.Enum):
    """Which limit ended the work."""

    TIME = enum.auto()
    MEMORY = enum.auto()
    INTERRUPT = enum.auto()
    EFFORT = enum.auto()  # A count of steps, which unlike seconds is the same in every run.
    SIZE = enum.auto()  # No budget would help: the problem is beyond the method.


@final
@dataclass(frozen=True)
class Stop:
    """Why work ended early. Code reads the cause, and users read the message."""

    message: str
    cause: Cause

    def __str__(self) -> str:
        return self.message


class OutOfBudget(Exception):
    """The work was stopped, or refused as too large."""

    def __init__(self, message: str, cause: Cause = Cause.SIZE) -> None:
        super().__init__(message)
        self.cause = cause

    @property
    def stop(self) -> Stop:
        """The reason as a record to keep. The exception itself would keep the search's frames alive."""
        return Stop(str(self), self.cause)


class _Clock:
    """Seconds that count against a budget. It stands still while a kernel is compiled, which is not the job's work."""

    def __init__(self) -> None:
        self._lost = 0.0
        self._pauses = 0  # Compiling one kernel compiles those that it calls.
        self._paused_at = 0.0

    def now(self) -> float:
        return self._paused_at if self._pauses else time.monotonic() - self._lost

    def pause(self) -> None:
        self._paused_at = self.now()
        self._pauses += 1

    def resume(self) -> None:
        self._lost = time.monotonic() - self._paused_at
        self._pauses -= 1


clock = _Clock()


class Budget:
    """Seconds from now, and bytes of growth in resident memory.

    `report` receives a line of progress. Setting `halt` ends the work as running out of time would.
    """

    rationed = False  # Whether polls are counted. Such work is meant to be brief, and starts no compiled kernel.

    def __init__(
        self,
        seconds: float = math.inf,
        memory: float = math.inf,
        report: Callable[[str], None] | None = None,
        halt: threading.Event | None = None,
    ) -> None:
        self.seconds = seconds
        self.memory = memory
        self.status: Callable[[], str] = lambda: "working"
        self._report = report
        self._halt = halt
        self._in_overtime = False
        self._started = clock.now()
        self._deadline = self._started + seconds
        self._next_poll = self._started + min(POLL_SECONDS, seconds)
        self._baseline: int | None = None

    @property
    def remaining(self) -> float:
        """The seconds that are left, which are negative once the time is up."""
        return self._deadline - clock.now()

    @property
    def interrupted(self) -> bool:
        """Whether the user has asked the work to stop."""
        return self._halt is not None and self._halt.is_set()

    def check(self, elsewhere: int = 0) -> None:
        """Raise if a limit is passed. `elsewhere` is memory held by a child process.

        It is cheap to call often, since it looks only once in `POLL_SECONDS`.
        """
        now = clock.now()
        if now < self._next_poll:
            return
        self.check_time()
        self.reserve(self._growth() + elsewhere)
        self._next_poll = now + POLL_SECONDS
        if self._report:
            self._report(self.status())

    def check_time(self) -> None:
        """Raise if the time is up or the user has interrupted, however lately `check` looked."""
        if self.interrupted and not self._in_overtime:
            raise OutOfBudget("interrupted", Cause.INTERRUPT)
        if self.remaining <= 0:
            raise OutOfBudget(f"out of time after {self.seconds:g} s", Cause.TIME)

    def check_setup(self) -> None:
        """Raise as `check` does, but never in the first `SETUP_SECONDS`."""
        if clock.now() > self._started + SETUP_SECONDS:
            self.check()

    def overtime(self) -> None:
        """Allow a little more time, to turn what a search has found into an answer."""
        self._deadline = max(self._deadline, clock.now() + 1 + OVERTIME_SHARE * self.seconds)
        self._baseline = None
        self._in_overtime = True

    def reserve(self, size: float) -> None:
        """Raise if `size` bytes would not fit, before anything is allocated."""
        if size > self.memory:
            raise OutOfBudget(f"out of memory: the budget is {self.memory / 2**30:.3g} GiB", Cause.MEMORY)

    def _growth(self) -> int:
        if self.memory == math.inf:
            return 0
        resident = machine.resident_memory()
        if self._baseline is None:
            self._baseline = resident
            self.memory = min(self.memory, machine.SAFE_SHARE * machine.free_memory())
        return resident - self._baseline


def polled(items: Iterable[Item], poll: Callable[[], None], batch: int = BATCH) -> Iterator[Item]:
    """The items, with a call of `poll` between batches of them. A single batch is never cut short.

    No Python code runs for each item, so this suits a pass over millions.
    """
    return chain.from_iterable(_batches(iter(items), poll, batch))


def _batches(items: Iterator[Item], poll: Callable[[], None], batch: int) -> Iterator[Iterable[Item]]:
    yield islice(items, batch)
    for first in items:
        poll()
        yield (first,)
        yield islice(items, batch - 1)
