"""The budget of one public call."""

import contextlib
import logging
import os
import threading
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from fractions import Fraction
from typing import TypedDict

from enumeration import machine
from enumeration.budget import COMPILER_LOG, Budget, Cause, OutOfBudget, Stop
from exactepi.values.errors import BudgetError
from exactepi.values.numbers import MAX_SEED, Numeric, whole, within

TIMEOUT = 60
TOLERANCE = "1e-9"
SAMPLES, MAX_SAMPLES = 10_000, 10**9
MEMORY_VARIABLE = "EXACTEPI_MEMORY_GIB"
GIB = 2**30
# However many searches share a machine, each may take this much if it is there: they seldom all need it at once.
LEAST_MEMORY = 2 * GIB
_REMEDIES = {Cause.TIME: "a larger --timeout, or ", Cause.MEMORY: f"a larger {MEMORY_VARIABLE}, or "}

# The command line puts its progress display here.
reporter: ContextVar[Callable[[str], None] | None] = ContextVar("reporter", default=None)
# It sets this event on Ctrl-C, so that a search ends with the bounds that it has.
halt: ContextVar[threading.Event | None] = ContextVar("halt", default=None)
# A worker puts its own default here, since it does not have the machine to itself.
worker_memory: ContextVar[float | None] = ContextVar("worker_memory", default=None)


class Interrupted(BudgetError):
    """The user stopped the work before it had anything to show."""


@contextlib.contextmanager
def stage(name: str | None) -> Iterator[None]:
    """Put a name before each line of progress, or with None show no progress at all."""
    report = reporter.get()
    token = reporter.set((lambda line: report(f"{name}: {line}")) if report and name else None)
    try:
        yield
    finally:
        reporter.reset(token)


class _FirstOnly(logging.Handler):
    def __init__(self, tell: Callable[[str], None]) -> None:
        super().__init__()
        self._tell = tell
        self._told = False

    def emit(self, record: logging.LogRecord) -> None:
        if not self._told:
            self._told = True
            self._tell(record.getMessage())


def hear_of_compiling(tell: Callable[[str], None]) -> contextlib.ExitStack:
    """Call `tell` with a message when a kernel first has to be compiled, here or by a worker on this machine.

    That lasts until the context that is returned has been left.
    """
    log, handler = logging.getLogger(COMPILER_LOG), _FirstOnly(tell)
    undo = contextlib.ExitStack()
    undo.callback(log.setLevel, log.level)
    undo.callback(log.removeHandler, handler)
    log.setLevel(logging.INFO)
    log.addHandler(handler)
    return undo


def _as_typed(value: Numeric) -> Numeric:
    """No answer turns on the last digit of a budget, so a float such as 1/3 needs no warning."""
    return str(value) if isinstance(value, float) else value


def read_timeout(timeout: Numeric) -> Fraction:
    """The seconds that a user allows, as an exact positive number."""
    return within(_as_typed(timeout), "timeout", "(0, 1000000000]")


def read_tolerance(tolerance: Numeric) -> Fraction:
    """The width that a user accepts for an enclosure, as an exact number in (0, 1]."""
    return within(_as_typed(tolerance), "tolerance", "(0, 1]")


def read_seed(seed: Numeric) -> int:
    """A user's seed, as a whole number that the random streams can take."""
    return whole(seed, "seed", 0, MAX_SEED)


class Sampling(TypedDict):
    """How many runs to sample, and from which seed."""

    samples: int
    seed: int


def read_sampling(samples: Numeric, seed: Numeric) -> Sampling:
    """A user's number of runs and seed, validated."""
    return {"samples": whole(samples, "samples", 1, MAX_SAMPLES), "seed": read_seed(seed)}


def default_memory(total: float, searches: int = 1) -> float:
    """The bytes for each of so many searches that run at once in `total` bytes. Together they get about half."""
    return min(max(total / 2 / searches, LEAST_MEMORY), machine.SAFE_SHARE * total)


def memory_limit() -> float:
    """The bytes that one search may take: as the environment says, or else its share of the machine."""
    if MEMORY_VARIABLE in os.environ:
        return float(within(os.environ[MEMORY_VARIABLE], MEMORY_VARIABLE, "(0, 1000000]")) * GIB
    return worker_memory.get() or default_memory(machine.total_memory())


def shortfall(reason: Stop | OutOfBudget, advice: str) -> str:
    """A message that says why the work stopped, and what to try."""
    if reason.cause is Cause.INTERRUPT:
        return str(reason)
    return f"{reason}; try {_REMEDIES.get(reason.cause, '')}{advice}"


@contextlib.contextmanager
def budgeted(timeout: Numeric, advice: str) -> Iterator[Budget]:
    """A budget whose exhaustion reaches the user as a `BudgetError` that ends with `advice`."""
    try:
        yield Budget(float(read_timeout(timeout)), memory_limit(), reporter.get(), halt.get())
    except OutOfBudget as reason:
        error = Interrupted if reason.cause is Cause.INTERRUPT else BudgetError
        raise error(shortfall(reason, advice)) from None
    except MemoryError:
        raise BudgetError(f"this machine ran out of memory; try {advice}") from None
