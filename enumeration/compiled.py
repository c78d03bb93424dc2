"""What the compiled kernels share: how they are compiled, and their random numbers."""

import contextlib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

import numba
import numpy as np

from enumeration.budget import POLL_SECONDS, Budget
from enumeration.kernel_cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., object])

GOLDEN = np.uint64(0x9E3779B97F4A7C15)


def kernel(function: Function) -> Function:
    """Compiled on first use, cached on disk where that is possible, and run without the interpreter's lock."""
    compiled = numba.njit(nogil=True, error_model="numpy")(function)
    with contextlib.suppress(RuntimeError):  # No folder can hold the cache.
        compiled._cache = KernelCache(function)
    return compiled


@kernel
def mix(counter: np.uint64) -> np.uint64:
    """SplitMix64's output function (Steele, Lea and Flood, 2014). Counters GOLDEN apart give a random stream."""
    z = (counter ^ (counter >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@kernel
def stream(seed: int, run: int, purpose: int) -> np.uint64:
    """Where a run's counters start. It depends on nothing else, so runs can be shared out in any way."""
    return mix(mix(mix(np.uint64(seed) + GOLDEN) + np.uint64(run) * GOLDEN) + np.uint64(purpose) * GOLDEN)


@kernel
def below(counter: np.uint64, n: int) -> int:
    """Uniform on 0, …, n − 1, to within n/2^64."""
    return np.int64(mix(counter) % np.uint64(n))  # type: ignore[return-value]


def interruptible(budget: Budget, function: Callable[..., object], *arguments: object) -> None:
    """Run a kernel whose last argument is a flag that it polls, so that the budget and Ctrl-C can stop it."""
    halt = np.zeros(1, np.int32)
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(function, *arguments, halt)
        try:
            while not wait([future], POLL_SECONDS).done:
                budget.check()
        finally:
            halt[0] = 1
    future.result()
