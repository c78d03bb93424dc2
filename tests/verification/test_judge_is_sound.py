"""`derive` never proves a claim that is false, or has no value, at a point that enumeration has judged."""

import functools
import math
import random
from fractions import Fraction as F

import pytest
import sympy
from hypothesis import settings

import exactepi
from enumeration.budget import Budget
from exactepi import Claim, InputError
from exactepi.derivation.cases import case_at
from exactepi.derivation.inequalities import at_most
from exactepi.derivation.points import fixing
from exactepi.derivation.ratios import ratio
from exactepi.derivation.regimes import Start, parts, sizes
from exactepi.derivation.solver import Solver
from exactepi.theory import gap
from exactepi.values.laws import chance_within
from exactepi.values.quantities import span
from exactepi.verification.conjectures import Meanings, check_conjecture
from exactepi.verification.every_n import symbolic_laws
from exactepi.verification.every_n.derived_verdicts import claim_trial, on_claim
from exactepi.verification.process.user_claims import measure_by

EXAMPLES = settings().max_examples
SOLVER = Solver()

# Each regime with points in it. In the gap, they take P(n − 1) to both ends of what the reduction allows.
REGIMES = {
    "a = 0": [(2, 0, "1/2"), (3, 0, 1), (4, 0, "1/4"), (6, 0, "3/10")],
    "a = 1": [(2, 1, "1/2"), (3, 1, "1/2"), (5, 1, "1/10")],
    "0 < a <= tau and a < 1 and tau >= 1/(n-1)": [(3, "1/4", "1/2"), (7, "1/10", "1/4")],
    "1/(n-1) <= tau < a < 1": [(5, "7/20", "51/200"), (3, "2/3", "3/5"), (9, "3/10", "1/6"), (4, "1/2", "1/3")],
    "tau <= a/(n-1)": [(2, "1/2", "1/2"), (4, "3/4", "1/4"), (6, "1/2", "1/20")],
    "0 < a/(n-1) < tau < 1/(n-1)": [
        *((3, "1/2", tau) for tau in ("13/50", "3/10", "1/3", "3/8", "9/20")),
        (3, "1/4", "1/4"),
        (3, "1/4", "2/5"),
        (4, "1/2", "8/25"),
        (4, "1/2", "9/50"),
        (4, "1/5", "3/10"),
        (5, "1/2", "1/5"),
        (5, "1/10", "6/25"),
    ],
}
POINTS = [(when, (n, F(a), F(tau))) for when, points in REGIMES.items() for n, a, tau in points]


@functools.cache
def enumerated(n, a, tau):
    return exactepi.Process(n=n, a=a, tau=tau).limit(method="enumeration", tolerance="1e-3").law


def at_point(claim, point):
    """What `verify` makes of a claim, from enumeration alone: a check, or None if it does not apply."""
    values = dict(zip(("n", "a", "tau"), point, strict=True))
    meanings = Meanings(point[0], values.get, measure_by(lambda: enumerated(*point)), F(0), Budget())
    outcome = check_conjecture(claim, meanings)
    return None if isinstance(outcome, str) else outcome


def is_proved(claim):
    return all(finding.is_proved for finding in claim_trial(SOLVER, Start(), claim, {}).findings())


def pinned(point):
    return "n = {} and a = {} and tau = {}".format(*point)


def rough(value):
    """The ends of a value, rounded outward if they are long, since the solver is slow with long numbers."""
    lower, upper = span(value)
    return (
        (lower, upper) if lower == upper else (F(math.floor(lower * 10**6), 10**6), F(math.ceil(upper * 10**6), 10**6))
    )


def outside(formula, value):
    return "{0} < {1} or {0} > {2}".format(formula, *rough(value))


@pytest.mark.parametrize("point", [point for _, point in POINTS], ids=pinned)
def test_nothing_that_is_assumed_of_a_law_excludes_the_true_one(point):
    size, true = point[0], enumerated(*point)
    given = fixing(dict(zip(("n", "a", "tau"), point, strict=True)))
    (part,) = parts(SOLVER, Start(), given)
    regime = sizes(SOLVER, Start(), part)
    there = regime.facts(SOLVER).given(*given)
    pieces = case_at(there, regime.cases).law
    if pieces is None:
        assert symbolic_laws.is_in_the_gap(there, own_start=False)
        views = [symbolic_laws.OpenLaw, symbolic_laws.reduced_law]
    else:
        views = [
            functools.partial(view, pieces=pieces) for view in (symbolic_laws.LawInOutline, symbolic_laws.LawInPieces)
        ]
    for view in views:
        facts = there.given()
        law = view(facts)
        values = [(law.moment(1), true.mean), (law.moment(2) - law.moment(1) ** 2, true.variance)]
        for first, last in (2, size - 1), (size, size), (0, 1), (2, 2), (size, 1), (size, size + 2):
            values.append((law.chance(ratio(first), ratio(last + 1)), chance_within(true, first, last)))
        for value, wanted in values:
            lower, upper = rough(wanted)
            facts.learn(at_most(0, (value - lower).numerator), at_most(0, (upper - value).numerator))
        assert not any(each.truth is False for each in facts.rounded_off)
        assert not facts.is_empty()


