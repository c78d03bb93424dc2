"""Symbolic results, which SymPy takes as they are."""

import math
import numbers
import operator
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, TypeAlias

from exactepi.values.console import for_console
from exactepi.values.errors import InputError, quote
from exactepi.values.numbers import MAX_DIGITS, Numeric, decimal_text, exact, is_float, non_finite, read_digits, rounded
from exactepi.values.polynomials import changes_sign
from exactepi.values.trees import Tree, build, flatten

if TYPE_CHECKING:
    import mpmath
    import sympy

Expression: TypeAlias = "sympy.Basic"
_Method: TypeAlias = Callable[["_Symbolic", object], Expression]

# One set of values may serve several formulas, so `subs` accepts these names although a formula lacks them.
_PARAMETERS = frozenset(["n", "a", "a1", "tau", "kappa", "m", "beta", "delta", "c0", "c1", "c2", "gamma", "Delta", "K"])
_LONGEST_IN_RADICALS = 10**6  # With a larger coefficient, radicals say less than a decimal does.
_FLOAT_FIGURES, _SPARE_FIGURES = 17, 5


def _in_sympy(value: object, name: str) -> Expression:
    """Text and floats are read as exact numbers, as they are everywhere else. SymPy would evaluate the text."""
    import sympy

    if isinstance(value, _Symbolic | sympy.Basic | Fraction) and not isinstance(value, sympy.Float):
        return sympy.sympify(value, strict=True)
    return sympy.Rational(exact(value, name))


def _operators(operation: Callable[[Expression, Expression], Expression]) -> tuple[_Method, _Method]:
    """The method for an operator, and its reflection."""
    return (
        lambda self, other: operation(self.expression, _in_sympy(other, "a term")),
        lambda self, other: operation(_in_sympy(other, "a term"), self.expression),
    )


class _Symbolic:
    """What lets SymPy's functions, and arithmetic, take a value in place of its `expression`."""

    @property
    def expression(self) -> Expression:
        """The value in SymPy."""
        raise NotImplementedError

    def _sympy_(self) -> Expression:
        return self.expression

    def _latex(self, printer: "sympy.printing.latex.LatexPrinter") -> str:
        return printer._print(self.expression)

    def __neg__(self) -> Expression:
        return -self.expression

    def __floor__(self) -> int:
        import sympy

        return operator.index(sympy.floor(self.expression))  # `math.floor` would round the nearest float.

    def __ceil__(self) -> int:
        import sympy

        return operator.index(sympy.ceiling(self.expression))

    __add__, __radd__ = _operators(operator.add)
    __sub__, __rsub__ = _operators(operator.sub)
    __mul__, __rmul__ = _operators(operator.mul)
    __truediv__, __rtruediv__ = _operators(operator.truediv)
    __pow__, __rpow__ = _operators(operator.pow)


