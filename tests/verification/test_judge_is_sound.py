"""`derive` never proves a claim that is false, or has no value, at a point that enumeration has judged."""

import contextlib
import functools
import itertools
import math
import random
from fractions import Fraction as F

import pytest
import sympy
from hypothesis import settings

import exactepi
from enumeration.budget import Budget, OutOfBudget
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
from exactepi.verification.every_n.derived_verdicts import claim_trial
from exactepi.verification.process.user_claims import measure_by

EXAMPLES = settings().max_examples
SEED = 0 if settings().derandomize else random.randrange(10**9)
SOLVER = Solver()
# A claim that takes more is passed over. Both are counts, so the same ones are on every machine.
EFFORT, POLLS = 20_000, 5 * EXAMPLES + 200
HURRIED = Solver(effort=EFFORT)

# Each regime with points in it. In the gap, they take P(n − 1) to both ends of what the reduction allows.
REGIMES = {
    "a = 0": [(2, 0, "1/2"), (3, 0, 1), (4, 0, "1/4"), (6, 0, "3/10")],
    "a = 1": [(2, 1, "1/2"), (3, 1, "1/2"), (5, 1, "1/10")],
    "0 < a <= tau and a < 1 and tau >= 1/(n-1)": [(3, "1/4", "1/2"), (7, "1/10", "1/4")],
    "1/(n-1) <= tau < a < 1": [(5, "7/20", "51/200"), (3, "2/3", "3/5"), (9, "3/10", "1/6"), (4, "1/2", "1/3")],
    "tau <= a/(n-1)": [(2, "1/2", "1/2"), (4, "3/4", "1/4"), (6, "1/2", "1/20")],
    "0 < a/(n-1) < tau < 1/(n-1)": [
        *((3, "1/2", tau) for tau in ("13/50", "8/25", "1/3", "9/20")),
        (3, "1/4", "1/4"),
        (3, "1/4", "2/5"),
        (4, "1/2", "8/25"),
        (4, "1/2", "6/25"),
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


@functools.cache
def derived():
    """The regimes are kept for every later test, so they must not come from the hurried solver."""
    return [sizes(SOLVER, Start(), part) for part in parts(SOLVER, Start())]


def is_proved(claim):
    """Whether the judge proves a claim in a short time."""
    derived()
    polls = itertools.count()

    def poll():
        if next(polls) > POLLS:
            raise OutOfBudget("too slow for a test")
        return math.inf

    HURRIED.poll = poll
    with contextlib.suppress(OutOfBudget):
        return all(finding.is_proved for finding in claim_trial(HURRIED, Start(), claim, {}).findings())
    return False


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


@pytest.mark.parametrize(("a1", "applies"), [(F(1, 2), True), (F(3, 5), False)])
def test_the_reduction_is_used_only_if_agent_1_starts_like_the_others(a1, applies):
    facts = Start(own_start=True).facts(SOLVER, fixing({"n": 3, "a": F(1, 2), "tau": F(1, 3), "a1": a1}))
    assert symbolic_laws.is_in_the_gap(facts, own_start=True) == applies


def test_the_bounds_of_the_reduction_are_the_sums_of_its_weights():
    for n in range(3, 12):
        sums = [F(sum(weights), divisor) for weights, divisor in ((w[1:], d) for w, d in gap.weights(n))]
        bounds = symbolic_laws.ALL_WEIGHTS, symbolic_laws.MOST_ESCAPE
        assert [bound.value_at({"n": F(n)}) for bound in bounds] == sums


LEAVES = ["n", "a", "tau", "1", "2", "1/2", "1/4", "(n - 2)", "(n - 3)", "(1 - a)", "alpha", "alpha_tilde", "alpha_bar"]
LEAVES += ["P(1)", "P(2)", "P(n)", "P(n - 1)", "P(2..n)", "P(alpha)", "P(1..floor(n/2))", "mean", "variance"]
SHAPES = [
    *("({0} + {1})", "({0} - {1})", "{0}*{1}", "({0})/({1})", "({0})/({0})", "0*{0}", "-({0})", "({0})^2", "({0})^0"),
    *("min({0}, {1})", "max({0}, {1})", "min({0}, max({1}, 1/2), 1)", "floor({0})", "ceil({0})", "floor(-({0}))"),
    *("sqrt({0})", "sqrt({0})^2", "log({0})", "exp(min(2, {0}))", "binomial(n, 2)*{0}"),
]
# Each is there for one step of the judge, which a random formula would seldom reach.
CHOSEN = [
    ("floor(-1/tau) + ceil(1/tau) + ceil(2 - 1/tau)", (6, 0, F(3, 10))),
    ("sum(k^2 + a, k = 2..n) + sum(1, k = n..1)", (5, 1, F(1, 10))),
    ("sum(floor(k/2), k = 1..n)", (5, 1, F(1, 10))),
    ("sum(k/k, k = 0..n)", (5, 1, F(1, 10))),
    ("(n - 2)/(n - 2)", (2, 0, F(1, 2))),
    ("sqrt(a - 1)^2", (2, 0, F(1, 2))),
    ("0*log(a)", (2, 0, F(1, 2))),
    ("0*factorial(n - 3)", (2, 0, F(1, 2))),
    ("0*binomial(n - 3, 2)", (2, 0, F(1, 2))),
    ("0*a^(-n)", (2, 0, F(1, 2))),
    ("log(n)", (3, 0, F(1))),
    ("P(2..3) + variance", (6, 0, F(3, 10))),
    ("mean", (6, 0, F(3, 10))),
    ("P(n)*alpha_bar*tau", (5, F(7, 20), F(51, 200))),
]


def formula(rng, depth):
    if depth == 0:
        return rng.choice(LEAVES)
    return rng.choice(SHAPES).format(formula(rng, depth - 1), formula(rng, rng.randrange(depth)))


def condition(rng, depth):
    if depth == 0:
        return f"{formula(rng, rng.randrange(3))} {rng.choice(['<', '<=', '=', '!=', '>='])} {formula(rng, 1)}"
    shape = rng.choice(["{} or {}", "{} or {}", "({}) and ({})", "not ({}) or {}"])
    return shape.format(condition(rng, depth - 1), condition(rng, 0))


def random_claims(seed, write):
    """Yield without end the claims that `write` makes, but for those that are refused as soon as they are read."""
    rng = random.Random(seed)
    while True:
        with contextlib.suppress(InputError):
            yield write(rng)


def wrong_at(text, point, when):
    """A claim that a formula is not what it is at this point, or if it has no value there, that it equals itself."""
    try:
        rows = at_point(Claim(claim=f"{text} != 0"), point).values
    except InputError:
        return Claim(when=when, claim=f"{text} = {text}")
    return Claim(when=when, claim=outside(text, rows[0].enumerated) if rows else "n < 0")


@pytest.mark.parametrize(("text", "point"), CHOSEN, ids=[text for text, _ in CHOSEN])
def test_no_step_of_the_judge_proves_what_is_wrong_at_one_point(text, point):
    assert not is_proved(wrong_at(text, point, pinned(point)))


@pytest.mark.parametrize("claim", ["mean >= 2", "mean < 2"])
def test_the_order_of_the_thresholds_does_not_prove_what_turns_on_their_values(claim):
    assert not is_proved(Claim(when="a = 0", claim=claim))


def test_no_random_claim_is_proved_that_was_made_to_be_wrong_at_one_point():
    """A random claim is seldom on the edge of being true, so each of these is put there."""

    def write(rng):
        when, point = rng.choice(POINTS)
        hypotheses = rng.choice([pinned(point), f"n = {point[0]} and {when}"])
        return wrong_at(formula(rng, rng.choice((1, 2))), point, hypotheses)

    for claim in itertools.islice(random_claims(SEED, write), EXAMPLES // 6):
        assert not is_proved(claim), claim


def random_claim(rng):
    return Claim(when=rng.choice(list(REGIMES)), claim=condition(rng, rng.randrange(2)))


def test_a_random_claim_that_is_proved_has_a_value_and_is_true_at_points():
    proved = list(filter(is_proved, itertools.islice(random_claims(SEED, random_claim), EXAMPLES // 6)))
    assert proved
    for claim in proved:
        checks = [at_point(claim, point) for _, point in POINTS]
        assert "fails" not in {check.verdict for check in checks if check}, claim


@pytest.mark.thorough
def test_a_random_claim_that_is_refuted_fails_just_where_it_is_said_to():
    for claim in itertools.islice(random_claims(SEED, random_claim), EXAMPLES // 30):
        try:
            result = exactepi.derive(claims=claim)
        except InputError:
            continue
        for point in (result.counterexamples or {}).values():
            assert (
                exactepi.verify(exactepi.Process(**point), claims=claim, tolerance="1e-4").verdicts["claim"] == "fails"
            )
        for wrong_when in (result.wrong_when or {}).values():
            said = Claim(when=claim.when, claim="n > 0" if wrong_when.expression == sympy.true else wrong_when.text)
            for _, point in POINTS:
                if (check := at_point(claim, point)) and check.verdict != "undecided":
                    assert (check.verdict == "fails") == (at_point(said, point).verdict == "holds"), (claim, point)
