"""Rational functions and inequalities as SymPy expressions that read well. Only the form is chosen here."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

import sympy

from exactepi.derivation.cases import Condition, Path, is_tight, without_repeats
from exactepi.derivation.facts import Facts
from exactepi.derivation.inequalities import Inequality, below
from exactepi.derivation.ratios import PARAMETERS, Operand, Ratio, ratio, root, variable


def symbol(name: str) -> sympy.Symbol:
    """SymPy typesets alphatilde, and not alpha_tilde, as α̃."""
    return sympy.Symbol(name.replace("_", ""))


@dataclass(frozen=True)
class Writer:
    """`domain` holds only what is true of all parameters. `values` are substituted throughout."""

    domain: Facts
    letters: Mapping[str, Ratio] = field(default_factory=dict)
    values: Mapping[str, Operand] = field(default_factory=dict)

    def expression(self, value: Ratio) -> sympy.Expr:
        value = value.at(self.values)
        # From here on the variable in a letter's value stands for the letter itself.
        for named in self.letters.values():
            (name,) = named.names
            value = value.at({name: 2 * variable(name) - named})
        return _factored(value).xreplace({sympy.Symbol(name): self._variable(name) for name in value.names})

    def definition(self, letter: str) -> sympy.Expr:
        (name,) = self.letters[letter].names
        return self._unknown(name) + _factored(self.letters[letter] - variable(name))

    def conjunction(
        self, facts: Facts, path: Sequence[Inequality], pins: dict[str, int] | None = None, implied: Path = ()
    ) -> list[sympy.Basic]:
        """The path in few words. The reader knows the facts and `pins`. Where the path holds, so does `implied`."""
        there, path = facts.given(*path, *implied), without_repeats(facts, path)
        # A parameter that an inequality of its own fixes is replaced in the others.
        pins = (pins or {}) | facts.given(*(each for each in path if len(each.gap.names) == 1)).pins()
        in_order = sorted(path, key=lambda each: (len(each.gap.names), each.gap.size))
        equations = {each for each in path if is_tight(there, each)}
        once = [each for i, each in enumerate(in_order) if all(other.gap != -each.gap for other in in_order[:i])]
        return [self.relation(each, pins, equation=each in equations) for each in once]

    def condition(self, facts: Facts, when: Condition) -> sympy.Basic:
        return sympy.Or(*(sympy.And(*self.conjunction(facts, path)) for path in when))

    def relation(
        self, inequality: Inequality, pins: Mapping[str, int], subject: str | None = None, equation: bool = False
    ) -> sympy.Basic:
        """One variable alone on the left if its coefficient has a sign, and otherwise no minus sign on either side."""
        relation = "==" if equation else ">" if inequality.strict else ">="
        gap = inequality.gap.at(self.values).numerator
        if gap.at(pins).names:
            gap = gap.at(pins)
        for name in [subject] if subject else gap.names:
            if len(gap.coefficients(name)) == 2 and (name in (*PARAMETERS, subject) or gap.is_whole):
                bound, slope = root(gap, name)
                if slope.size > 3 or any(other in PARAMETERS for other in slope.names):
                    continue
                if self.domain.implies(below(slope, 0)):
                    relation = relation.replace(">", "<")
                elif not self.domain.implies(below(0, slope)):
                    continue
                shift = next((value - variable(name) for value in self.letters.values() if value.names == (name,)), 0)
                bound += shift
                if gap.is_whole and bound.is_whole and not equation:
                    strict = bound - 1 if relation == ">=" else bound + 1
                    if strict.names and strict.size < bound.size:
                        bound, relation = strict, relation[0]
                return sympy.Rel(self.expression(variable(name) + shift), self.expression(bound), relation)
        terms = sympy.Add.make_args(self.expression(gap))
        lower = -sum(term for term in terms if term.could_extract_minus_sign())
        return sympy.Rel(sum(terms) + lower, lower, relation)

    def _variable(self, name: str) -> sympy.Expr:
        letter = next((letter for letter, value in self.letters.items() if value.names == (name,)), None)
        return symbol(letter) if letter else self._unknown(name) if name in self.domain.unknowns else symbol(name)

    def _unknown(self, name: str) -> sympy.Expr:
        unknown = self.domain.unknowns[name]
        return getattr(sympy, unknown.function)(*map(self.expression, unknown.arguments))


@functools.lru_cache(maxsize=4096)
def _factored(value: Ratio) -> sympy.Expr:
    constant, factors = value.factors()
    parts = []
    for factor, power in factors:
        if _typical(factor) < 0:
            factor, constant = -factor, constant * (-1) ** abs(power)
        parts.append(_collected(factor) ** power)
    return sympy.Mul(sympy.Rational(constant.numerator, constant.denominator), *parts)


def _collected(polynomial: Ratio) -> sympy.Expr:
    """By the powers of whichever variable gives the shortest formula."""
    if len(polynomial.terms()) == 1:
        return sympy.Symbol(*polynomial.names)
    forms = [
        sympy.Add(*(_factored(c * variable(name) ** p) for p, c in enumerate(polynomial.coefficients(name)) if c))
        for name in polynomial.names
    ]
    return min(forms, key=sympy.count_ops)


def _typical(polynomial: Ratio) -> Fraction:
    """Its value at an ordinary point, so that 1 − a is not written as −(a − 1)."""
    ordinary = {
        "n": ratio(100),
        "tau": ratio(Fraction(1, 1000)),
        "a": ratio(Fraction(1, 2)),
        "a1": ratio(Fraction(1, 2)),
    }
    # Of two thresholds, the one that is defined first is the greater.
    values = {name: ordinary.get(name, ratio(1 + Fraction(place, 10))) for place, name in enumerate(polynomial.names)}
    return polynomial.at(values).constant or Fraction(0)
