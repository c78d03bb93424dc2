"""SymPy expressions as plain data, so that saving and loading them never evaluates text."""

from fractions import Fraction
from typing import TYPE_CHECKING, TypeAlias

from exactepi.values.errors import InputError, quote
from exactepi.values.numbers import fraction_text, read_fraction

if TYPE_CHECKING:
    import sympy

Tree: TypeAlias = "str | list[Tree]"  # A fraction as text, ["Symbol", name], or [operation, *arguments].

_OPERATIONS = (
    *("Add", "Mul", "Pow", "Min", "Max", "Abs", "Mod", "floor", "ceiling", "log", "exp", "Sum", "Product", "Tuple"),
    *("factorial", "binomial", "FallingFactorial", "RisingFactorial", "Piecewise", "And", "Or", "Not"),
    *("Equality", "Unequality", "LessThan", "StrictLessThan", "GreaterThan", "StrictGreaterThan"),
)
_SLOW = ("Pow", "factorial", "binomial", "FallingFactorial", "RisingFactorial")  # Numbers could make these endless.
_MISSIMPLIFIED = ("Min", "Max")  # SymPy drops terms that matter from some nests of these.
_CONSTANTS = {"Infinity": "oo", "Exp1": "E", "Pi": "pi", "BooleanTrue": "true", "BooleanFalse": "false"}


def flatten(expression: "sympy.Basic") -> Tree:
    """Return a SymPy expression as nested lists of text."""
    if getattr(expression, "is_Rational", False):
        return fraction_text(Fraction(int(expression.p), int(expression.q)))
    if getattr(expression, "is_Symbol", False):
        return ["Symbol", expression.name]
    return [type(expression).__name__, *map(flatten, expression.args)]


def build(tree: Tree) -> "sympy.Basic":
    """Return the SymPy expression that `flatten` wrote. Only known operations are called."""
    import sympy

    if isinstance(tree, str):
        number = read_fraction(tree)
        return sympy.Rational(number.numerator, number.denominator)
    name, arguments = str(tree[0]), tree[1:]
    if name == "Symbol":
        return sympy.Symbol(str(arguments[0]))
    if name in _CONSTANTS:
        return getattr(sympy, _CONSTANTS[name])
    parts = [build(argument) for argument in arguments]
    if name == "Stirling2":
        from exactepi.values.stirling import Stirling2

        return Stirling2(*parts)
    if name == "ExprCondPair":
        return tuple(parts)
    if name not in _OPERATIONS:
        raise InputError(f"a formula holds the unknown operation {quote(name)}")
    are_numbers = all(getattr(part, "is_number", False) for part in parts)
    if (name in _SLOW and are_numbers) or (name in _MISSIMPLIFIED and not are_numbers):
        return getattr(sympy, name)(*parts, evaluate=False)
    return getattr(sympy, name)(*parts)
