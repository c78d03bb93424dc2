"""The derived laws against the corrected theorems and enumeration, and the verdicts for every n."""

import functools
import json
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction

import pytest
import sympy
from hypothesis import example, given, settings
from hypothesis import strategies as st

import exactepi
from exactepi import BudgetError, Claim, InputError, Process
from exactepi.derivation import solver
from exactepi.derivation.regimes import Start
from exactepi.theory.karmakar import thresholds as paper
from exactepi.verification.every_n.derived_verdicts import THEOREMS, on_theorem

derive = functools.cache(exactepi.derive)
FEW = settings(max_examples=settings().max_examples // 3)
ACTIONS = st.sampled_from([0, 1]).map(Fraction) | st.fractions(0, 1, max_denominator=12)


@st.composite
def points(draw, own_start=False):
    """τ is mostly on, or just beside, a tie in one of the first tests of infection."""
    n, a = draw(st.integers(2, 9)), draw(ACTIONS)
    first, k = draw(ACTIONS) if own_start else a, draw(st.integers(0, n - 1))
    at_first, later = first + (n - 2) * a, k + 1 + (n - 2 - k) * a
    ties = [(first, at_first), (a * first, at_first), (1, k + (n - 1 - k) * a), (a, later), (a * (k + 1), later)]
    ties = [Fraction(top) / bottom for top, bottom in [*ties, (k, n - 1), (a, 1), (1, 1)] if 0 < top <= bottom]
    near = st.builds(
        lambda tie, side: min(1, tie * (1 + side * Fraction(1, 1000))), st.sampled_from(ties), st.integers(-1, 1)
    )
    tau = draw(near | st.fractions(Fraction(1, 20), 1, max_denominator=20))
    return {"n": n, "a": a, "tau": tau, **({"a1": first} if own_start else {})}


def is_open(n, a, tau, a1):
    return n > 2 and a1 < 1 and a * a1 < tau * (a1 + (n - 2) * a) < a1


def enumerated(of, n, a, tau, a1):
    return Process(n=n, a=a, tau=tau, agents={"a": {1: a1}}).limit(of=of, method="enumeration").law


@given(points(), st.sampled_from(["size", "set", "actions"]))
@example({"n": 5, "a": Fraction(7, 20), "tau": Fraction(51, 200)}, "actions")
@example({"n": 9, "a": Fraction(3, 10), "tau": Fraction(3, 19)}, "set")  # Where ᾱ steps.
@example({"n": 9, "a": Fraction(3, 10), "tau": Fraction(5, 26)}, "actions")  # Where α̃ does.
@example({"n": 9, "a": Fraction(1, 10), "tau": Fraction(1, 4)}, "actions")  # Where β̂ does.
def test_derived_corrected_and_enumerated_laws_are_equal(point, of):
    if is_open(**point, a1=point["a"]):
        with pytest.raises(InputError, match="no law is derived"):
            derive(of=of).at(**point)
        return
    law = derive(of=of).at(**point)
    assert law == enumerated(of, **point, a1=point["a"])
    if paper.regime_of(*point.values()) != paper.GAP:
        assert law == Process(**point).limit(of=of, method="theorem").law


@given(points(own_start=True))
@example({"n": 6, "a": Fraction(3, 5), "tau": Fraction(3, 19), "a1": Fraction(0)})  # Where ζ steps.
@example({"n": 6, "a": Fraction(3, 5), "tau": Fraction(1, 20), "a1": Fraction(0)})
@example({"n": 6, "a": Fraction(1, 5), "tau": Fraction(3, 20), "a1": Fraction(1, 10)})
def test_the_laws_for_agent_ones_own_start_are_the_enumerated_ones(point):
    if is_open(**point):
        with pytest.raises(InputError, match="no law is derived"):
            derive(a1="a1").at(**point)
    else:
        assert derive(a1="a1").at(**point) == enumerated("size", **point)


@FEW
@given(points())
def test_a_point_is_in_one_case_whose_thresholds_are_the_papers(point):
    values = {sympy.Symbol(name): sympy.Rational(value) for name, value in point.items()}
    (regime,) = [r for r in derive(of="actions").regimes if all(h.expression.xreplace(values) for h in r.hypotheses)]
    assert sum(bool(regime.unfolded(case.when).xreplace(values)) for case in regime.law) == 1
    _, printed = paper.evaluate(*point.values())
    for name, formula in regime.thresholds.items():
        if name != "eta" or printed[paper.alpha_bar] <= printed[paper.alpha_tilde]:
            assert regime.unfolded(formula).xreplace(values) == printed[paper.SYMBOLS[name]]


def test_every_threshold_of_the_paper_comes_out():
    names = {name for regime in derive(of="actions").regimes for name in regime.thresholds}
    assert names == paper.SYMBOLS.keys() - {"eta_corrected"}
    assert sympy.cancel(derive(of="actions").limit_action.expression - paper.GAMMA) == 0


def test_the_theorems_are_judged_with_the_exact_condition_of_each_erratum():
    result = derive(of="size")
    conditions = {3: "n = 2 and tau < 1/(n - 1)", 7: "alpha_tilde = n - 1", 9: "n = 2"}
    for number in range(1, 11):
        name, expected = f"karmakar/theorem-{number}", conditions.get(number - (number + 1) % 2)
        assert result[name].verdict == ("erratum" if expected else "holds")
        assert (result.wrong_when[name].text if name in result.wrong_when else None) == expected
    assert result.counterexamples["karmakar/theorem-7"] == {"n": 3, "a": Fraction(2, 3), "tau": Fraction(1, 2)}


@FEW
@given(points())
def test_the_exact_conditions_say_where_enumeration_finds_an_erratum(point):
    values, result = paper.evaluate(*point.values())[1], derive(of="size")
    if not is_open(**point, a1=point["a"]):
        for name, verdict in exactepi.verify(Process(**point)).verdicts.items():
            if name in result.verdicts:
                wrong = name in result.wrong_when and bool(result.wrong_when[name].expression.xreplace(values))
                assert wrong == (verdict == "erratum")


def test_an_erratum_needs_a_correction_that_is_proved():
    theorem = THEOREMS[2]
    uncorrected = replace(theorem, erratum=replace(theorem.erratum, corrected=theorem.printed))
    assert on_theorem(solver.Solver(), Start(), uncorrected).check.verdict == "fails"


def test_given_values_are_substituted():
    result = derive(n=5, a="0.35")
    formulas = [f for regime in result.regimes for f in (*regime.hypotheses, *regime.thresholds.values())]
    assert not any(formula.expression.has(*sympy.symbols("n a")) for formula in formulas)
    assert result.at(tau="0.255") == {1: Fraction(2, 5), 4: Fraction(2, 25), 5: Fraction(13, 25)}
    for tau in "0.05", "7/80", "0.25", "0.3", "0.35", "1":
        assert result.at(tau=tau) == derive(of="size").at(n=5, a="0.35", tau=tau)
    for arguments, message in ({"n": 6, "tau": 1}, "n = 5, not 6"), ({}, "needs tau"), ({"tau": 1, "a1": 0}, "a1="):
        with pytest.raises(InputError, match=message):
            result.at(**arguments)


def test_a_huge_population_has_its_law_unless_the_outcomes_are_too_many():
    n = 10**9
    assert derive(of="size").at(n=n, a=1, tau="1e-10") == {n - 1: Fraction(n - 1, n**2), n: 1 - Fraction(n - 1, n**2)}
    with pytest.raises(BudgetError, match="100,000,000 outcomes"):
        derive(of="size").at(n=n, a=0, tau="1e-8")
    with pytest.raises(BudgetError, match="--of size"):
        derive(of="set").at(n=n, a=0, tau=1)
    with pytest.raises(BudgetError, match="--of size"):
        derive(of="actions").at(n=n, a=0, tau="1/32000")


def test_one_expression_gives_the_whole_law():
    result = derive(of="size")
    (regime,) = [regime for regime in result.regimes if "eta" in regime.thresholds]
    point = {result.symbols[name]: sympy.Rational(value) for name, value in {"n": 9, "a": "0.3", "tau": "0.17"}.items()}
    law, expression = result.at(n=9, a="0.3", tau="0.17"), regime.unfolded(regime.probability()).xreplace(point)
    assert [expression.xreplace({result.symbols["m"]: sympy.Integer(m)}) for m in range(10)] == [
        law[m] for m in range(10)
    ]


def test_a_saved_derivation_works_and_checks(cli, tmp_path):
    (tmp_path / "mine.toml").write_text('when = "a = 1"\nclaim = "P(1) = 1"')
    assert cli("derive -a 1 --a1 a1 --of set --reasoning --claim mine.toml -o d.json").status == 1
    (tmp_path / "mine.toml").unlink()
    loaded = exactepi.load("d.json")
    assert loaded.at(n=3, tau="0.1", a1=1) == enumerated("set", 3, 1, "0.1", 1)
    assert "by drawing one of the others and then the same agent" in loaded.render()
    assert cli("check d.json").status == 0
    document = json.loads((tmp_path / "d.json").read_text())
    document["result"]["regimes"][0]["law"][0]["rows"][0]["probability"]["tree"] = "1/2"
    (tmp_path / "d.json").write_text(json.dumps(document))
    assert cli("check d.json").status == 1


def test_the_command_at_a_point_in_the_gap_and_out_of_time(cli):
    run = cli("derive -n 5 -a 0.35 --tau 0.255")
    assert run.status == 0 and "⌋ + 1 = 2\n" in run.out and "2/25" in run.out and "theorem-5" not in run.out
    assert "If α̃ = n − 1, then" in run.out
    run = cli("derive -n 5 -a 0.2 --tau 0.1 --format json")
    assert run.status == 0 and "law" not in run.result and "`limit`" in run.err
    assert cli("derive --timeout 0.001").status == 3
    assert cli("derive --a1 2").status == cli("derive --of time").status == cli("derive -n 1").status == 2


def test_threads_agree():
    claim = Claim(when="a = 0", claim="P(1) >= 1/n")
    with ThreadPoolExecutor(2) as pool:
        one, other = pool.map(lambda _: exactepi.derive(a=0, claims=claim), range(2))
    assert one == other and one.verdicts == {"claim": "holds"}


def test_every_format_reads_like_a_theorem(tmp_path):
    result = derive(of="actions", reasoning=True, a=0)
    assert "Let\n    α = min(n, ⌈1/τ⌉)\n" in result.render() == f"{result!r}\n"
    assert all(r"\begin{cases}" in text for text in (result.render("markdown"), result._repr_html_()))
    assert "alpha_tilde = n - 1" in derive(of="size").render("csv")
    if shutil.which("pdflatex"):
        replace(derive(of="actions"), regimes=(*result.regimes, *derive(of="actions").regimes)).save(tmp_path / "d.tex")
        subprocess.run(["pdflatex", "-halt-on-error", "d.tex"], cwd=tmp_path, check=True, capture_output=True)


def test_the_plots_show_the_regimes_or_the_mean():
    (axes,) = derive(of="size").plot().axes
    assert len(axes.get_legend().get_texts()) == len(derive(of="size").regimes)
    line = derive(n=5, a="0.35").plot().axes[0].lines[-1]
    assert tuple(line.get_xydata()[-1]) == (1, 1)


def test_thresholds_read_in_terms_of_one_another():
    result = exactepi.thresholds(symbolic=True)
    (eta,) = [line for line in result.render().splitlines() if line.startswith("eta ")]
    assert "alpha_tilde" in eta and len(eta) < 120
    assert result.eta.text in result.render("csv")
