"""Enclosures compute soundly, and no printed end lies inside its interval."""

import operator
import random
import re
import warnings
from fractions import Fraction as F

import mpmath
import pytest
import sympy

import exactepi
from exactepi import Algebraic, Enclosure, Estimate, InputError, Process
from exactepi.output import latex
from exactepi.output.frames import data_frame
from exactepi.output.render import render
from exactepi.output.tables import Table
from exactepi.theory.exactness import enclose
from exactepi.values.errors import UndecidedError
from exactepi.values.numbers import exact
from exactepi.values.quantities import between, span

box = Enclosure(F(1, 3), F(2, 5))


def enclosures(count):
    """Each with its ends and one point inside."""
    draw = random.Random(1)
    for _ in range(count):
        points = sorted(F(draw.randint(-(10**20), 10**20), draw.randint(1, 10**21)) for _ in range(3))
        yield Enclosure(points[0], points[2]), points


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv])
def test_arithmetic_holds_every_true_value_and_little_else(operation):
    cases = list(enclosures(40))
    for (first, xs), (second, ys) in zip(cases, reversed(cases), strict=True):
        if operation is operator.truediv and 0 in second:
            with pytest.raises(ZeroDivisionError):
                operation(first, second)
            continue
        found, values = operation(first, second), [operation(x, y) for x in xs for y in ys]
        assert all(value in found for value in values)
        assert found.width <= (max(values) - min(values)) * (1 + F(1, 10**5))
        assert operation(xs[1], ys[1]) in operation(xs[1], second)
        assert operation(xs[1], 3) in operation(first, 3)


def test_powers_and_signs():
    for x, points in enclosures(20):
        for point in points:
            assert -point in -x
            assert abs(point) in abs(x)
            assert point**2 in x**2
            assert point**3 in x**3
            assert 0 in x or point**-2 in x**-2
            assert abs(point) in (abs(x) ** 0.5) ** 2
    assert Enclosure(F(-1), F(2)) ** 2 == Enclosure(F(0), F(4)) == Enclosure(F(0), F(16)) ** F(1, 2)
    assert box * 0 == 0
    assert box**0 == 1
    assert sum([box, box]) == 2 * box
    assert box + 0.1 == Enclosure(F(13, 30), F(1, 2))
    with pytest.raises(InputError, match="may be negative"):
        (-box) ** 0.5
    with pytest.raises(TypeError):
        box + Estimate(1, 0, 2)


def test_comparisons_are_decided_or_raise():
    assert box < 0.5
    assert box <= F(2, 5)
    assert box >= F(1, 3)
    assert not box > F(2, 5)
    assert F(1, 4) < box < box + 1
    for relation, other in (operator.lt, F(2, 5)), (operator.gt, F(1, 3)), (operator.ge, 0.35), (operator.le, box):
        with pytest.raises(UndecidedError, match="either answer"):
            relation(box, other)
    assert {box: 1}[Enclosure(F(1, 3), F(2, 5))]
    assert box != F(3, 8)
    assert box in box
    assert box not in box / 2


def test_format_specs_round_outward():
    assert [f"{box:.3f}", f"{-box:.1e}", f"{box:.0%}", f"{box:*^14.1f}", f"{box}"] == [
        "[0.333, 0.400]",
        "[-4.0e-01, -3.3e-01]",
        "[33%, 40%]",
        "**[0.3, 0.4]**",
        "[0.3333, 0.4] (proved)",
    ]
    assert f"{Enclosure(F(0), F(1, 10**400)):.2f}" == "[0.00, 0.01]"
    assert f"{Estimate(0.15, 0.1, 0.2001):.2f}" == "0.15 (95% CI 0.10 to 0.21)"
    with pytest.raises(InputError, match="'d'"):
        f"{box:d}"


@pytest.mark.parametrize("digits", [None, 1, 3, 40])
def test_printed_ends_round_outward_in_every_format(digits):
    lower, upper = F("0.12345678999999999999999"), F("0.12345679000000000000001")
    for value in Enclosure(lower, upper), Enclosure(F(2, 3), F(7, 9) - F(1, 3) + 1), Estimate(0.5, 0.11119, 0.88881):
        table, (least, most) = Table("", ["p"], [[value]]), map(F, map(str, (value.lower, value.upper)))
        for text in render("", [table], "text", digits), render("", [table], "markdown", digits):
            *_, low, high = map(F, re.findall(r"\d[\d.]*", text))
            assert low <= least
            assert most <= high
        *_, low, high = map(F, re.findall(r"\d[\d.]*", latex.cell(value, digits)))
        assert low <= least
        assert most <= high
        row = dict(zip(*(line.split(",") for line in render("", [table], "csv").split()), strict=True))
        assert F(row["p_lower"]) <= least
        assert most <= F(row["p_upper"])
        frame = data_frame(table)
        assert float(frame.p_lower[0]) <= value.lower
        assert value.upper <= float(frame.p_upper[0])


