"""The grammar and the arithmetic of users' formulas."""

import contextlib
import math
import re
from fractions import Fraction as F

import mpmath
import pytest
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from exactepi import Claim, Enclosure, InputError
from exactepi.theory.exactness import rational, true_at, value_at
from exactepi.theory.language import evaluation, reals
from exactepi.theory.language.grammar import parse
from exactepi.theory.language.symbolic import from_sympy, to_sympy
from exactepi.values.quantities import span

FEW = settings(max_examples=settings().max_examples // 2)
POINT = {"n": F(5), "a": F(-2, 3), "tau": F(1, 4), "x": Enclosure(F(-1), F(2))}
SYMBOLS = {sympy.Symbol(name): rational(POINT[name]) for name in "na"}


SCOPE = evaluation.Scope(lambda name: reals.real(POINT[name]))


def value(text):
    return reals.quantity(evaluation.value(parse(text, POINT), SCOPE))


def holds(text):
    return evaluation.holds(parse(text, POINT, condition=True), SCOPE)


def python(text):
    """Python's own reading, which has the same precedence. These texts are ours, so they may be run."""
    source = re.sub(r"[\d.]+", r"F('\g<0>')", text).replace("^", "**").replace(" = ", " == ")
    return eval(source, {"F": F, "floor": lambda x: F(math.floor(x)), "ceil": lambda x: F(math.ceil(x)), **POINT})


def written(leaves, *shapes):
    def grown(parts):
        return st.builds(str.format, st.sampled_from(shapes), parts, parts)

    return st.recursive(st.sampled_from(leaves), grown, max_leaves=6)


SHAPES = ("{} + {}", "{} - {}", "{} * {}", "{} / {}", "({}) * -{}", "-({})^2", "({})^-1", "min({}, {})", "max({}, {})")
FORMULAS = written(["n", "a", "2", "0.35", "7", "n^2"], *SHAPES, "floor({})", "ceil({})")
COMPARISONS = [f"{x} {sign} {y}" for sign in ("<", "<=", "=", "!=", ">=", ">") for x, y in ("na", "an", "n5")]
CONDITIONS = written([*COMPARISONS, "a < 0 < n", "a < n < 1"], "{} and {}", "{} or {}", "not {}", "not ({}) or {}")


@FEW
@given(FORMULAS)
def test_a_formula_means_what_it_does_in_python_and_in_sympy(text):
    try:
        wanted = python(text)
    except ZeroDivisionError:
        with pytest.raises(InputError, match="divides by zero"):
            value(text)
        return
    expression = to_sympy(parse(text, POINT))
    assert value(text) == value(from_sympy(expression)) == wanted
    assert expression.xreplace(SYMBOLS) == value_at(expression, SYMBOLS) == wanted


@FEW
@given(CONDITIONS)
def test_so_does_a_condition(text):
    condition = to_sympy(parse(text, POINT, condition=True))
    assert holds(text) is holds(from_sympy(condition)) is true_at(condition, SYMBOLS) is python(text)


WORDS = [*"()^*/+-,<=.'_[]:\\\0é", "n", "9", "0", "1e999", "1e99999", "not", "and", "P", "exp", "log", "factorial", " "]


@given(
    st.lists(st.sampled_from(WORDS), max_size=12).map("".join)
    | st.binary(max_size=20).map(lambda b: b.decode("latin-1"))
)
def test_any_text_is_read_or_refused_in_one_short_line(text):
    try:
        claim = Claim(claim=f"{text} < n")
    except InputError as error:
        assert str(error).isprintable()
        assert len(str(error)) < 400
    else:
        assert claim.claim == f"{text} < n"


@FEW
@given(written(["2", "n", "1/3", "sqrt(3)"], *SHAPES, "sqrt({})", "log({})", "exp(1/({}))", "n^(1/({}))"))
def test_bounds_hold_the_value_that_mpmath_finds(text):
    found = None
    with contextlib.suppress(InputError, reals.Undecided):
        found = span(value(text))
    assume(found)
    names = {"f": mpmath.mpf, "n": mpmath.mpf(5), **{name: getattr(mpmath, name) for name in ("sqrt", "log", "exp")}}
    with mpmath.workdps(120):
        wanted = eval(re.sub(r"\d+", r"f(\g<0>)", text).replace("^", "**"), names)
        lower, upper = (mpmath.mpf(end.numerator) / end.denominator for end in found)
        scale = max(1, abs(wanted))
        assert lower - scale / 10**50 <= wanted.real <= upper + scale / 10**50
        assert upper - lower < scale / 10**25


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("2^3^2", 512),
        ("2**-1 × 1e1 − .5", F(9, 2)),
        ("0.1 + 0.2 - 0.3", 0),
        ("floor(log(8)/log(2))", 3),
        ("ceil(log(1000)/log(10))", 3),
        ("log(36/25)/log(6/n)", 2),
        ("floor(sqrt(10^60 - 1))", 10**30 - 1),
        ("sqrt(10^600/49)", F(10**300, 7)),
        ("sqrt(n)^2", 5),
        ("(1 + sqrt(n))^2 - 2*sqrt(n)", 6),
        ("8^(-2/3) + 0^(1/2) + 1^sqrt(2) + 0^0", F(9, 4)),
        ("(-1)^(10^50) - (-1)^(10^50 + 1)", 2),
        ("log(1) + exp(0) + exp(n) - exp(n)", 1),
        ("floor(exp(n)) + ceil(-log(n))", 147),
        ("min(sqrt(2), 1.4) + max(sqrt(2), 1.5, 1)", F(29, 10)),
        ("min(sqrt(2), 2)^2", 2),
        ("factorial(n) + factorial(0)", 121),
        ("binomial(n, 2) + binomial(n, 6) + binomial(n, -1) + binomial(0, 0)", 11),
        ("binomial(10^50, 10^50 - 1)", 10**50),
        ("sum(k^2, k = 1..n) + sum(1/k, k = 1..0)", 55),
        ("Σ(n − k, k = 2..3) · C(n, 2)", 50),
        ("⌈n/2⌉ + ⌊−τ⌋ + n² + 2⁻¹ + Min(n, ceiling(a))", F(55, 2)),
        ("3aτ² + a²τ", F(-1, 72)),
        ("E - exp(1)", 0),
        ("x^2", Enclosure(F(0), F(4))),
        ("sqrt((x + 1)^2)", Enclosure(F(0), F(3))),
        ("0 * x", 0),
        ("x * -3", Enclosure(F(-6), F(3))),
        ("1 / (x + 2)", Enclosure(F(1, 4), F(1))),
        ("min(x, 1)", Enclosure(F(-1), F(1))),
        ("floor(x / 4)", Enclosure(F(-1), F(0))),
    ],
)
def test_exact_values(text, wanted):
    assert value(text) == wanted


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("sqrt(2) < 1.4142135623730950488016887242096980786", True),
        ("sqrt(2) = 1.4142135623730950488016887242096980785", False),
        ("exp(1e-100) > 1", True),
        ("x <= 2 and x >= -1", True),
        ("x < 2", None),
        ("a < 0, τ ≤ 1 and n ≠ 5", False),
        ("a > 0, τ > 0 and n = 5, or τ = 1/4", True),
        ("x != 0 or n = 5", True),
        ("x = 0 and n = 4", False),
        ("x = 0 and n = 5", None),
        ("not x = 0", None),
        ("n = 5 or 1/(n - 5) > 0", True),
        ("x > 0 or 1/(n - 5) > 0", None),
    ],
)
def test_a_condition_is_proved_or_left_open(text, wanted):
    assert holds(text) is wanted


