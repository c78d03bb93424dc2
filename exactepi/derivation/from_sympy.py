"""A SymPy formula as a rational function under the facts, and a SymPy condition as true or false."""

import functools
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

import sympy

from exactepi.derivation.facts import Facts
from exactepi.derivation.ratios import ONE, ZERO, OutOfReach, Ratio, choose, ratio, variable

MAX_DEGREE, MAX_TERMS, MAX_BITS = 40, 2_000, 4_000


class NoValue(Exception):
    """A formula has no value here, as when it divides by zero."""


@dataclass(frozen=True)
class Reader:
    """`definitions` says what symbols stand for. `measures` gives `mean` and `P`, if a formula may name them."""

    facts: Facts
    definitions: Mapping[str, sympy.Basic]
    measures: Mapping[str, Callable[..., Ratio]] = field(default_factory=dict)

    def truth(self, condition: sympy.Basic) -> bool:
        if isinstance(condition, sympy.And | sympy.Or):
            return self._joined(condition.args, decisive=isinstance(condition, sympy.Or))
        if not condition.is_Relational:
            return bool(condition)
        left, right = map(self.value, condition.args)
        match condition.rel_op:
            case "<" | ">=":
                return self.facts.less(left, right) == (condition.rel_op == "<")
            case ">" | "<=":
                return self.facts.less(right, left) == (condition.rel_op == ">")
        return self.facts.equal(left, right) == (condition.rel_op == "==")

    def value(self, formula: sympy.Basic) -> Ratio:
        self.facts.solver.poll()
        if formula.is_Rational:
            return _small(ratio(Fraction(int(formula.p), int(formula.q))))
        if formula.is_Symbol:
            if formula.name in self.definitions:
                return self.value(self.definitions[formula.name])
            return self.measures[formula.name]() if formula.name in self.measures else variable(formula.name)
        if formula is sympy.E:
            return self.facts.unknowns.define("exp", ONE)
        if isinstance(formula, sympy.Piecewise):
            return next(self.value(value) for value, condition in formula.args if self.truth(condition))
        return _small(self._apply(type(formula).__name__, *map(self.value, formula.args)))

    def whole(self, formula: sympy.Basic) -> Ratio:
        return _whole(self.value(formula))

    def _joined(self, parts: tuple[sympy.Basic, ...], decisive: bool) -> bool:
        """One part may guard another, as in n > 2 and 1/(n − 2) < 1, and SymPy does not keep their order."""
        undefined = None
        for part in parts:
            try:
                if self.truth(part) == decisive:
                    return decisive
            except NoValue as error:
                undefined = error
        if undefined:
            raise undefined
        return not decisive

    def _apply(self, function: str, *arguments: Ratio) -> Ratio:
        facts = self.facts
        match function, arguments:
            case "Add", _:
                return functools.reduce(lambda x, y: _small(x + y), arguments, ZERO)
            case "Mul", _:
                return functools.reduce(lambda x, y: _small(x * y), arguments, ONE)
            case "Pow", (base, exponent):
                return self._power(base, exponent)
            case "floor" | "ceiling", (x,):
                return facts.rounded(function, x)
            case "Min" | "Max", _:
                return functools.reduce(lambda x, y: facts.extreme(function, x, y), arguments)
            case "binomial", (things, chosen):
                _require(not facts.less(_whole(things), 0))
                for few in _whole(chosen).constant, (things - chosen).constant:
                    if few is not None and few <= MAX_DEGREE:
                        return choose(things, int(few)) if few >= 0 else ZERO
            case "factorial", (x,):
                _require(not facts.less(_whole(x), 0))
            case "log", (x,):
                _require(facts.less(0, x))
            case "exp", _:
                pass
            case _ if function in self.measures:
                return self.measures[function](*map(_whole, arguments))
            case _:
                raise OutOfReach(f"{function} cannot be treated in symbols")
        return facts.unknowns.define(function, *arguments)

    def _power(self, base: Ratio, exponent: Ratio) -> Ratio:
        number = exponent.constant
        if number is None or number.denominator > 2:
            if not self.facts.less(0, base):
                raise OutOfReach("a power of a number that may not be positive cannot be treated in symbols")
            return self.facts.unknowns.define("Pow", base, exponent)
        if abs(number) > MAX_DEGREE or math.comb(base.size + abs(number.numerator), base.size) > 100 * MAX_TERMS:
            raise OutOfReach("its formulas are too large")
        _require(number >= 0 or not self.facts.equal(base, 0))
        if number.denominator == 2:
            _require(not self.facts.less(base, 0))
            base = self.facts.unknowns.define("sqrt", base)
        return base**number.numerator


def _require(defined: bool) -> None:
    if not defined:
        raise NoValue


def _whole(value: Ratio) -> Ratio:
    if not value.is_whole:
        raise OutOfReach("an outcome or a count is not a whole number by its form")
    return value


def _small(value: Ratio) -> Ratio:
    for part in value.top, value.bottom:
        bits = max((coefficient.bit_length() for coefficient in part.coeffs()), default=0)
        if len(part) > MAX_TERMS or part.total_degree() > MAX_DEGREE or bits > MAX_BITS:
            raise OutOfReach("its formulas are too large")
    return value