@dataclass(frozen=True)
class Formula(_Symbolic):
    """An exact expression. SymPy's functions accept it as it is, and arithmetic on it gives SymPy expressions.

    Attributes
    ----------
    text : str
        The formula in plain text.
    latex : str
        The formula in LaTeX.

    Examples
    --------
    >>> import exactepi, sympy
    >>> alpha = exactepi.thresholds(symbolic=True).alpha
    >>> sympy.simplify(alpha.subs(n=5))
    Min(5, ceiling(1/tau))
    """

    text: str
    latex: str = field(repr=False)
    tree: "Tree | None" = field(repr=False, hash=False)  # None in a table's cell that is only to be shown.

    @classmethod
    def of(cls, expression: Expression) -> "Formula":
        """Return the formula for a SymPy expression.

        Parameters
        ----------
        expression : sympy.Basic

        Returns
        -------
        Formula

        Examples
        --------
        >>> import exactepi, sympy
        >>> exactepi.Formula.of(1 / sympy.Symbol("n"))
        Formula(text='1/n')
        """
        import sympy

        return cls(str(expression), sympy.latex(expression), flatten(expression))

    @property
    def expression(self) -> Expression:
        """The formula in SymPy. Its symbols carry no assumptions."""
        if self.tree is None:
            raise InputError(f"{quote(self.text)} has no form in SymPy")
        return build(self.tree)

    @property
    def free_symbols(self) -> "set[sympy.Symbol]":
        """The symbols that can be given values."""
        return self.expression.free_symbols

    def simplify(self) -> Expression:
        """Return the formula as SymPy simplifies it.

        Returns
        -------
        sympy.Basic

        Examples
        --------
        >>> import exactepi, sympy
        >>> n = sympy.Symbol("n")
        >>> exactepi.Formula.of((n**2 + n) / n).simplify()
        n + 1
        """
        return self.expression.simplify()

    def subs(self, *given: object, **named: object) -> Expression:
        """Put values in place of symbols, all at once.

        Parameters
        ----------
        *given
            A symbol and its value, or a mapping or a list of such pairs, as for SymPy's ``subs``. A symbol is matched
            by its name, which may stand for it, and ``c2`` is ``c_2``. A value is a number, read exactly, or a SymPy
            expression.
        **named
            Values by the names of their symbols.

        Returns
        -------
        sympy.Basic

        Raises
        ------
        InputError
            For a name that is neither in the formula nor a parameter of the models.

        Examples
        --------
        >>> import exactepi
        >>> exactepi.thresholds(symbolic=True).alpha.subs(n=5, tau="0.3")
        4
        """
        import sympy

        match given:
            case []:
                pairs = []
            case [Mapping() as mapping]:
                pairs = list(mapping.items())
            case [Iterable() as listed] if not isinstance(listed, str):
                pairs = list(listed)
            case [_, _]:
                pairs = [given]
            case _:
                raise InputError("subs takes a symbol and its value, a mapping, a list of pairs, or keywords")
        expression = self.expression
        values = {_replaced(key, expression): _in_sympy(value, str(key)) for key, value in [*pairs, *named.items()]}
        has_cases_or_indices = expression.has(sympy.Piecewise, sympy.Sum, sympy.Product)
        if all(isinstance(key, sympy.Symbol) for key in values) and not has_cases_or_indices:
            # This puts the values in before SymPy looks at a Min or a Max, which it may simplify wrongly in symbols.
            return expression.xreplace(values)
        return expression.subs(values, simultaneous=True)

    def __float__(self) -> float:
        return float(self.expression)

    def _repr_latex_(self) -> str:
        return f"${self.latex}$"

    def __str__(self) -> str:
        return self.text


def _replaced(key: object, expression: Expression) -> object:
    """What a key of `subs` stands for: the symbol of that name, or else the part of the expression that it is."""
    import sympy

    if not isinstance(key, str | sympy.Symbol):
        return key
    symbols = {symbol.name: symbol for symbol in expression.free_symbols}
    without_underscores = {name.replace("_", ""): symbol for name, symbol in symbols.items()}
    plain = str(key).replace("_", "")
    if str(key) not in symbols and plain not in without_underscores and plain not in _PARAMETERS:
        known = ", ".join(sorted(symbols)) or "none"
        raise InputError(f"the formula has no symbol {quote(key)}; it has {known}")
    return symbols.get(str(key)) or without_underscores.get(plain) or sympy.Symbol(plain)


INFINITY = Formula("oo", r"\infty", ["Infinity"])


