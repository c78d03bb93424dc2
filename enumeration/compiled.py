"""What the compiled kernels share: how they are compiled, and their random numbers."""

import logging
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

import numba
import numpy as np
from numba.core import event

from enumeration.budget import COMPILER_LOG, COMPILING, POLL_SECONDS, Budget, clock
from enumeration.kernel_cache import keep_on_disk

Function = TypeVar("Function", bound=Callable[..., object])

GOLDEN = np.uint64(0x9E3779B97F4A7C15)


class _Compilations(event.Listener):  # type: ignore[misc]
    """Says when a kernel of ours is compiled, and stops the budgets' clock meanwhile. Loading one is no event."""

    def __init__(self) -> None:
        self.kernels: set[object] = set()

    def on_start(self, compilation: event.Event) -> None:
        if compilation.data["dispatcher"] in self.kernels:
            logging.getLogger(COMPILER_LOG).info(COMPILING)
            clock.pause()

    def on_end(self, compilation: event.Event) -> None:
        if compilation.data["dispatcher"] in self.kernels:
            clock.resume()


_compilations = _Compilations()
event.register("numba:compile", _compilations)


def kernel(function: Function, **options: object) -> Function:
    """The function, compiled on first use and run without the interpreter's lock. It is cached on disk if it can be.

    Any `options` are Numba's.
    """
    compiled = numba.njit(nogil=True, error_model="numpy", **options)(function)
    keep_on_disk(compiled, function)
    _compilations.kernels.add(compiled)
    return compiled


@kernel
def mix(counter: np.uint64) -> np.uint64:
    """SplitMix64's output function (Steele, Lea and Flood, 2014). Counters GOLDEN apart give a random stream."""
    z = (counter ^ (counter >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@kernel
def stream(seed: int, run: int, purpose: int) -> np.uint64:
    """The first counter of a run's stream. It depends on nothing else, so runs can be shared out in any way."""
    return mix(mix(mix(np.uint64(seed) + GOLDEN) + np.uint64(run) * GOLDEN) + np.uint64(purpose) * GOLDEN)


@kernel
def below(counter: np.uint64, n: int) -> int:
    """A number that is uniform on 0, …, n − 1, to within n/2^64."""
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
