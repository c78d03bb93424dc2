"""The formulas of one derived case, each in the shortest of several equal forms."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import sympy

from exactepi.derivation.cases import DerivedCase
from exactepi.derivation.piecewise_laws import DerivedPiece, moment
from exactepi.derivation.ratios import ONE, ZERO, Ratio, n, x
from exactepi.derivation.summation import Series
from exactepi.derivation.to_sympy import Writer, symbol
from exactepi.results.notation import written
from exactepi.results.regimes import Row
from exactepi.values.formulas import Formula

MOST_TERMS = 12  # A variance with more reads better as a second moment less a square.


@dataclass(frozen=True)
class CaseWriter:
    """Writes a case's law. The sum of `series` may be written as the letter `eta`, for which x stands until then."""

    writer: Writer
    case: DerivedCase
    series: Series | None
    eta: sympy.Symbol

    def rows(self, of: str) -> tuple[Row, ...]:
        """The law as rows: of the size, or of any one set or profile of that size."""
        return tuple(self._row(piece, of) for piece in self._pieces)

    def moment(self, of: str) -> Formula | None:
        """The "mean" or the "variance" of the size, or None if the case is left open."""
        if not (pieces := self._pieces):
            return None
        origins = ONE, n.at(self.case.fixed)  # Most of the probability is at one of these.
        if of == "mean":
            return written(_shortest(self._expression(origin) + self._moment(pieces, 1, origin) for origin in origins))
        variance = moment(pieces, 2) - moment(pieces, 1) ** 2
        if variance.size <= MOST_TERMS:
            return written(self._expression(variance))
        return written(_shortest(self._moment(pieces, 2, c) - self._moment(pieces, 1, c) ** 2 for c in origins))

    @cached_property
    def _pieces(self) -> list[DerivedPiece]:
        """The law, with x for η wherever that shortens a probability."""
        eta = self.series.value.at(self.case.fixed) if self.series else ZERO
        signs = (0, 1, -1) if eta.names else (0,)
        return [
            replace(piece, value=min((piece.value + sign * (x - eta) for sign in signs), key=self._length))
            for piece in self.case.law or ()
        ]

    def _row(self, piece: DerivedPiece, of: str) -> Row:
        first, last = (self.writer.expression(end) for end in (piece.first, piece.stop - 1))
        probability = self._probability(piece.value)
        others = self.writer.expression(n.at(self.case.fixed) - 1)
        if of in ("set", "actions") and others != 1:
            ways = sympy.binomial(others, (first if piece.is_point else symbol("m")) - 1)
            probability /= sympy.combsimp(ways) if piece.is_point else ways
        return Row(written(first), written(last), written(probability))

    def _length(self, value: Ratio) -> int:
        return int(sympy.count_ops(self._probability(value)))

    def _probability(self, value: Ratio) -> sympy.Expr:
        """The value as it is, or as what is left of 1."""
        return _shortest(whole + self._expression(value - whole) for whole in (0, 1))

    def _moment(self, pieces: list[DerivedPiece], power: int, origin: Ratio) -> sympy.Expr:
        """A moment about the origin: as one term, or as one for each piece."""
        by_piece = sympy.Add(*(self._expression(moment([piece], power, origin)) for piece in pieces))
        return _shortest([self._expression(moment(pieces, power, origin)), by_piece])

    def _expression(self, value: Ratio) -> sympy.Expr:
        """The value by powers of η."""
        return sympy.Add(*(self.writer.expression(c) * self.eta**p for p, c in enumerate(value.coefficients("x"))))


def _shortest(forms: Iterable[sympy.Expr]) -> sympy.Expr:
    return min(forms, key=sympy.count_ops)
