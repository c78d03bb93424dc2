"""Laws as pieces: ranges of whole numbers whose ends and values are formulas."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeAlias

from exactepi.derivation.facts import Facts
from exactepi.derivation.inequalities import at_most, below
from exactepi.derivation.ratios import ONE, Operand, Ratio, m, summed, total


@dataclass(frozen=True)
class DerivedPiece:
    """The probability of each m with `first` ≤ m < `stop`. Where pieces overlap, their values add."""

    first: Ratio
    stop: Ratio
    value: Ratio

    @property
    def is_point(self) -> bool:
        """Whether its form shows that it holds just one outcome."""
        return self.stop - self.first == ONE

    @property
    def mass(self) -> Ratio:
        """The total probability of its outcomes."""
        return summed(self.value, "m", self.first, self.stop)

    def at(self, values: Mapping[str, Ratio]) -> "DerivedPiece":
        """The piece with these variables replaced."""
        return DerivedPiece(self.first.at(values), self.stop.at(values), self.value.at(values))


Pieces: TypeAlias = tuple[DerivedPiece, ...]


def point(outcome: Ratio, value: Ratio) -> DerivedPiece:
    """The piece that gives one outcome this probability."""
    return DerivedPiece(outcome, outcome + 1, value.at({"m": outcome}))


def ordered(facts: Facts, cuts: Iterable[Ratio]) -> list[Ratio]:
    """The whole numbers in rising order, forking where that is not known. Neighbours may be equal."""
    line: list[Ratio] = []
    for cut in dict.fromkeys(cuts):
        later = (place for place, other in enumerate(line) if not facts.precedes(other, cut))
        line.insert(next(later, len(line)), cut)
    return line


def apart(facts: Facts, pieces: Sequence[DerivedPiece]) -> Pieces:
    """The same law in pieces that rise and do not overlap."""
    line = ordered(facts, (end for piece in pieces for end in (piece.first, piece.stop)))
    spans = [(range(line.index(piece.first), line.index(piece.stop)), piece.value) for piece in pieces]
    return joined(
        facts,
        [
            DerivedPiece(first, stop, total(value for span, value in spans if place in span))
            for place, (first, stop) in enumerate(pairwise(line))
        ],
    )


def joined(facts: Facts, pieces: Iterable[DerivedPiece]) -> Pieces:
    """The same law without the pieces that add nothing, and with neighbours of one value made one piece."""
    result: list[DerivedPiece] = []
    for piece in pieces:
        if not piece.value or facts.implies(at_most(piece.stop, piece.first)):
            continue
        if result and (result[-1].stop, result[-1].value) == (piece.first, piece.value):
            piece = DerivedPiece(result.pop().first, piece.stop, piece.value)
        result.append(piece)
    return tuple(point(piece.first, piece.value) if piece.is_point else piece for piece in result)


def are_apart(facts: Facts, pieces: Pieces) -> bool:
    """Whether the pieces are proved to rise and not to overlap."""
    ends = [end for piece in pieces for end in (piece.first, piece.stop)]
    return facts.implies(*(at_most(low, high) for low, high in pairwise(ends)))


def probability(facts: Facts, pieces: Iterable[DerivedPiece], outcome: Ratio) -> Ratio:
    """The probability of one outcome, forking on which pieces hold it."""
    inside = (p for p in pieces if facts.holds(at_most(p.first, outcome)) and facts.holds(below(outcome, p.stop)))
    return total(piece.value.at({"m": outcome}) for piece in inside)


def moment(pieces: Iterable[DerivedPiece], power: int, about: Operand = 0) -> Ratio:
    """The expected value of (m − `about`) to this power."""
    return total(summed((m - about) ** power * piece.value, "m", piece.first, piece.stop) for piece in pieces)


def differ(facts: Facts, one: Pieces, other: Pieces) -> bool:
    """Whether two laws differ, forking if that depends on the parameters. Their values must be free of m."""
    values: dict[tuple[Ratio, Ratio], Ratio] = {}
    for sign, pieces in (1, one), (-1, other):
        for piece in pieces:
            ends = piece.first, piece.stop
            values[ends] = sign * piece.value + values.get(ends, 0)
    gaps = apart(facts, [DerivedPiece(*ends, value) for ends, value in values.items() if value])
    return any(not facts.equal(gap.value, 0) and facts.less(gap.first, gap.stop) for gap in gaps)
