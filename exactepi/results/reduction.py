"""The reduction of the gap, stated where the derivation leaves a law open. The derivation itself never uses it."""

from collections.abc import Iterator, Mapping
from fractions import Fraction

import sympy
from sympy.printing.latex import LatexPrinter

from exactepi.results.notation import AT_MOST, EQUALS, Math, shown
from exactepi.results.prose import Block, ByCases, Paragraph, Parts
from exactepi.theory import gap

INFECTED = Math("P(m infected)", r"P(m \text{ infected})")
_ALONE = Math("P(1 infected)", r"P(1 \text{ infected})")

n, a, tau, k, m, p, q, d, d_prime = sympy.symbols("n a tau k m p q d dprime")


class Q(sympy.Function):  # type: ignore[misc]
    """Q(k, d) is the chance that the race has reached the goal d by the end of its stage k."""

    def _latex(self, printer: LatexPrinter) -> str:
        stage, goal = map(printer._print, self.args)
        return f"Q_{{{stage}}}({goal})"


# P(n − 1 infected) outside the corner, in three terms. `gap.weights` has the same weights as numbers.
SURVIVOR = (
    Q(n - 2, d) / n**2,
    sympy.Sum((n - k - 1) * Q(k, d) / n**3, (k, 1, n - 3)),
    sympy.Sum(2 * ((n - k - 1) * Q(k, d_prime)) / (n**2 * (n - 1) ** 2 * (n - 2)), (k, 1, n - 2)),
)
# What that comes to if every Q is 1.
MOST_SURVIVING = (n - 1) / (2 * n**2) + 1 / (n**2 * (n - 1))


def blocks(of: str, given: Mapping[str, Fraction]) -> Iterator[Block]:
    """What the reduction says of the number infected, with the given values put in."""
    values = {sympy.Symbol(name): sympy.Rational(value) for name, value in given.items()}

    def at(expression: sympy.Basic) -> sympy.Basic:
        return expression.xreplace(values)

    goal, other_goal, clearance = (at(each) for each in (*gap.goals(n, a, tau), gap.clearance(n, a, tau)))
    if values:
        goal, other_goal, clearance = sympy.together(goal), sympy.together(other_goal), sympy.expand(clearance)
    outside = clearance > 0
    corner: Parts = [_ALONE + EQUALS + shown(at(1 / n)), ", and bounds the other chances."]
    if outside == sympy.false:
        yield Paragraph(["This is the corner of the gap. The reduction, a theorem of the manual, gives ", *corner])
        return
    yield Paragraph(["This is the gap, where the reduction, a theorem of the manual, gives more. Let"])
    yield from (_is(d, goal), _is(d_prime, other_goal))
    first, *rest = (shown(term) for term in map(at, SURVIVOR) if not _is_empty(term))
    yield sum((Math(" + ", " + ") + term for term in rest), shown(q) + EQUALS + first)
    race: Parts = [shown(Q(k, d)), " is the chance that the race with the coupling ", shown(at(gap.coupling(a, tau)))]
    bounds = shown(sympy.S.Zero) + AT_MOST + shown(q) + AT_MOST + shown(at(MOST_SURVIVING))
    yield Paragraph(["where ", *race, " reaches ", shown(d), " by its stage ", shown(k), ". So ", bounds, "."])
    if goal.is_number:
        alone = at(1 / n) if goal <= 0 else sympy.S.Zero
    else:
        alone = p
        yield Paragraph(["Let ", _is(p, at(1 / n)), " if ", shown(d <= 0), ", and otherwise ", _is(p, 0), "."])
    yield Paragraph(["Then"] if outside == sympy.true else ["If ", shown(outside), ", then"])
    law = {sympy.S.One: alone, at(n - 1): q, at(n): 1 - alone - q}
    yield ByCases(INFECTED, [(shown(chance), _is(m, size)) for size, chance in law.items() if chance != 0])
    spared = alone * at(n - 1) + q  # The mean number who stay healthy.
    moments = {"mean": at(n) - spared, "variance": alone * at(n - 1) ** 2 + q - spared**2}
    if of in moments:
        yield Paragraph([f"So the {of} is ", shown(moments[of]), "."])
    if outside != sympy.true:
        yield Paragraph(["In the rest of the gap, which is called the corner, it gives ", *corner])


def _is(letter: sympy.Symbol, value: sympy.Expr | int) -> Math:
    return shown(letter) + EQUALS + shown(sympy.S(value))


def _is_empty(term: sympy.Expr) -> bool:
    """Whether it is a sum whose range is plainly empty."""
    return isinstance(term, sympy.Sum) and all((last < first) == sympy.true for _, first, last in term.limits)
