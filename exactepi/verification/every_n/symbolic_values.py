"""A formula as a rational function under the facts, and a condition as true or false.

This is `language.evaluation` on symbols. It reads the same tree in the same order, and asks of every part whether it
has a value before any algebra can cancel it.
"""

import functools
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Protocol

from exactepi.derivation.facts import Facts
from exactepi.derivation.inequalities import at_most, below
from exactepi.derivation.ratios import ONE, ZERO, OutOfReach, Ratio, a, a1, choose, k, m, n, ratio, summed, tau
from exactepi.theory.language import evaluation
from exactepi.theory.language.grammar import Node
from exactepi.theory.language.names import THRESHOLDS, definition
from exactepi.values.numbers import exact
from exactepi.verification.every_n.simple_facts import less

# Past these sizes the solver could do nothing with a polynomial, and building it might take long.
MAX_DEGREE, MAX_TERMS, MAX_BITS = 40, 2_000, 4_000
_MAX_TERMS_OF_POWER = 100 * MAX_TERMS  # By a bound that is known beforehand, and far too high.

_VARIABLES = {"n": n, "m": m, "a": a, "a1": a1, "tau": tau}
_ON_THE_COMPLETE_GRAPH = {"kappa": ZERO, "max_degree": n - 1, "mean_degree": n - 1}
_NAMED = _VARIABLES | _ON_THE_COMPLETE_GRAPH
_IN_SYMPY = {"ceil": "ceiling", "min": "Min", "max": "Max"}  # Unknowns go by SymPy's names.


class NoValue(Exception):
    """A formula has no value here, as when it divides by zero."""


class SymbolicLaw(Protocol):
    """What a claim can ask of the law of the number infected."""

    def chance(self, first: Ratio, stop: Ratio) -> Ratio:
        """Return the probability of the outcomes from `first` up to but not including `stop`."""

    def moment(self, power: int) -> Ratio:
        """Return the expected first or second power."""


def _no_law() -> SymbolicLaw:
    raise OutOfReach("a sum over the law cannot be treated in symbols")


@dataclass(frozen=True)
class Reader:
    """Reads formulas on one branch. `law` is called when a formula needs it. `bound` holds m, or a sum's index."""

    facts: Facts
    law: Callable[[], SymbolicLaw] = _no_law
    bound: Mapping[str, Ratio] = field(default_factory=dict)

    def truth(self, condition: Node) -> bool:
        """Return whether a condition is true, forking if that depends on the parameters."""
        return bool(evaluation.combined(condition, self._compared))

    def value(self, node: Node) -> Ratio:
        """Return the value of a formula. Raise `NoValue` if it has none, and `OutOfReach` if it cannot be read."""
        self.facts.solver.poll()
        match node.kind:
            case "number":
                return _small(ratio(exact(node.text, "a number")))
            case "name":
                return self._named(node.text)
            case "P":
                ends = [self.whole(end) for end in node.parts]
                return self.law().chance(ends[0], ends[-1] + 1)
            case "sum":
                return self._sum(*node.parts)
        return _small(self._applied(node.kind, *map(self.value, node.parts)))

    def whole(self, node: Node) -> Ratio:
        """Return the value of a formula whose form must show that it is a whole number."""
        return _whole(self.value(node))

    def binding(self, name: str, value: Ratio) -> "Reader":
        """Return this reader, with a name standing for a whole number."""
        return replace(self, bound={**self.bound, name: value})

    def _compared(self, link: Node) -> bool:
        left, right = map(self.value, link.parts)
        match link.kind:
            case "<" | ">=":
                return less(self.facts, left, right) == (link.kind == "<")
            case ">" | "<=":
                return less(self.facts, right, left) == (link.kind == ">")
        differ = less(self.facts, left, right) or less(self.facts, right, left)
        return differ == (link.kind == "!=")

    def _named(self, name: str) -> Ratio:
        if name in self.bound:
            return self.bound[name]
        if name in THRESHOLDS:
            return self.value(definition(name))
        if name == "mean":
            return self.law().moment(1)
        if name == "variance":
            return self.law().moment(2) - self.law().moment(1) ** 2
        if name not in _NAMED:
            raise OutOfReach(f"{name} cannot be treated in symbols")
        return _NAMED[name]

    def _applied(self, function: str, *arguments: Ratio) -> Ratio:
        facts = self.facts
        match function, arguments:
            case "+", _:
                return functools.reduce(lambda x, y: _small(x + y), arguments)
            case "*", _:
                return functools.reduce(lambda x, y: _small(x * y), arguments)
            case "negative", (x,):
                return -x
            case "reciprocal", (x,):
                return self._power(x, -ONE)
            case "sqrt", (x,):
                return self._power(x, ONE / 2)
            case "^", (base, exponent):
                return self._power(base, exponent)
            case "floor" | "ceil", (x,):
                return facts.rounded(_IN_SYMPY.get(function, function), x)
            case "min" | "max", _:
                return functools.reduce(functools.partial(facts.extreme, _IN_SYMPY[function]), arguments)
            case "binomial", (things, chosen):
                _require(not facts.less(_whole(things), 0))
                for few in _whole(chosen).constant, (things - chosen).constant:
                    if few is not None and few <= MAX_DEGREE:
                        return choose(things, int(few)) if few >= 0 else ZERO
            case "factorial", (x,):
                _require(not facts.less(_whole(x), 0))
            case "log", (x,):
                _require(facts.less(0, x))
        return facts.unknowns.define(function, *arguments)

    def _power(self, base: Ratio, exponent: Ratio) -> Ratio:
        number = exponent.constant
        if number is None or number.denominator > 2:
            if not self.facts.less(0, base):
                raise OutOfReach("a power of a number that may not be positive cannot be treated in symbols")
            return self.facts.unknowns.define("Pow", base, exponent)
        if abs(number) > MAX_DEGREE or math.comb(base.size + abs(number.numerator), base.size) > _MAX_TERMS_OF_POWER:
            raise OutOfReach("its formulas are too large")
        _require(number >= 0 or not self.facts.equal(base, 0))
        if number.denominator == 2:
            _require(not self.facts.less(base, 0))
            base = self.facts.unknowns.define("sqrt", base)
        return base**number.numerator

    def _sum(self, term: Node, index: Node, *ends: Node) -> Ratio:
        """A few terms are added one by one. Otherwise the term must be one polynomial in the index throughout."""
        first, last = map(self.whole, ends)
        if self.facts.less(last, first):
            return ZERO
        count = (last + 1 - first).constant
        if count is not None and count <= MAX_DEGREE:
            terms = (self.binding(index.text, first + step).value(term) for step in range(int(count)))
            return self._applied("+", ZERO, *terms)
        within = self.facts.given(at_most(first, k), below(k, last + 1))
        known = len(within.known)
        value = Reader(within, bound={**self.bound, index.text: k}).value(term)
        if len(within.known) > known or "k" in within.unknowns.hidden_in(value):
            raise OutOfReach("the term of a sum is no polynomial in its index")
        return _small(summed(value, "k", first, last + 1))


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
