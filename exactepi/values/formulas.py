"""Symbolic results, which SymPy takes as they are."""

import operator
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, TypeAlias

from exactepi.values.console import for_console
from exactepi.values.errors import InputError, quote
from exactepi.values.numbers import decimal_text, exact, read_digits, rounded
from exactepi.values.trees import Tree, build, flatten

if TYPE_CHECKING:
    import mpmath
    import sympy

Expression: TypeAlias = "sympy.Basic"
_Method: TypeAlias = Callable[["_Symbolic", object], Expression]


def _in_sympy(value: object, name: str) -> Expression:
    """Text and floats are read as exact numbers, as they are everywhere else. SymPy would evaluate the text."""
    import sympy

    if isinstance(value, _Symbolic | sympy.Basic | Fraction):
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
        raise NotImplementedError

    def _sympy_(self) -> Expression:
        return self.expression

    def _latex(self, printer: "sympy.printing.latex.LatexPrinter") -> str:
        return printer._print(self.expression)

    def __neg__(self) -> Expression:
        return -self.expression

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
    text, latex : str
        The formula in plain text and in LaTeX.

    Examples
    --------
    >>> import exactepi, sympy
    >>> alpha = exactepi.thresholds(symbolic=True).alpha
    >>> sympy.latex(alpha) == alpha.latex, sympy.simplify(alpha - alpha)
    (True, 0)
    """

    text: str
    latex: str = field(repr=False)
    tree: "Tree | None" = field(repr=False, hash=False)  # None in a table's cell that is only to be shown.

    @classmethod
    def of(cls, expression: Expression) -> "Formula":
        """The formula for a SymPy expression.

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
        """The formula in SymPy. Its symbols carry no assumptions.

        Examples
        --------
        >>> import exactepi
        >>> exactepi.thresholds(symbolic=True).alpha.expression
        Min(n, ceiling(1/tau))
        """
        if self.tree is None:
            raise InputError(f"{quote(self.text)} has no form in SymPy")
        return build(self.tree)

    @property
    def free_symbols(self) -> "set[sympy.Symbol]":
        """The symbols that can be given values.

        Examples
        --------
        >>> import exactepi
        >>> sorted(map(str, exactepi.thresholds(symbolic=True).alpha.free_symbols))
        ['n', 'tau']
        """
        return self.expression.free_symbols

    def simplify(self) -> Expression:
        """The formula as SymPy simplifies it.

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
            by its name, which may stand for it. A value is a number, read exactly, or a SymPy expression.
        **named
            Values by the names of their symbols.

        Returns
        -------
        sympy.Basic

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
        values = {
            sympy.Symbol(str(key)) if isinstance(key, str | sympy.Symbol) else key: _in_sympy(value, str(key))
            for key, value in [*pairs, *named.items()]
        }
        return self.expression.subs(values, simultaneous=True)

    def __float__(self) -> float:
        return float(self.expression)

    def _repr_latex_(self) -> str:
        return f"${self.latex}$"

    def __str__(self) -> str:
        return self.text


INFINITY = Formula("oo", r"\infty", ["Infinity"])


@dataclass(frozen=True)
class Algebraic(_Symbolic):
    """An irrational end of a range, held exactly. SymPy's functions accept it as it is.

    Attributes
    ----------
    polynomial : tuple of int
        The coefficients of an irreducible polynomial, from the highest power down.
    lower, upper : Fraction
        The number is the polynomial's one root between these.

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

    @property
    def expression(self) -> Expression:
        """The number in SymPy: in radicals for a quadratic, and otherwise a ``CRootOf``.

        Examples
        --------
        >>> import exactepi
        >>> from fractions import Fraction
        >>> exactepi.Algebraic((1, 0, -2), Fraction(1), Fraction(2)).expression
        sqrt(2)
        """
        import sympy

        polynomial = sympy.Poly(self.polynomial, sympy.Symbol("tau"))
        index = polynomial.count_roots(sup=sympy.Rational(self.lower))
        return sympy.together(sympy.rootof(polynomial, index, radicals=len(self.polynomial) == 3))

    def radicals(self) -> "Expression | None":
        """The SymPy expression if it is in radicals and short, and otherwise None.

        Returns
        -------
        sympy.Expr or None

        Examples
        --------
        >>> import exactepi
        >>> from fractions import Fraction
        >>> exactepi.Algebraic((1, 0, 0, -2), Fraction(1), Fraction(2)).radicals() is None
        True
        """
        if len(self.polynomial) == 3 and max(map(abs, self.polynomial)) < 10**6:
            return self.expression
        return None

    def to_mpmath(self, digits: int = 15) -> "mpmath.mpf":
        """The number to any precision. mpmath's own precision is left as it is.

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

        figures = (read_digits(digits) or 15) + 5
        return multiprecision.real(Fraction(self._decimal(figures)), figures)

    def __float__(self) -> float:
        return float(self._decimal(17))

    def __str__(self) -> str:
        return for_console(self._text(None))

    def _decimal(self, figures: int) -> str:
        """Correctly rounded."""
        lower, upper = self.lower, self.upper
        # An irrational number lies on no tie. The second test only stops a damaged file from running forever.
        while rounded(lower, figures) != rounded(upper, figures) and (upper - lower) * 1000**figures * 10**60 > 1:
            from exactepi.values import multiprecision  # It loads mpmath.

            lower, upper = multiprecision.narrowed(self.polynomial, lower, upper)
        return decimal_text((2 * lower + upper) / 3, figures)

    def _text(self, digits: int | None) -> str:
        radicals, value = self.radicals(), self._decimal(digits or 10)
        if radicals is None:
            return f"{value}… (degree {len(self.polynomial) - 1})"
        return f"{radicals} ≈ {value}"
