"""Rational functions of the parameters that behave like their values at one point, and record why.

Each comparison is answered at the point, and the numerator of the difference is noted. Wherever none of the noted
polynomials has changed sign, every comparison comes out the same, and so, by induction, does the whole computation.
"""

import operator
from collections.abc import Callable

from flint import fmpq_mpoly, fmpq_poly, fmpz_poly
from gmpy2 import mpq

from enumeration.rationals import Number
from enumeration.roots import Root, to_flint


class Tie(Exception):
    """Two different functions are equal at the point, so it stands for no range around it."""


class Recorder:
    """Answers the comparisons of `Pinned` numbers, whose polynomials lie in the ring of `one`."""

    def __init__(self, one: fmpq_poly | fmpq_mpoly) -> None:
        self.one = one
        # The rules repeat the same few sums and products very often. Operands are kept so that their ids stay theirs.
        self.results: dict[tuple[object, ...], tuple[Number, Number | int, Number | int]] = {}

    def sign(self, function: "Pinned") -> int:
        """The function's sign at the point."""
        raise NotImplementedError

    def note(self, function: "Pinned", strict: bool) -> None:
        """Record that the function must keep its sign, and if `strict` must not come to vanish either."""


class Pin(Recorder):
    """A rational τ. `conditions` maps each polynomial to itself and to whether it must not vanish either."""

    def __init__(self, point: mpq) -> None:
        super().__init__(fmpq_poly([1]))
        self.conditions: dict[str, tuple[fmpz_poly, bool]] = {}
        self.tau = Pinned(self, fmpq_poly([0, 1]), self.one, point)

    def sign(self, function: "Pinned") -> int:
        if not function.value:
            raise Tie
        return 1 if function.value > 0 else -1

    def note(self, function: "Pinned", strict: bool) -> None:
        polynomial = function.top.numer()
        polynomial //= polynomial.content() * (1 if polynomial.leading_coefficient() > 0 else -1)
        key = polynomial.repr()
        if strict or key not in self.conditions:
            self.conditions[key] = polynomial, strict


class RootPin(Recorder):
    """An irrational τ, for a proof that holds there alone. Ties are then real, and `value` is only approximate."""

    def __init__(self, root: Root) -> None:
        super().__init__(fmpq_poly([1]))
        self.root = root
        self.tau = Pinned(self, fmpq_poly([0, 1]), self.one, root.lower)

    def sign(self, function: "Pinned") -> int:
        return self.root.sign(function.top) * self.root.sign(function.bottom)


class Pinned:
    """A function top/bottom in lowest terms, with `bottom` monic. One that is constant is a plain rational instead."""

    __slots__ = ("bottom", "pin", "top", "value")

    def __init__(self, pin: Recorder, top: fmpq_poly | fmpq_mpoly, bottom: fmpq_poly | fmpq_mpoly, value: mpq) -> None:
        self.pin, self.top, self.bottom, self.value = pin, top, bottom, value

    def _combine(self, operation: Callable[[mpq, mpq], mpq], left: Number | int, right: Number | int) -> Number:
        key = operation, *(id(x) if isinstance(x, Pinned) else (x,) for x in (left, right))
        if key not in self.pin.results:
            (p, q), (r, s) = self._parts(left), self._parts(right)
            if operation is operator.mul:
                top, bottom = p * r, q * s
            elif operation is operator.truediv:
                bool(right)  # Notes that the divisor must not vanish.
                top, bottom = p * s, q * r
            else:
                top, bottom = operation(p * s, r * q), q * s
            shared = top.gcd(bottom) * bottom.leading_coefficient()
            top, bottom, value = top / shared, bottom / shared, operation(value_of(left), value_of(right))
            result = value if top.is_constant() and bottom.is_constant() else Pinned(self.pin, top, bottom, value)
            self.pin.results[key] = result, left, right
        return self.pin.results[key][0]

    def _parts(self, number: Number | int) -> tuple[fmpq_poly | fmpq_mpoly, fmpq_poly | fmpq_mpoly]:
        if isinstance(number, Pinned):
            return number.top, number.bottom
        return self.pin.one * to_flint(number), self.pin.one

    def _exceeds(self, left: Number | int, right: Number | int) -> bool:
        difference = self._combine(operator.sub, left, right)
        if not isinstance(difference, Pinned):
            return difference > 0
        answer = self.pin.sign(difference) > 0
        self.pin.note(difference, strict=answer)
        return answer

    def __add__(self, other: Number | int) -> Number:
        return self._combine(operator.add, self, other) if isinstance(other, Pinned) or other else self

    def __mul__(self, other: Number | int) -> Number:
        return self._combine(operator.mul, self, other) if isinstance(other, Pinned) or other != 1 else self

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: Number | int) -> Number:
        return self._combine(operator.sub, self, other)

    def __rsub__(self, other: Number | int) -> Number:
        return self._combine(operator.sub, other, self)

    def __truediv__(self, other: Number | int) -> Number:
        return self._combine(operator.truediv, self, other)

    def __rtruediv__(self, other: Number | int) -> Number:
        return self._combine(operator.truediv, other, self)

    def __gt__(self, other: Number | int) -> bool:
        return self._exceeds(self, other)

    def __lt__(self, other: Number | int) -> bool:
        return self._exceeds(other, self)

    def __bool__(self) -> bool:
        self.pin.note(self, strict=True)
        return self.pin.sign(self) != 0

    def __eq__(self, other: object) -> bool:
        """Whether they are equal as functions. The rules use equality only to save work, so that loses nothing."""
        if self is other:
            return True
        if self.value != value_of(other):
            return False
        if isinstance(other, Pinned) and self.top == other.top and self.bottom == other.bottom:
            return True
        # A tie at the point, which the pin refuses or records.
        return not self - (other if isinstance(other, Pinned) else value_of(other))

    def __hash__(self) -> int:
        return hash(self.value)

    def __float__(self) -> float:
        return float(self.value)


def value_of(number: object) -> mpq:
    """A number's value at the point, whether it is pinned or plain."""
    return number.value if isinstance(number, Pinned) else number
