"""Numba's disk cache, mended in two ways.

Numba looks only at the file that defines a kernel, although the functions and constants that it uses are compiled into
it. And it trusts its own files, although a crash or a full disk can leave one empty.

Both mends reach into Numba's private parts. If a later Numba has moved those, kernels are compiled in every run.
"""

import contextlib
import functools
import hashlib
import inspect
import numbers
from collections.abc import Callable, Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any


def keep_on_disk(compiled: Any, function: Callable[..., object]) -> None:
    """Give a function that Numba compiles the mended cache, or leave it with none if that cannot be done."""
    with contextlib.suppress(Exception):  # No folder can hold the cache, or Numba has changed.
        compiled._cache = _mended_cache()(function)


@functools.cache
def _mended_cache() -> type:
    from numba.core.caching import FunctionCache

    class KernelCache(FunctionCache):  # type: ignore[misc]
        """Numba's cache, with a key that covers all that is compiled in. Whatever fails in it is a miss."""

        def __init__(self, function: Callable[..., object]) -> None:
            super().__init__(function)
            self._function = function
            self._keyed = False  # Whether Numba asks for our key. If it does not, what it loads may be stale.

        def _index_key(self, *arguments: object, **options: object) -> object:
            self._keyed = True
            return super()._index_key(*arguments, **options), fingerprint(self._function)

        def load_overload(self, *arguments: object, **options: object) -> object:
            try:
                loaded = super().load_overload(*arguments, **options)
            except Exception:  # Unpickling damaged bytes can raise almost anything. The kernel is compiled again.
                with contextlib.suppress(Exception):
                    self.flush()
                return None
            return loaded if self._keyed else None

        def save_overload(self, *arguments: object, **options: object) -> None:
            with contextlib.suppress(Exception):
                super().save_overload(*arguments, **options)

    return KernelCache


def fingerprint(kernel: Callable[..., object]) -> str:
    """A hash of a function's code, and of all the functions and constants of its package that it reaches."""
    package, digest = _package(kernel.__module__), hashlib.sha256()
    reached: list[object] = [kernel]
    for item in reached:
        if not inspect.isfunction(item):  # A named tuple, whose fields are compiled in as positions.
            digest.update(repr(getattr(item, "_fields", None)).encode())
            continue
        digest.update(repr(list(_instructions(item.__code__))).encode())
        for value in _globals_used(item, package):
            if isinstance(value, numbers.Number | tuple):
                digest.update(repr(value).encode())
            elif _package(getattr(value, "__module__", "")) == package and value not in reached:
                reached.append(value)
    return digest.hexdigest()


def _package(module: str) -> str:
    return module.partition(".")[0]


def _globals_used(function: FunctionType, package: str) -> Iterator[object]:
    """What a function names, in its own module or through another of the package. A kernel comes as its source."""
    names = [name for code in _codes(function.__code__) for name in code.co_names]
    modules = [value for value in map(function.__globals__.get, names) if isinstance(value, ModuleType)]
    scopes = [function.__globals__, *(vars(module) for module in modules if _package(module.__name__) == package)]
    for scope in scopes:
        for name in names:
            if name in scope:
                yield getattr(scope[name], "py_func", scope[name])


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes(constant)


def _instructions(code: CodeType) -> Iterator[object]:
    for part in _codes(code):
        yield part.co_code, part.co_names, [x for x in part.co_consts if not isinstance(x, CodeType)]