@pytest.mark.parametrize("text", ["1/x", "log(x)", "factorial(x)", "factorial(floor(x + 1))"])
def test_bounds_too_wide_for_a_function_decide_nothing(text):
    with pytest.raises(reals.Undecided):
        value(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2n", "at character 2 of '2n', an operator such as * is expected"),
        ("1/2a", "at character 4 of '1/2a', an operator"),
        ("n^2a", "at character 4 of 'n^2a', an operator"),
        ("n²^2", "an operator"),
        ("⌈n⌋", "an operator or ⌉ is expected"),
        ("(n < 1, a < 1 or a > 2)", "a comma beside or"),
        ("sum(k)", "a sum is written like"),
        ("sum(n, n = 1..2)", "another index"),
        ("sum(sum(j, j = 1..k), k = 1..n)", "the term of another"),
        ("sum(1, k = 1..k)", "'k' is unknown"),
        ("sum(k, k = 0..10^5)", "100,000 terms"),
        ("1 +", "at the end of '1 +'"),
        ("(1", ") is expected"),
        ("n + flor(n)", "character 5 of 'n + flor(n)', the name 'flor' is unknown; did you mean floor?"),
        ("__import__('os')", "'__import__' is unknown"),
        ("n.real", "character 2"),
        ("P(1)", "'P' is unknown"),
        ("sqrt 2", "brackets"),
        ("log(2, 3)", "one argument, not 2"),
        ("min(2)", "two arguments or more"),
        ("1 + (n < 2)", "'n < 2' is no number"),
        ("n < 2", "is no number"),
        ("(" * 31 + "1" + ")" * 31, "nesting"),
        ("-" * 500 + "1", "nesting"),
        ("2^" * 500 + "1", "nesting"),
        ("1+" * 1000 + "1", "2,000 characters"),
        ("1e99999", "digits"),
        ("9^9^9", "'9^9^9' needs more than 100,000 digits"),
        ("n^n^n^n", "digits"),
        ("(1 + 1e-99)^(10^99)", "digits"),
        ("10^60000 * 10^60000", "digits"),
        ("sqrt(2)^(10^9)", "digits"),
        ("log(3)^(10^99)", "too large an exponent"),
        ("exp(exp(exp(n)))", "digits"),
        ("factorial(factorial(20))", "digits"),
        ("binomial(10^20, 10^10)", "digits"),
        ("1/(n - 5)", "'1/(n - 5)' divides by zero"),
        ("1/(sqrt(n)^2 - n)", "divides by zero"),
        ("0^-1", "divides by zero"),
        ("log(0)", "not positive"),
        ("sqrt(a)", "not positive"),
        ("factorial(-1)", "negative"),
        ("binomial(-1, 1)", "negative"),
        ("factorial(n/2)", "needs a whole number, not 5/2"),
    ],
)
def test_what_is_refused(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        value(text)


def test_a_tree_knows_the_names_that_it_needs():
    assert parse("P(n - 1) * floor(a) + 2", ["n", "a", "x", "P"]).names == {"P", "n", "a"}
    assert parse("sum(m * P(m..n), m = 1..2)", ["n", "m", "P"]).names == {"P", "n"}


@pytest.mark.parametrize(
    ("printed", "name"),
    [
        ("α\N{COMBINING TILDE}", "alpha_tilde"),
        ("\N{GREEK SMALL LETTER ALPHA WITH MACRON}", "alpha_bar"),
        ("α\N{COMBINING CIRCUMFLEX ACCENT}₁", "alpha_hat_1"),
        ("alphahat1", "alpha_hat_1"),
        ("alpha_hat1", "alpha_hat_1"),
        ("η₁", "eta_1"),
        ("eta_c", "eta_corrected"),
        ("\N{MATHEMATICAL ITALIC SMALL TAU}", "tau"),
        ("a₁", "a1"),
        ("c_0", "c0"),
        ("R₀", "r0"),
    ],
)
def test_a_name_may_be_written_as_it_is_printed(printed, name):
    assert parse(printed, [name]).names == {name}


def test_long_and_deep_formulas_within_the_limits_are_read():
    assert value("1+" * 999 + "1") == 1000
    assert value("floor(" * 29 + "(n)" + ")" * 29) == 5


@pytest.mark.parametrize("text", ["(9*n)^(9^9)", "((9*n)^999)^999", "(n - n + 9)^(9^9)", "1/(n - n)"])
def test_sympy_is_given_nothing_that_it_would_choke_on(text):
    with pytest.raises(InputError):
        Claim(claim=f"{text} > 1").to_sympy()


def test_sympy_is_not_let_simplify_nested_minima():
    claim = Claim(claim="min(1, max(1/2, a), max(n, min(1/4, tau))) = 1").to_sympy().claim
    assert not claim.xreplace({sympy.Symbol(name): sympy.Integer(x) for name, x in {"a": 0, "n": 4, "tau": 1}.items()})