def test_digits_show_no_more_than_is_known():
    assert box.ends(500) == ("0.3333", "0.4")
    assert box.ends(2) == ("0.33", "0.4")
    narrow = between(F(1, 3), F(1, 3) + F(1, 7 * 10**40))
    assert narrow.width < F(1, 10**40)
    assert narrow.ends(500)[0] == "0." + "3" * 42
    text = Process(n=3, a=0, tau="1/4").limit().render(digits=60)
    assert f"0.{'3' * 60}\n" in text
    with pytest.raises(InputError, match="digits must be a whole number from 1 to 1,000, not '0'"):
        Process(n=3, a=0, tau="1/4").limit().render(digits="0")


def test_mpmath_gets_every_digit_and_keeps_its_precision():
    before = mpmath.mp.prec, mpmath.iv.prec
    narrow = Enclosure(F(1, 3), F(1, 3) + F(1, 10**60))
    lower, upper = ends_of(narrow.to_mpmath())
    assert narrow in Enclosure(lower, upper)
    assert upper - lower < 2 * narrow.width
    root = Algebraic((1, 0, 0, -2), F(1), F(2))
    mantissa, exponent = root.to_mpmath(300).man_exp
    assert abs((int(mantissa) * F(2) ** exponent) ** 3 - 2) < F(1, 10**300)
    assert str(root) == "1.259921050… (degree 3)"
    assert float(root) == 2 ** (1 / 3)
    assert (mpmath.mp.prec, mpmath.iv.prec) == before


def ends_of(interval):
    return [F(*map(int, mpmath.libmp.to_rational(end))) for end in interval._mpi_]


def test_arbs_enclosures_hold_mpmaths_much_narrower_intervals():
    iv, draw = mpmath.ctx_iv.MPIntervalContext(), random.Random(2)
    iv.prec = 1500

    def agree(found, expected):
        (lower, upper), (least, most) = span(found), ends_of(expected)
        assert lower <= least
        assert most <= upper
        assert upper - lower <= abs(upper) / 10**8

    for _ in range(15):
        p, q = draw.randint(1, 10**6), 10**6 + draw.randint(1, 10 ** draw.randint(1, 30))
        x, y = sympy.Rational(p, q), iv.mpf(p) / q
        agree(enclose(sympy.log(x) / (sympy.exp(x) - 1)), iv.log(y) / (iv.exp(y) - 1))
        agree(enclose(sympy.exp(x**2) + sympy.exp(-1 / sympy.log(2 + x))), iv.exp(y**2) + iv.exp(-1 / iv.log(2 + y)))
    game = exactepi.SISGame("star:6", beta="0.3", delta="0.2", c1=0, c2=0)
    agree(game.bounds().spectral_threshold, iv.sqrt(5) * 3 / 2)
    bounds = exactepi.SISGame(power_law="2.3", n=30, beta="0.3", delta="0.2", c2=0).bounds()
    total, first, second = (sum(iv.mpf(k) ** (j - iv.mpf(23) / 10) for k in range(1, 31)) for j in range(3))
    agree(bounds.r0_bound, first / total * 3 / 2)
    agree(bounds.r_star_bound, second / first * 3 / 2)


def test_a_formula_goes_straight_into_sympy():
    alpha, (n, tau) = exactepi.thresholds(symbolic=True).alpha, sympy.symbols("n tau", positive=True)
    assert sympy.latex(alpha) == alpha.latex
    assert sympy.simplify(alpha) == sympy.simplify(alpha.expression)
    assert alpha.subs({n: 5, tau: 0.3}) == alpha.subs([("n", 5), ("tau", "30%")]) == alpha.subs(n=9, tau=F(1, 4)) == 4
    assert alpha.subs(n, 2 * n).has(n)
    assert (2 * n).subs(n, alpha) == 2 * alpha
    assert alpha in {alpha}
    with pytest.raises(InputError, match="tau must be a number"):
        alpha.subs(tau="print(1)")
    cases = sympy.Piecewise((sympy.binomial(n, 2), (n > 2) & (tau <= 1)), (0, True)).subs({n: "m", tau: "t"})
    assert exactepi.Formula.of(cases).expression == cases


@pytest.mark.parametrize(
    ("value", "meant"), [(1 / 3, "1/3"), (0.1 + 0.2, "3/10"), (1 - 0.99, "1/100"), (1 / 2999, "1/2999")]
)
def test_a_rounded_float_warns_at_the_callers_line(value, meant):
    with pytest.warns(UserWarning, match=f"tau is a float.* not {meant}\\.") as caught:
        process = Process(n=4, a=1, tau=value)
    assert [warning.filename for warning in caught] == [__file__]
    assert process.tau == F(repr(value))
    with warnings.catch_warnings(action="error"):
        process.after(1)


def test_other_numbers_do_not_warn():
    draw = random.Random(3)
    with warnings.catch_warnings(action="error"):
        for value in 0.35, 1e-9, 0.333, 1 / 1024, 123456789.123, 1e22, "0.3333333333333333", F(1, 3), 2**-0.5:
            assert exact(value, "x") == F(str(value))
        for _ in range(200):
            exact(round(draw.random(), draw.randint(1, 17)), "x")
