"""Rational functions of τ that behave like their values at one point, and record why.

Each comparison is answered at the point, and the numerator of the difference is noted. Wherever none of the noted
polynomials has changed sign, every comparison comes out the same, and so, by induction, does the whole computation.
"""

import operator
from collections.abc import Callable
from typing import Any

from flint import fmpq_poly

from enumeration.process.ranges.roots import Root, has_no_root, to_flint
from enumeration.rationals import Number

_ONE = fmpq_poly([1])


class Tie(Exception):
    """Two different functions are equal at the point, so it stands for no range around it."""


class Pin:
    """A rational point. `conditions` maps each polynomial to itself and to whether it must not vanish either."""

    def __init__(self, point: Number) -> None:
        self.point = point
        self.conditions: dict[str, tuple[Any, bool]] = {}
        self.results: dict[Any, Any] = {}  # The rules repeat the same few sums and products very often.
        self.tau = Pinned(self, fmpq_poly([0, 1]), _ONE, point)

    def sign(self, difference: "Pinned") -> int:
        if not difference.value:
            raise Tie
        return 1 if difference.value > 0 else -1

    def note(self, function: "Pinned", strict: bool) -> None:
        polynomial = function.top.numer()
        polynomial //= polynomial.content() * (1 if polynomial.leading_coefficient() > 0 else -1)
        key = polynomial.repr()
        if strict or key not in self.conditions:
            self.conditions[key] = polynomial, strict


class RootPin(Pin):
    """An irrational point, for a proof that holds there alone. Ties are then real, and `value` is only approximate."""

    def __init__(self, root: Root) -> None:
        super().__init__(root.lower)
        self.root = root

    def sign(self, difference: "Pinned") -> int:
        return self._sign(difference.top) * self._sign(difference.bottom)

    def note(self, function: "Pinned", strict: bool) -> None:
        """Nothing is claimed beyond the point."""

    def _sign(self, polynomial: Any) -> int:
        remainder = (polynomial % fmpq_poly(list(self.root.polynomial))).numer()
        if remainder.is_zero():
            return 0
        while not has_no_root(remainder, self.root.lower, self.root.upper):
            self.root.bisect()
        return 1 if remainder(to_flint(self.root.lower)) > 0 else -1


class Pinned:
    """top/bottom in lowest terms, with `bottom` monic. A function that is constant is a plain rational instead."""

    __slots__ = ("bottom", "pin", "top", "value")

    def __init__(self, pin: Pin, top: Any, bottom: Any, value: Number) -> None:
        self.pin, self.top, self.bottom, self.value = pin, top, bottom, value

    def _combine(self, operation: Callable[[Any, Any], Any], left: Number, right: Number) -> Number:
        key = operation, *(id(x) if isinstance(x, Pinned) else (x,) for x in (left, right))
        if key not in self.pin.results:
            (p, q, x), (r, s, y) = _parts(left), _parts(right)
            if operation is operator.mul:
                top, bottom = p * r, q * s
            elif operation is operator.truediv:
                bool(right)  # Notes that the divisor must not vanish.
                top, bottom = p * s, q * r
            else:
                top, bottom = operation(p * s, r * q), q * s
            shared = top.gcd(bottom) * bottom.leading_coefficient()
            top, bottom, value = top // shared, bottom // shared, operation(x, y)
            result = value if top.degree() < 1 and bottom.degree() < 1 else Pinned(self.pin, top, bottom, value)
            self.pin.results[key] = result, left, right  # The operands are kept so that their ids stay theirs.
        return self.pin.results[key][0]

    def _exceeds(self, left: Number, right: Number) -> bool:
        difference = self._combine(operator.sub, left, right)
        if not isinstance(difference, Pinned):
            return difference > 0
        answer = self.pin.sign(difference) > 0
        self.pin.note(difference, strict=answer)
        return answer

    def __add__(self, other: Number) -> Number:
        return self._combine(operator.add, self, other) if isinstance(other, Pinned) or other else self

    def __mul__(self, other: Number) -> Number:
        return self._combine(operator.mul, self, other) if isinstance(other, Pinned) or other != 1 else self

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: Number) -> Number:
        return self._combine(operator.sub, self, other)

    def __rsub__(self, other: Number) -> Number:
        return self._combine(operator.sub, other, self)

    def __truediv__(self, other: Number) -> Number:
        return self._combine(operator.truediv, self, other)

    def __rtruediv__(self, other: Number) -> Number:
        return self._combine(operator.truediv, other, self)

    def __gt__(self, other: Number) -> bool:
        return self._exceeds(self, other)

    def __lt__(self, other: Number) -> bool:
        return self._exceeds(other, self)

    def __bool__(self) -> bool:
        self.pin.note(self, strict=True)
        return self.pin.sign(self) != 0

    def __eq__(self, other: object) -> bool:
        """As functions. The rules use equality only to save work, so missing one at a single τ loses nothing."""
        if self is other:
            return True
        if self.value != value_of(other):
            return False
        if isinstance(other, Pinned) and self.top == other.top and self.bottom == other.bottom:
            return True
        raise Tie

    def __hash__(self) -> int:
        return hash(self.value)

    def __float__(self) -> float:
        return float(self.value)


def value_of(number: Number) -> Number:
    return number.value if isinstance(number, Pinned) else number


def _parts(number: Number) -> tuple[Any, Any, Number]:
    if isinstance(number, Pinned):
        return number.top, number.bottom, number.value
    return fmpq_poly([to_flint(number)]), _ONE, number
