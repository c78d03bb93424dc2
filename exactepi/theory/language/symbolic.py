"""Between trees and SymPy."""

from collections.abc import Callable

import sympy
from sympy.printing.str import StrPrinter

from exactepi.theory.exactness import Expr, fraction, rational
from exactepi.theory.karmakar import thresholds
from exactepi.theory.language import evaluation, reals
from exactepi.theory.language.grammar import OPPOSITE, Node
from exactepi.values.errors import InputError, quote
from exactepi.values.numbers import exact

P = sympy.Function("P")
MAX_DEGREE = 1_000

_NAMES = {symbol.name: name for name, symbol in thresholds.SYMBOLS.items()} | {"c_0": "c0", "c_1": "c1", "c_2": "c2"}
_BUILDERS: dict[str, Callable[..., Expr]] = {
    "+": sympy.Add,
    "*": sympy.Mul,
    "^": sympy.Pow,
    "negative": lambda x: -x,
    "reciprocal": lambda x: 1 / x,
    "sqrt": sympy.sqrt,
    "P": P,
    "and": sympy.And,
    "or": sympy.Or,
}
_FUNCTIONS = {"ceil": "ceiling", "min": "Min", "max": "Max"}
# SymPy would multiply the first two out, and it simplifies nested minima and maxima wrongly.
_LEFT_AS_WRITTEN = ("exp", "binomial", "min", "max")


def to_sympy(node: Node) -> Expr:
    """Return a tree in SymPy, whose symbols have the same names, but for those of `karmakar.thresholds`.

    SymPy simplifies what it is given, so no verdict is ever reached from this form.
    """
    if node.kind == "name":
        return thresholds.SYMBOLS.get(node.text, sympy.Symbol(node.text))
    if node.kind == "number":
        return rational(exact(node.text, "a number"))
    parts = [to_sympy(part) for part in node.parts]
    if node.kind in ("and", "or"):
        return _BUILDERS[node.kind](*parts)
    if node.kind == "sum":
        return sympy.Sum(parts[0], tuple(parts[1:]))
    # SymPy would settle an irrational constant in floating point, and would work at a huge one for ever.
    rational_parts = all(part.is_Rational for part in parts)
    unsafe = not rational_parts and not any(part.free_symbols for part in parts)
    if node.kind in OPPOSITE:
        return sympy.Rel(*parts, "==" if node.kind == "=" else node.kind, evaluate=not unsafe)
    if rational_parts and node.kind != "P":
        result = evaluation.apply(node, [reals.real(fraction(part)) for part in parts])
        if not isinstance(result, reals.Bounded):
            return rational(result)
    if node.kind == "^":
        _check_power(node, *parts)
    if node.kind in _BUILDERS:
        return _BUILDERS[node.kind](*parts)
    function = getattr(sympy, _FUNCTIONS.get(node.kind, node.kind))
    return function(*parts, evaluate=not unsafe and node.kind not in _LEFT_AS_WRITTEN)


def _check_power(node: Node, base: Expr, exponent: Expr) -> None:
    def height(expression: Expr) -> int:
        return max((max(abs(x.p), x.q) for x in expression.atoms(sympy.Rational)), default=1)

    degree = max((height(power.exp) for power in base.atoms(sympy.Pow)), default=1) * height(exponent)
    if degree > MAX_DEGREE or height(base).bit_length() * degree > reals.MAX_BITS:
        raise InputError(f"{quote(node.text)} is too high a power to treat in symbols")


class _Printer(StrPrinter):  # type: ignore[misc]
    """SymPy in our grammar. What the grammar lacks is printed as it is, and refused by name when it is parsed."""

    def _print_Symbol(self, symbol: Expr) -> str:
        return _NAMES.get(symbol.name, symbol.name)

    def _print_Exp1(self, _: Expr) -> str:
        return "exp(1)"

    def _print_Function(self, call: Expr) -> str:
        separator = ".." if call.func == P else ", "
        return f"{call.func.__name__}({self.stringify(call.args, separator)})"

    def _print_Sum(self, series: Expr) -> str:
        ranges = (f"{self._print(k)} = {self._print(low)}..{self._print(high)}" for k, low, high in series.limits)
        return f"sum({self._print(series.function)}, {', '.join(ranges)})"

    def _print_Min(self, call: Expr) -> str:
        return f"{type(call).__name__.lower()}({self.stringify(call.args, ', ')})"

    def _print_Relational(self, relation: Expr) -> str:
        return f"{self._print(relation.lhs)} {relation.rel_op.replace('==', '=')} {self._print(relation.rhs)}"

    def _print_And(self, condition: Expr) -> str:
        return f" {type(condition).__name__.lower()} ".join(f"({self._print(part)})" for part in condition.args)

    def _print_Not(self, condition: Expr) -> str:
        return f"not ({self._print(condition.args[0])})"

    def _print_BooleanTrue(self, truth: Expr) -> str:
        return "0 = 0" if truth else "0 = 1"

    _print_Max, _print_Or, _print_BooleanFalse = _print_Min, _print_And, _print_BooleanTrue


def from_sympy(expression: Expr) -> str:
    """Return a SymPy expression or condition as text in the language of claims."""
    return _Printer().doprint(expression)
