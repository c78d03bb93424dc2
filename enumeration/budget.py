"""Limits on time and memory, which every long loop polls."""

import math
import threading
import time
from collections.abc import Callable

POLL_SECONDS = 0.05
INTERRUPTED = "interrupted"


class OutOfBudget(Exception):
    """The work was stopped, or refused as too large. The message says which limit it met."""


class Budget:
    """Seconds from now, and bytes of growth in resident memory.

    `report` receives a line of progress. Setting `halt` ends the work as running out of time would.
    """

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
        self._report, self._halt, self._reporting = report, halt, False
        self._started = time.monotonic()
        self._deadline = self._started + seconds
        self._next_poll = self._started + min(POLL_SECONDS, seconds)
        self._baseline: int | None = None

    @property
    def remaining(self) -> float:
        return self._deadline - time.monotonic()

    @property
    def interrupted(self) -> bool:
        return self._halt is not None and self._halt.is_set()

    def check(self, elsewhere: int = 0) -> None:
        """Raise if a limit is passed. `elsewhere` is memory held by a child process."""
        now = time.monotonic()
        if now < self._next_poll:
            return
        if self.interrupted and not self._reporting:
            raise OutOfBudget(INTERRUPTED)
        if now >= self._deadline:
            raise OutOfBudget(f"out of time after {self.seconds:g} s")
        self.reserve(self._growth() + elsewhere)
        self._next_poll = now + POLL_SECONDS
        if self._report:
            self._report(self.status())

    def check_setup(self) -> None:
        """As `check`, for work without which not even trivial bounds can be given. That always gets a second."""
        if time.monotonic() > self._started + 1:
            self.check()

    def overtime(self) -> None:
        """Allow a quarter as long again, to turn what a search has found into an answer."""
        self._deadline = max(self._deadline, time.monotonic() + 1 + self.seconds / 4)
        self._baseline, self._reporting = None, True

    def reserve(self, size: float) -> None:
        """Raise if `size` bytes would not fit, before anything is allocated."""
        if size > self.memory:
            raise OutOfBudget(f"out of memory: the budget is {self.memory / 2**30:.3g} GiB")

    def _growth(self) -> int:
        if self.memory == math.inf:
            return 0
        import psutil  # Short jobs never get here, and so never pay for the import.

        resident = psutil.Process().memory_info().rss
        if self._baseline is None:
            self._baseline = resident
            self.memory = min(self.memory, psutil.virtual_memory().available * 0.75)
        return resident - self._baseline
