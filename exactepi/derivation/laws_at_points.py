"""A derived law in numbers, without SymPy, so that thousands of points can be tried."""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction

from exactepi.derivation.regimes import DerivedRegime
from exactepi.derivation.unknowns import Unknowns

_FUNCTIONS: dict[str, Callable[..., Fraction | int]] = {
    "floor": math.floor,
    "ceiling": math.ceil,
    "Min": min,
    "Max": max,
}


class _Values(dict[str, Fraction]):
    """A point, at which each unknown is worked out when it is first needed."""

    def __init__(self, point: Mapping[str, Fraction], unknowns: Unknowns) -> None:
        super().__init__(point)
        self._unknowns = unknowns

    def __missing__(self, name: str) -> Fraction:
        unknown = self._unknowns[name]
        self[name] = Fraction(_FUNCTIONS[unknown.function](*(x.value_at(self) for x in unknown.arguments)))
        return self[name]


def law_at_point(regime: DerivedRegime, point: Mapping[str, Fraction]) -> dict[int, Fraction] | None:
    """Return each outcome's probability at a point of the regime, or None where the law is left open."""
    values = _Values(point, regime.unknowns)
    case = next(case for case in regime.cases if any(all(each.true_at(values) for each in path) for path in case.when))
    if case.law is None:
        return None
    law = {}
    for piece in case.law:
        for size in range(int(piece.first.value_at(values)), int(piece.stop.value_at(values))):
            values["m"] = Fraction(size)
            law[size] = piece.value.value_at(values)
    return law
