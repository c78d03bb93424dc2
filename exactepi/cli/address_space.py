"""Under `ulimit -v`, a library that does not fit fails in its own way, and seldom with a `MemoryError`."""

import contextlib
import math
import os
import sys
from collections.abc import Iterator

from enumeration import machine
from exactepi.values.errors import BudgetError

# SciPy's BLAS would ask for its buffer again and again, so SciPy is loaded only if this much is free.
SCIPY_BYTES = 160 * 2**20


class _Doorman:
    """A finder of modules that finds none, and only turns SciPy away."""

    def __init__(self, limit: float) -> None:
        self.limit = limit

    def find_spec(self, name: str, *_: object) -> None:
        if name == "scipy":
            import psutil

            if psutil.Process().memory_info().vms + SCIPY_BYTES > self.limit:
                raise ImportError(name)


@contextlib.contextmanager
def explained() -> Iterator[None]:
    """Turn what a limit on the address space causes into an error that names it."""
    limit = machine.address_space()
    if limit == math.inf:
        yield
        return
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Each thread takes a stack and a buffer.
    sys.meta_path.insert(0, doorman := _Doorman(limit))  # type: ignore[arg-type]
    try:
        yield
    except (MemoryError, ImportError, OSError, RuntimeError, SystemError) as error:
        cause = (
            f"out of memory under the limit of {limit // 2**20:,.0f} MiB that `ulimit -v` sets ({type(error).__name__})"
        )
        raise BudgetError(f"{cause}; try a limit of 2 GiB or more") from None
    finally:
        sys.meta_path.remove(doorman)  # type: ignore[arg-type]
