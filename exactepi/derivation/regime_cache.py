"""What has been derived stays derived, for the life of the process."""

import functools
from collections.abc import Callable, Hashable
from typing import Concatenate, ParamSpec, TypeVar

from exactepi.derivation.solver import Solver

P = ParamSpec("P")
T = TypeVar("T")


def remembered(derive: Callable[Concatenate[Solver, P], T]) -> Callable[Concatenate[Solver, P], T]:
    """Cache a function by all its arguments but the solver. A result is never changed, so threads may share it."""
    results: dict[Hashable, T] = {}

    @functools.wraps(derive)
    def recall(solver: Solver, /, *arguments: P.args, **options: P.kwargs) -> T:
        key = arguments, tuple(options.items())
        if key not in results:
            results.setdefault(key, derive(solver, *arguments, **options))
        return results[key]

    return recall
