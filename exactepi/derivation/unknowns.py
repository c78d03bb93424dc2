"""Floors, minima and other functions that are not rational. Each is a new variable, with what defines it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from exactepi.derivation.inequalities import Inequality, at_most, below
from exactepi.derivation.ratios import SPARE_REAL, SPARE_WHOLE, ZERO, OutOfReach, Ratio, variable

_ROUNDINGS = ("floor", "ceiling")


@dataclass(frozen=True)
class Unknown:
    """`function` is SymPy's name for it. Whatever its arguments are, some value meets all of `assertions`."""

    function: str
    arguments: tuple[Ratio, ...]
    assertions: tuple[str, ...]

    @property
    def is_exact(self) -> bool:
        """Whether the assertions leave it only its true value."""
        return self.function in (*_ROUNDINGS, "Min", "Max", "sqrt")


class Unknowns(dict[str, Unknown]):
    """By the name of the variable. The same function of the same arguments is always the same variable."""

    def find(self, function: str, *arguments: Ratio) -> Ratio | None:
        """Return this function of these arguments in terms of an unknown that is already defined, if there is one."""
        for name, known in self.items():
            is_other_rounding = {function, known.function} == set(_ROUNDINGS)
            if is_other_rounding and (shift := arguments[0] + known.arguments[0]).is_whole:
                return shift - variable(name)  # ⌊−x⌋ = −⌈x⌉
            if known.function != function:
                continue
            if function in _ROUNDINGS and (shift := arguments[0] - known.arguments[0]).is_whole:
                return variable(name) + shift
            if known.arguments == arguments or (function in ("Min", "Max") and known.arguments == arguments[::-1]):
                return variable(name)
        return None

    def define(self, function: str, *arguments: Ratio) -> Ratio:
        """Return the unknown that is this function of these arguments, and make it if it is new."""
        if (found := self.find(function, *arguments)) is not None:
            return found
        whole = function in (*_ROUNDINGS, "binomial", "factorial") or (
            function in ("Min", "Max") and all(argument.is_whole for argument in arguments)
        )
        name = next((name for name in (SPARE_WHOLE if whole else SPARE_REAL) if name not in self), None)
        if name is None:
            raise OutOfReach("its formulas hold too many floors, minima and other functions")
        self[name] = Unknown(function, arguments, tuple(_defining(function, variable(name), *arguments)))
        return variable(name)

    def behind(self, names: Iterable[str]) -> list[str]:
        """Return the unknowns among these variables and in their definitions, in the order of definition."""
        wanted = set(names)
        for name in reversed(self):
            if name in wanted:
                wanted.update(inner for argument in self[name].arguments for inner in argument.names)
        return [name for name in self if name in wanted]

    def hidden_in(self, value: Ratio) -> set[str]:
        """Return the variables on which the unknowns in a formula depend."""
        return {inner for name in self.behind(value.names) for x in self[name].arguments for inner in x.names}


def _defining(function: str, value: Ratio, *arguments: Ratio) -> list[str]:
    """Exact for roundings, extremes and square roots. For the rest, a few bounds that are always true.

    "between" is a number of which only bounds are known. Any further arguments tell one such number from another.
    """
    match function, arguments:
        case "floor", (x,):
            return [*_implied(at_most, value, x), *_implied(below, x, value + 1)]
        case "ceiling", (x,):
            return [*_implied(below, value - 1, x), *_implied(at_most, x, value)]
        case "Min" | "Max", (x, y):
            bounds = [(value, x), (value, y)] if function == "Min" else [(x, value), (y, value)]
            reached = (f"(and {' '.join(_implied(at_most, high, low))})" for low, high in bounds)
            return [*(text for pair in bounds for text in _implied(at_most, *pair)), f"(or {' '.join(reached)})"]
        case "sqrt", (x,):
            square = [*_implied(at_most, value**2, x), *_implied(at_most, x, value**2)]
            return [at_most(0, value).smt, _if(at_most(0, x.numerator * x.denominator), square)]
        case "exp", (x,):
            return [below(0, value).smt, *_implied(at_most, 1 + x, value)]
        case "log", (x,):
            tangents = [*_implied(at_most, value, x - 1), *_implied(at_most, x - 1, value * x)]
            tangents += _implied(at_most, value, 3 * x / 8)  # The tangent at e is x/e, and e > 8/3.
            return [_if(below(0, x.numerator * x.denominator), tangents)]
        case "binomial" | "factorial", _:
            return [at_most(0 if function == "binomial" else 1, value).smt]
        case "between", (low, high, *_):
            return [_if(at_most(low, high), [at_most(low, value).smt, at_most(value, high).smt])]
        case "Pow", (base, _):
            return [_if(below(0, base.numerator * base.denominator), [below(0, value).smt])]
    return []


def _implied(relation: Callable[[Ratio, Ratio], Inequality], x: Ratio, y: Ratio) -> list[str]:
    """A relation between rational functions, which says nothing where their denominator is 0."""
    top, bottom = (y - x).numerator, (y - x).denominator
    if not bottom.names:
        return [relation(ZERO, top).smt]
    return [_if(below(0, bottom), [relation(ZERO, top).smt]), _if(below(bottom, 0), [relation(top, ZERO).smt])]


def _if(condition: Inequality, consequences: list[str]) -> str:
    return f"(=> {condition.smt} (and {' '.join(consequences)}))"
