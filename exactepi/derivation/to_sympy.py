"""Rational functions and inequalities as SymPy expressions that read well. Only the form is chosen here."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

import sympy

from exactepi.derivation.cases import Condition, Path, is_tight, without_repeats
from exactepi.derivation.facts import Facts
from exactepi.derivation.inequalities import Inequality, below
from exactepi.derivation.ratios import PARAMETERS, ZERO, Ratio, ratio, root, variable

# A variable stands alone on one side only if its coefficient is as short as n − 1: two terms, over one.
_SHORT_COEFFICIENT = 3
_MIRRORED = {">": "<", ">=": "<=", "==": "=="}


def symbol(name: str) -> sympy.Symbol:
    """The SymPy symbol for a name. SymPy typesets alphatilde, and not alpha_tilde, as α̃."""
    return sympy.Symbol(name.replace("_", ""))


@dataclass(frozen=True)
class Writer:
    """Writes formulas with `letters` for the thresholds. `domain` holds only what is true of all parameters."""

    domain: Facts
    letters: Mapping[str, Ratio] = field(default_factory=dict)

    def expression(self, value: Ratio) -> sympy.Expr:
        """The value in a short factored form."""
        # From here on the variable in a letter's value stands for the letter itself.
        for named in self.letters.values():
            (name,) = named.names
            value = value.at({name: 2 * variable(name) - named})
        return _factored(value).xreplace({sympy.Symbol(name): self._variable(name) for name in value.names})

    def definition(self, letter: str) -> sympy.Expr:
        """The formula that a letter stands for, in the parameters and the letters before it."""
        (name,) = self.letters[letter].names
        return self._unknown(name, self._shift(name))

    def conjunction(
        self, facts: Facts, path: Sequence[Inequality], pins: dict[str, int] | None = None, implied: Path = ()
    ) -> list[sympy.Basic]:
        """The path as few relations. The reader knows the facts and `pins`. Where the path holds, so does `implied`."""
        there, path = facts.given(*path, *implied), without_repeats(facts, path)
        # A parameter that an inequality of its own fixes is replaced in the others.
        pins = (pins or {}) | facts.given(*(each for each in path if len(each.gap.names) == 1)).pins()
        in_order = sorted(path, key=lambda each: (len(each.gap.names), each.gap.size))
        equations = {each for each in path if is_tight(there, each)}
        once = [each for i, each in enumerate(in_order) if all(other.gap != -each.gap for other in in_order[:i])]
        return [self.relation(each, pins, equation=each in equations) for each in once]

    def condition(self, facts: Facts, when: Condition) -> sympy.Basic:
        """The condition as an Or of Ands, for a reader who knows the facts."""
        return sympy.Or(*(sympy.And(*self.conjunction(facts, path)) for path in when))

    def relation(
        self, inequality: Inequality, pins: Mapping[str, int], subject: str | None = None, equation: bool = False
    ) -> sympy.Basic:
        """The inequality with one variable alone on the left, or failing that with no minus sign on either side.

        `pins` are put in, so they must be known without this inequality.
        """
        relation = ">" if inequality.strict else ">="
        if equation:
            relation = "=="
        gap = inequality.gap
        if gap.at(pins).names:
            gap = gap.at(pins)
        for name in [subject] if subject else gap.names:
            may_be_subject = name in (*PARAMETERS, subject) or gap.is_whole
            if may_be_subject and (solved := self._solved_for(name, gap, relation)) is not None:
                return solved
        terms = sympy.Add.make_args(self.expression(gap))
        lower = -sum(term for term in terms if term.could_extract_minus_sign())
        return sympy.Rel(sum(terms) + lower, lower, relation)

    def _solved_for(self, name: str, gap: Ratio, relation: str) -> sympy.Basic | None:
        """`gap` in this relation to 0, solved for a variable whose coefficient is short and has a sign."""
        if len(gap.coefficients(name)) != 2:
            return None
        bound, slope = root(gap, name)
        if slope.size > _SHORT_COEFFICIENT or any(other in PARAMETERS for other in slope.names):
            return None
        if self.domain.implies(below(slope, 0)):
            relation = _MIRRORED[relation]
        elif not self.domain.implies(below(0, slope)):
            return None
        shift = self._shift(name)
        bound += shift
        if gap.is_whole and bound.is_whole and relation != "==":
            # Between whole numbers, x ≥ y + 1 reads better as x > y.
            strict = bound - 1 if relation == ">=" else bound + 1
            if strict.names and strict.size < bound.size:
                bound, relation = strict, relation.removesuffix("=")
        return sympy.Rel(self.expression(variable(name) + shift), self.expression(bound), relation)

    def _letter(self, name: str) -> str | None:
        return next((letter for letter, value in self.letters.items() if value.names == (name,)), None)

    def _shift(self, name: str) -> Ratio:
        """How far a variable's letter is above the variable."""
        letter = self._letter(name)
        return self.letters[letter] - variable(name) if letter else ZERO

    def _variable(self, name: str) -> sympy.Expr:
        if letter := self._letter(name):
            return symbol(letter)
        return self._unknown(name) if name in self.domain.unknowns else symbol(name)

    def _unknown(self, name: str, shift: Ratio = ZERO) -> sympy.Expr:
        """An unknown written out, plus a constant."""
        unknown = self.domain.unknowns[name]
        function = getattr(sympy, unknown.function)
        if unknown.function in ("Min", "Max"):
            # SymPy simplifies some nested minima and maxima wrongly.
            return function(*(self.expression(argument + shift) for argument in unknown.arguments), evaluate=False)
        return function(*map(self.expression, unknown.arguments)) + _factored(shift)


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
    """The polynomial arranged by the powers of whichever variable gives the shortest formula."""
    if len(polynomial.terms()) == 1:
        return sympy.Symbol(*polynomial.names)
    forms = [
        sympy.Add(*(_factored(c * variable(name) ** p) for p, c in enumerate(polynomial.coefficients(name)) if c))
        for name in polynomial.names
    ]
    return min(forms, key=sympy.count_ops)


def _typical(polynomial: Ratio) -> Fraction:
    """The polynomial's value at an ordinary point, so that 1 − a is not written as −(a − 1)."""
    ordinary = {
        "n": ratio(100),
        "tau": ratio(Fraction(1, 1000)),
        "a": ratio(Fraction(1, 2)),
        "a1": ratio(Fraction(1, 2)),
    }
    # Of two thresholds, the one that is defined first is the greater.
    values = {name: ordinary.get(name, ratio(1 + Fraction(place, 10))) for place, name in enumerate(polynomial.names)}
    return polynomial.at(values).constant or Fraction(0)
