"""Lists and grids of parameter values, such as `0.1,0.5` and `0:1:0.02`."""

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import TypeAlias

from exactepi.catalogue.commands import AXES
from exactepi.catalogue.descriptions import Grid
from exactepi.values.errors import InputError, quote
from exactepi.values.numbers import Numeric, decimal_text, elements, exact, fraction_text, rounded

# One value, several, or text such as "0.1,0.5" or "0:1:0.02".
Axis: TypeAlias = Numeric | Iterable[Numeric]

MAX_CELLS = 200_000
# A value with no more significant digits than this is written as a decimal, and any other as a fraction.
DECIMAL_DIGITS = 12


def is_grid(name: str, text: str) -> bool:
    """Whether what was typed for an option is a list or a grid, and not one value."""
    if name not in AXES:
        return False
    return "," in text or (":" in text and not AXES[name].is_word(text))


def read_grid(grid: Mapping[str, Axis]) -> dict[str, list[str]]:
    """Each axis as the text of its values, exact and without repeats."""
    axes = {}
    for name, given in grid.items():
        if name not in AXES:
            raise InputError(f"{quote(name)} cannot be swept; these can: {', '.join(AXES)}")
        axes[name] = list(dict.fromkeys(value for part in _parts(given) for value in _values(name, part)))
        if not axes[name]:
            raise InputError(f"the grid of {name} is empty")
    if (cells := math.prod(map(len, axes.values()))) > MAX_CELLS:
        raise InputError(f"the grid has {cells:,} cells, and the limit is {MAX_CELLS:,}")
    return axes


def _parts(given: Axis) -> Iterable[object]:
    if isinstance(given, str):
        return given.split(",")
    return elements(given) if isinstance(given, Iterable) else [given]


def _values(name: str, part: object) -> list[str]:
    if AXES[name].grid is Grid.WORDS or AXES[name].is_word(part):
        return [str(part).strip()]
    if not isinstance(part, str) or ":" not in part:
        return [_text(exact(part, name))]
    if part.count(":") > 2:
        raise InputError(f"a grid of {name} is FIRST:LAST or FIRST:LAST:STEP, not {quote(part)}")
    first, last, step = (exact(number, name) for number in [*part.split(":"), "1"][:3])
    if part.count(":") == 1 and (last - first).denominator != 1:
        example = f"{part}:{_text((last - first) / 4)}"
        raise InputError(f"the grid {quote(part)} of {name} needs a step, as in {example}: steps of 1 miss its end")
    if not step or (last - first) / step < 0:
        raise InputError(f"the grid {quote(part)} of {name} never gets from its first value to its last")
    if (count := (last - first) // step + 1) > MAX_CELLS:
        raise InputError(f"the grid {quote(part)} of {name} has more than the limit of {MAX_CELLS:,} cells")
    return [_text(first + k * step) for k in range(count)]


def _text(number: Fraction) -> str:
    if Fraction(rounded(number, DECIMAL_DIGITS)) == number:
        return decimal_text(number, DECIMAL_DIGITS)
    return fraction_text(number)