@dataclass(frozen=True)
class Algebraic(_Symbolic):
    """An irrational end of a range, held exactly. SymPy's functions accept it as it is.

    ``<``, ``>``, `math.floor`, `math.ceil` and `round` are exact, and arithmetic gives SymPy expressions.

    Attributes
    ----------
    polynomial : tuple of int
        The coefficients of an irreducible polynomial, from the highest power down.
    lower : Fraction
        A bound from below.
    upper : Fraction
        A bound from above. The number is the polynomial's one root between the two.

    Examples
    --------
    >>> import exactepi
    >>> from fractions import Fraction
    >>> print(exactepi.Algebraic((1, 0, -2), Fraction(1), Fraction(2)))
    sqrt(2) ≈ 1.414213562
    """

    polynomial: tuple[int, ...]
    lower: Fraction
    upper: Fraction

    is_comparable = True  # SymPy's name for a number that compares exactly with fractions. Enclosures ask for it.

    @property
    def expression(self) -> Expression:
        """The number in SymPy: in radicals for a quadratic, and otherwise a ``CRootOf``."""
        import sympy

        polynomial = sympy.Poly(self.polynomial, sympy.Symbol("tau"))
        index = polynomial.count_roots(sup=sympy.Rational(self.lower))
        return sympy.together(sympy.rootof(polynomial, index, radicals=len(self.polynomial) == 3))

    def radicals(self) -> "Expression | None":
        """Return the SymPy expression if it is in radicals and short, and otherwise None.

        Returns
        -------
        sympy.Expr or None

        Examples
        --------
        >>> import exactepi
        >>> from fractions import Fraction
        >>> exactepi.Algebraic((1, -1, -1), Fraction(1), Fraction(2)).radicals()
        (1 + sqrt(5))/2
        """
        if len(self.polynomial) == 3 and max(map(abs, self.polynomial)) < _LONGEST_IN_RADICALS:
            return self.expression
        return None

    def to_mpmath(self, digits: int = 15) -> "mpmath.mpf":
        """Return the number to any precision. mpmath's own precision is left as it is.

        Parameters
        ----------
        digits : int
            How many significant digits are to be right.

        Returns
        -------
        mpmath.mpf

        Examples
        --------
        >>> import exactepi, mpmath
        >>> from fractions import Fraction
        >>> mpmath.nstr(exactepi.Algebraic((1, 0, -2), Fraction(1), Fraction(2)).to_mpmath(30), 30)
        '1.41421356237309504880168872421'
        """
        from exactepi.values import multiprecision  # It loads mpmath.

        figures = (read_digits(digits) or 15) + _SPARE_FIGURES
        return multiprecision.real(Fraction(self._decimal(figures)), figures)

    def __float__(self) -> float:
        return float(self._decimal(_FLOAT_FIGURES))

    def __str__(self) -> str:
        return for_console(self._text(None))

    def __lt__(self, other: "Algebraic | Numeric") -> bool:
        return self._compare(operator.lt, other)

    def __le__(self, other: "Algebraic | Numeric") -> bool:
        return self._compare(operator.le, other)

    def __gt__(self, other: "Algebraic | Numeric") -> bool:
        return self._compare(operator.gt, other)

    def __ge__(self, other: "Algebraic | Numeric") -> bool:
        return self._compare(operator.ge, other)

    def __round__(self, places: int | None = None) -> Fraction | int:
        return round(self._rounded_alike(lambda x: round(x, places), abs(places or 0)), places)

    def __floor__(self) -> int:
        return math.floor(self._rounded_alike(math.floor, 0))

    def __ceil__(self) -> int:
        return math.floor(self) + 1  # It is irrational.

    def _compare(self, relation: Callable[[float, float], bool], other: object) -> bool:
        if isinstance(other, Algebraic):
            return relation(self._sign_beside_root(other), 0)
        if (special := non_finite(other)) is not None:
            return relation(0, special)
        if not isinstance(other, numbers.Rational | Decimal) and not is_float(other):
            return NotImplemented
        return relation(self._sign_beside(other if isinstance(other, Fraction) else exact(other, "a number")), 0)

    def _sign_beside(self, number: Fraction) -> int:
        """The sign of self − number."""
        is_less = number >= self.upper or (number > self.lower and changes_sign(self.polynomial, self.lower, number))
        return -1 if is_less else 1

    def _sign_beside_root(self, other: "Algebraic") -> int:
        """The sign of self − other. Irreducible polynomials share a root only if they are multiples of each other."""
        first, second = self.polynomial, other.polynomial
        are_multiples = [c * second[0] for c in first] == [c * first[0] for c in second]
        lower, upper = max(self.lower, other.lower), min(self.upper, other.upper)
        if are_multiples and lower < upper and changes_sign(first, lower, upper):
            return 0
        lower, upper = self.lower, self.upper
        while other._sign_beside(lower) != other._sign_beside(upper):  # Two distinct numbers part in the end.
            middle = (lower + upper) / 2
            lower, upper = (middle, upper) if self._sign_beside(middle) > 0 else (lower, middle)
        return -other._sign_beside(lower)

    def _rounded_alike(self, rounding: Callable[[Fraction], object], figures: int) -> Fraction:
        """A fraction so near that a rounding to about so many figures takes both to the same value."""
        lower, upper = self.lower, self.upper
        # An irrational number lies on no tie. This only stops a damaged file from running forever.
        narrowest = Fraction(1, 10 ** (3 * figures + MAX_DIGITS))
        while rounding(lower) != rounding(upper) and upper - lower > narrowest:
            from exactepi.values import multiprecision  # It loads mpmath.

            lower, upper = multiprecision.narrowed(self.polynomial, lower, upper)
        return (2 * lower + upper) / 3  # Less often than the middle, this is a short decimal that would print bare.

    def _decimal(self, figures: int) -> str:
        """The number, correctly rounded."""
        return decimal_text(self._rounded_alike(lambda x: rounded(x, figures), figures), figures)

    def _text(self, digits: int | None) -> str:
        radicals, value = self.radicals(), self._decimal(digits or 10)
        if radicals is None:
            return f"{value}… (degree {len(self.polynomial) - 1})"
        return f"{radicals} ≈ {value}"
