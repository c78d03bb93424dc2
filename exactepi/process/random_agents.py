"""Reading and writing `uniform` and `uniform:0.1:0.3`, which draw each agent's value afresh for every run."""

from collections.abc import Container
from fractions import Fraction

from enumeration.process.sampling.uniform import Uniform
from exactepi.values.errors import InputError, quote
from exactepi.values.numbers import fraction_text, rounded, within

UNIFORM = "uniform"
_FIGURES = 12  # An end with a longer decimal than this is written as a fraction.


def read_uniform(given: object, name: str, n: int, fixed: Container[int]) -> Uniform | None:
    """The draw that a text such as "uniform" asks for, of all n agents but the `fixed`. None for any other value."""
    word, *ends = given.split(":") if isinstance(given, str) else [""]
    if word.strip().lower() != UNIFORM:
        return None
    if len(ends) not in (0, 2):
        raise InputError(f"a random {name} is uniform or uniform:LOWER:UPPER, not {quote(given)}")
    lower, upper = (within(end, f"an end of a random {name}", "[0, 1]") for end in ends or (0, 1))
    if lower >= upper:
        raise InputError(f"the lower end of a random {name} must be below its upper end, unlike in {quote(given)}")
    return Uniform(lower, upper, tuple(i for i in range(n) if i not in fixed))


def uniform_text(uniform: Uniform) -> str:
    """The shortest text that `read_uniform` reads as these ends."""
    if uniform.lower == 0 and uniform.upper == 1:
        return UNIFORM
    return ":".join([UNIFORM, _end_text(uniform.lower), _end_text(uniform.upper)])


def _end_text(end: Fraction) -> str:
    decimal = rounded(end, _FIGURES)
    return f"{decimal.normalize():g}" if Fraction(decimal) == end else fraction_text(end)
