"""The regimes of a derivation that release 0.2 saved, against today's, which say the same in other words."""

import random
from collections.abc import Iterator, Mapping
from fractions import Fraction

from exactepi.derivation.to_sympy import symbol
from exactepi.results.derivation import Derivation
from exactepi.results.notation import written
from exactepi.results.regime_values import Place, locate, masses
from exactepi.results.regimes import Regime
from exactepi.values.formulas import Formula

Found = tuple[str, object, object]  # Where two results differ, and what each has there.

POINTS = 600  # Enough to meet each case of each regime several times.
_POPULATIONS = (2, 3, 4, 5, 6, 8, 13)
_FRACTIONS = sorted({Fraction(top, bottom) for bottom in range(1, 9) for top in range(1, bottom + 1)})


def is_in_earlier_form(saved: Derivation) -> bool:
    """Whether release 0.2 saved it. Any other derivation must equal its recomputation leaf by leaf."""
    return all(regime.theorems is None for regime in saved.regimes)


def disagreements(saved: Derivation, new: Derivation) -> Iterator[Found]:
    """Where the saved regimes differ in meaning from the new ones.

    Each formula's text and LaTeX must be those of its tree, and the two laws must be equal at a seeded sample of points
    that is rich in ties. The reasoning is prose.
    """
    for number, regime in enumerate(saved.regimes):
        for formula in _formulas(regime):
            if (again := written(formula.expression)) != formula and not _reordered(formula, again):
                yield (
                    f"a formula in regimes[{number}]",
                    f"{formula.text}; {formula.latex}",
                    f"{again.text}; {again.latex}",
                )
    for point in _points(saved):
        where = "the law at " + ", ".join(f"{name} = {value}" for name, value in point.items())
        try:
            place = locate(saved.regimes, point)
            law = _law(place, saved.input["of"])
        except (KeyError, ZeroDivisionError):
            place, law = None, "a formula that has no value"
        if law != (right := _law(locate(new.regimes, point), new.input["of"])):
            yield where, law, right
            return
        for name, value in (place.regime.values or {}).items() if place else ():
            if place and value != (defined := place.values.get(symbol(name))):
                yield f"the value of {name}", value, str(defined)


def _formulas(regime: Regime) -> Iterator[Formula]:
    yield from (*regime.hypotheses, *regime.thresholds.values(), *(regime.series or {}).values())
    for case in regime.law:
        yield case.when
        yield from (formula for row in case.rows for formula in (row.first, row.last, row.probability))
    yield from (formula for step in regime.reasoning for formula in step.formulas)


def _reordered(one: Formula, other: Formula) -> bool:
    """Whether they differ only as they would if another release of SymPy ordered the terms."""
    return sorted(one.text) == sorted(other.text) and sorted(one.latex) == sorted(other.latex)


def _points(saved: Derivation) -> list[Mapping[str, Fraction]]:
    """Points with the given values, in which τ is often at a tie in one of the first tests of infection."""
    draw, given, found = random.Random(0), saved._given, {}

    def action(name: str) -> Fraction:
        return given.get(name, draw.choice([Fraction(0), Fraction(1), *draw.choices(_FRACTIONS, k=4)]))

    for _ in range(POINTS):
        n, a = given.get("n", Fraction(draw.choice(_POPULATIONS))), action("a")
        point = {"n": n, "a": a, **({"a1": action("a1")} if "a1" in saved.input else {})}
        first = point.get("a1", a)
        exposure = first / (first + (n - 2) * a) if first else Fraction(0)
        ties = [a, 1 / (n - 1), exposure, a * exposure]
        tau = draw.choice([*ties, *(scale * draw.choice(_FRACTIONS) for scale in (1, 1, 1 / (n - 1), 2 / n))])
        point["tau"] = given.get("tau", tau or Fraction(1))
        found[tuple(point.values())] = point
    return list(found.values())


def _law(place: Place | None, of: str) -> str:
    """The law at a place as text, which is the same however its rows are cut."""
    if place is None:
        return "left open"
    steps: dict[int, Fraction] = {}  # Where the probability of m changes, and by how much.
    for sizes, mass in masses(place, of):
        steps[sizes.start] = steps.get(sizes.start, Fraction(0)) + mass
        steps[sizes.stop] = steps.get(sizes.stop, Fraction(0)) - mass
    mass, parts = Fraction(0), []
    for size, step in sorted(steps.items()):
        mass += step
        if step:
            parts.append(f"{mass} from m = {size}")
    return ", ".join(parts)
