"""Symbolic results, held as plain data so that saving and loading them never evaluates text."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from exactepi.values.errors import InputError, quote
from exactepi.values.numbers import decimal_text, fraction_text, read_fraction

_OPERATIONS = (
    *("Add", "Mul", "Pow", "Min", "Max", "Abs", "Mod", "floor", "ceiling", "log", "exp", "Sum", "Product", "Tuple"),
    *("factorial", "binomial", "FallingFactorial", "RisingFactorial", "Piecewise", "And", "Or", "Not"),
    *("Equality", "Unequality", "LessThan", "StrictLessThan", "GreaterThan", "StrictGreaterThan"),
)
_SLOW = ("Pow", "factorial", "binomial", "FallingFactorial", "RisingFactorial")  # Numbers could make these endless.
_CONSTANTS = {"Infinity": "oo", "Exp1": "E", "Pi": "pi", "BooleanTrue": "true", "BooleanFalse": "false"}


@dataclass(frozen=True)
class Formula:
    """An exact expression. `expression` is its SymPy form, and SymPy's functions accept a `Formula` as it is."""

    text: str
    latex: str = field(repr=False)
    tree: Any = field(repr=False)  # A fraction as a string, ["Symbol", name], or [operation, *arguments].

    @classmethod
    def of(cls, expression: Any) -> "Formula":
        import sympy

        return cls(str(expression), sympy.latex(expression), _flatten(expression))

    @property
    def expression(self) -> Any:
        return _build(self.tree)

    def _sympy_(self) -> Any:
        return self.expression

    def __float__(self) -> float:
        return float(self.expression)

    def _repr_latex_(self) -> str:
        return f"${self.latex}$"

    def __str__(self) -> str:
        return self.text


INFINITY = Formula("oo", r"\infty", ["Infinity"])


def _flatten(expression: Any) -> Any:
    if getattr(expression, "is_Rational", False):
        return fraction_text(Fraction(int(expression.p), int(expression.q)))
    if getattr(expression, "is_Symbol", False):
        return ["Symbol", expression.name]
    return [type(expression).__name__, *map(_flatten, expression.args)]


def _build(tree: Any) -> Any:
    import sympy

    if isinstance(tree, str):
        number = read_fraction(tree)
        return sympy.Rational(number.numerator, number.denominator)
    name, *arguments = tree
    if name == "Symbol":
        return sympy.Symbol(str(arguments[0]))
    if name in _CONSTANTS:
        return getattr(sympy, _CONSTANTS[name])
    parts = [_build(argument) for argument in arguments]
    if name == "Stirling2":
        from exactepi.values.stirling import Stirling2

        return Stirling2(*parts)
    if name == "ExprCondPair":
        return tuple(parts)
    if name not in _OPERATIONS:
        raise InputError(f"a formula holds the unknown operation {quote(name)}")
    if name in _SLOW and all(part.is_number for part in parts):
        return getattr(sympy, name)(*parts, evaluate=False)
    return getattr(sympy, name)(*parts)


@dataclass(frozen=True)
class Algebraic:
    """The one root in [lower, upper] of an irreducible integer polynomial, whose coefficients run highest first."""

    polynomial: tuple[int, ...]
    lower: Fraction
    upper: Fraction

    @property
    def expression(self) -> Any:
        """In SymPy: radicals for a quadratic, and otherwise a `CRootOf`."""
        import sympy

        polynomial = sympy.Poly(self.polynomial, sympy.Symbol("tau"))
        index = polynomial.count_roots(sup=sympy.Rational(self.lower))
        return sympy.together(sympy.rootof(polynomial, index, radicals=len(self.polynomial) == 3))

    def _sympy_(self) -> Any:
        return self.expression

    def __float__(self) -> float:
        return float(self.lower)

    def radicals(self) -> Any:
        """The SymPy expression if it is in radicals and short, and otherwise None."""
        if len(self.polynomial) == 3 and max(map(abs, self.polynomial)) < 10**6:
            return self.expression
        return None

    def __str__(self) -> str:
        return self._text(None)

    def _decimal(self, figures: int) -> str:
        return decimal_text(self.lower, figures)

    def _text(self, digits: int | None) -> str:
        radicals, value = self.radicals(), self._decimal(digits or 10)
        if radicals is None:
            return f"{value}… (degree {len(self.polynomial) - 1})"
        return f"{radicals} ≈ {value}"