def test_the_bounds_of_the_reduction_are_the_sums_of_its_weights():
    for n in range(3, 12):
        sums = [F(sum(weights), divisor) for weights, divisor in ((w[1:], d) for w, d in gap.weights(n))]
        bounds = symbolic_laws.ALL_WEIGHTS, symbolic_laws.MOST_ESCAPE
        assert [bound.value_at({"n": F(n)}) for bound in bounds] == sums


LEAVES = ["n", "a", "tau", "1", "2", "1/2", "1/4", "(n - 2)", "(n - 3)", "(1 - a)", "alpha", "alpha_tilde", "alpha_bar"]
MEASURES = ["P(1)", "P(2)", "P(n)", "P(n - 1)", "P(2..n)", "P(alpha)", "P(1..floor(n/2))", "mean"]
SHAPES = [
    "({0} + {1})",
    "({0} - {1})",
    "{0}*{1}",
    "({0})/({1})",
    "({0})/({0})",
    "0*{0}",
    "-({0})",
    "({0})^2",
    "({0})^0",
]
SHAPES += ["min({0}, {1})", "max({0}, {1})", "min({0}, max({1}, 1/2), 1)", "floor({0})", "ceil({0})", "floor(-({0}))"]
SHAPES += ["sqrt({0})", "sqrt({0})^2", "log({0})", "exp(min(2, {0}))", "sum(k*{0}, k = 2..n)", "binomial(n, 2)*{0}"]


def formula(rng, depth):
    if depth == 0:
        return rng.choice(LEAVES + MEASURES)
    shape = rng.choice(SHAPES)
    inner = 0 if shape.startswith("sum") else depth - 1
    return shape.format(formula(rng, inner), formula(rng, rng.randrange(depth)))


@pytest.mark.parametrize("seed", range(EXAMPLES // 10))
def test_no_claim_is_proved_that_was_made_to_be_wrong_at_one_point(seed):
    """A random claim is seldom on the edge of being true, so each of these is put there."""
    rng = random.Random(seed)
    for _ in range(10):
        (when, point), text = rng.choice(POINTS), formula(rng, rng.choice((1, 2)))
        try:
            (row,) = at_point(Claim(claim=f"{text} != 0"), point).values
            wrong = outside(text, row.enumerated)
        except InputError:
            wrong = f"{text} = {text}"
        except ValueError:  # The bounds were too wide to give it a value.
            continue
        try:
            claim = Claim(when=rng.choice([pinned(point), f"n = {point[0]} and {when}"]), claim=wrong)
        except InputError:
            continue
        assert not is_proved(claim), claim


def condition(rng, depth):
    if depth == 0:
        return f"{formula(rng, rng.randrange(3))} {rng.choice(['<', '<=', '=', '!=', '>='])} {formula(rng, 1)}"
    shape = rng.choice(["{} or {}", "{} or {}", "({}) and ({})", "not ({}) or {}"])
    return shape.format(condition(rng, depth - 1), condition(rng, 0))


@pytest.mark.parametrize("seed", range(EXAMPLES // 6))
def test_what_is_said_of_a_random_claim_for_every_n_is_so_at_points(seed):
    rng = random.Random(seed)
    when = rng.choice(list(REGIMES))
    try:
        claim = Claim(when=when, claim=condition(rng, rng.randrange(2)))
        if not is_proved(claim) and EXAMPLES < 100:  # Searching for a counterexample is slow.
            return
        verdict = on_claim(SOLVER, Start(), claim, {})
    except InputError:
        return
    if verdict.counterexample:
        process = exactepi.Process(**verdict.counterexample)
        assert exactepi.verify(process, claims=claim, tolerance="1e-4").verdicts == {"claim": "fails"}
    if verdict.check.verdict == "holds" or verdict.wrong_when:
        for _, point in POINTS:
            if (check := at_point(claim, point)) and check.verdict != "undecided":
                assert (check.verdict == "fails") == is_said_wrong(verdict, point), (claim, point)


def is_said_wrong(verdict, point):
    if verdict.wrong_when is None or verdict.wrong_when.expression == sympy.true:
        return verdict.wrong_when is not None
    return at_point(Claim(claim=verdict.wrong_when.text), point).verdict == "holds"
