"""Numba's disk cache, mended in two ways.

Numba looks only at the file that defines a kernel, although the functions and constants that it uses are compiled into
it. And it trusts its own files, although a crash or a full disk can leave one empty.
"""

import contextlib
import hashlib
import inspect
import numbers
from collections.abc import Callable, Iterator
from types import CodeType, ModuleType

from numba.core.caching import FunctionCache


class KernelCache(FunctionCache):  # type: ignore[misc]
    def _index_key(self, signature: object, codegen: object) -> object:
        return super()._index_key(signature, codegen), fingerprint(self._py_func)

    def load_overload(self, signature: object, context: object) -> object:
        try:
            return super().load_overload(signature, context)
        except Exception:  # Unpickling damaged bytes can raise almost anything. The kernel is compiled again.
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: object, compiled: object) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(signature, compiled)


def fingerprint(kernel: Callable[..., object]) -> str:
    """Of a function's source, and of all the functions and constants of its package that it reaches."""
    package, digest = kernel.__module__.partition(".")[0], hashlib.sha256()
    reached: list[object] = [kernel]
    for item in reached:
        if inspect.isfunction(item):
            digest.update(repr(list(_instructions(item.__code__))).encode())
            names = [name for code in _codes(item.__code__) for name in code.co_names]
            modules = [x for x in map(item.__globals__.get, names) if isinstance(x, ModuleType)]
            scopes = [item.__globals__, *(vars(x) for x in modules if x.__name__.partition(".")[0] == package)]
            for value in (
                getattr(scope[name], "py_func", scope[name]) for scope in scopes for name in names if name in scope
            ):
                if isinstance(value, numbers.Number | tuple):
                    digest.update(repr(value).encode())
                elif getattr(value, "__module__", "").partition(".")[0] == package and value not in reached:
                    reached.append(value)
        else:  # A named tuple, whose fields are compiled in as positions.
            digest.update(repr(getattr(item, "_fields", None)).encode())
    return digest.hexdigest()


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes(constant)


def _instructions(code: CodeType) -> Iterator[object]:
    for part in _codes(code):
        yield part.co_code, part.co_names, [x for x in part.co_consts if not isinstance(x, CodeType)]
