"""The compiled form of a pass. Importing this loads Numba, which small jobs do not wait for."""

import inspect
from collections.abc import Callable
from typing import TypeAlias

from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import overload

from enumeration.compiled import kernel
from enumeration.process.limit.passes import ends, keys, layout, machine_ends, moves, table, widening, working

Function: TypeAlias = Callable[..., object]

# Nothing here allocates, so no references need be counted. A call passes each array word by word, which costs as much
# as a small function does, so functions are inlined.
_OPTIONS = {"_nrt": False, "forceinline": True}
# These are long and not often called. A copy at every call would double the time to compile.
_NOT_INLINED = (machine_ends.responses, widening.aim_at_fixed_point)


def _first_member(agents: int) -> int:
    return trailing_zeros(agents)  # type: ignore[no-any-return]


def _copy_box(source: layout.Array, target: layout.Array) -> None:
    for k in range(source.size):
        target.flat[k] = source.flat[k]


def _compile_as(function: Function, implementation: Function) -> None:
    """Let compiled code call the function."""
    options = _OPTIONS | {"error_model": "numpy", "forceinline": implementation not in _NOT_INLINED}
    overload(function, jit_options=options, strict=False)(lambda *_: implementation)


def _register() -> None:
    replaced: dict[Function, Function] = {layout.first_member: _first_member, layout.copy_box: _copy_box}
    for module in ends, keys, layout, machine_ends, moves, table, widening, working:
        for name, function in inspect.getmembers(module, inspect.isfunction):
            if function.__module__ == module.__name__:
                namesake = getattr(machine_ends, name) if module is ends else function
                _compile_as(function, replaced.get(function, namesake))


_register()
take_turn = kernel(working.take_turn, **_OPTIONS)
