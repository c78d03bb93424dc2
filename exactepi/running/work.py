"""The budget of one public call."""

import contextlib
import os
import threading
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from fractions import Fraction
from typing import TypedDict

from enumeration.budget import INTERRUPTED, Budget, OutOfBudget
from exactepi.values.errors import BudgetError
from exactepi.values.numbers import MAX_SEED, Numeric, whole, within

TIMEOUT = 60
TOLERANCE = "1e-9"
SAMPLES, MAX_SAMPLES = 10_000, 10**9
MEMORY_VARIABLE, MEMORY_GIB = "EXACTEPI_MEMORY_GIB", 2

# The command line puts its progress display here.
reporter: ContextVar[Callable[[str], None] | None] = ContextVar("reporter", default=None)
# It sets this event on Ctrl-C, so that a search ends with the bounds that it has.
halt: ContextVar[threading.Event | None] = ContextVar("halt", default=None)


@contextlib.contextmanager
def stage(name: str | None) -> Iterator[None]:
    """Put a name before each line of progress, or with None show no progress at all."""
    report = reporter.get()
    token = reporter.set((lambda line: report(f"{name}: {line}")) if report and name else None)
    try:
        yield
    finally:
        reporter.reset(token)


def _as_typed(value: Numeric) -> Numeric:
    """No answer turns on the last digit of a budget, so a float such as 1/3 needs no warning."""
    return str(value) if isinstance(value, float) else value


def read_timeout(timeout: Numeric) -> Fraction:
    return within(_as_typed(timeout), "timeout", "(0, 1000000000]")


def read_tolerance(tolerance: Numeric) -> Fraction:
    return within(_as_typed(tolerance), "tolerance", "(0, 1]")


def read_seed(seed: Numeric) -> int:
    return whole(seed, "seed", 0, MAX_SEED)


class Sampling(TypedDict):
    samples: int
    seed: int


def read_sampling(samples: Numeric, seed: Numeric) -> Sampling:
    return {"samples": whole(samples, "samples", 1, MAX_SAMPLES), "seed": read_seed(seed)}


def memory_limit() -> float:
    return float(within(os.environ.get(MEMORY_VARIABLE, MEMORY_GIB), MEMORY_VARIABLE, "(0, 1000000]")) * 2**30


def shortfall(reason: object, advice: str) -> str:
    """Why the work stopped, and what to try."""
    if str(reason) == INTERRUPTED:
        return INTERRUPTED
    remedies = {"out of time": "a larger --timeout, or ", "out of memory": f"a larger {MEMORY_VARIABLE}, or "}
    more = next((remedy for cause, remedy in remedies.items() if str(reason).startswith(cause)), "")
    return f"{reason}; try {more}{advice}"


@contextlib.contextmanager
def budgeted(timeout: Numeric, advice: str) -> Iterator[Budget]:
    """A budget whose exhaustion reaches the user as a `BudgetError` that ends with `advice`."""
    try:
        yield Budget(float(read_timeout(timeout)), memory_limit(), reporter.get(), halt.get())
    except OutOfBudget as reason:
        raise BudgetError(shortfall(reason, advice)) from None
    except MemoryError:
        raise BudgetError(f"this machine ran out of memory; try {advice}") from None
