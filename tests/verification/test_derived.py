"""The derived laws against the corrected theorems and enumeration, and the verdicts for every n."""

import json
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction

import pytest
import sympy
from derived_points import derive, enumerated, is_open, points
from hypothesis import example, given, settings
from hypothesis import strategies as st

import exactepi
from exactepi import BudgetError, Claim, InputError, Process
from exactepi.derivation import solver
from exactepi.derivation.regimes import Start
from exactepi.results import regime_plots
from exactepi.results.regime_values import locate
from exactepi.theory.karmakar import thresholds as paper
from exactepi.verification.every_n import derived_point
from exactepi.verification.every_n.derived_verdicts import THEOREMS, on_theorem

FEW = settings(max_examples=settings().max_examples // 3)


@given(points(), st.sampled_from(["size", "set", "actions"]))
@example({"n": 5, "a": Fraction(7, 20), "tau": Fraction(51, 200)}, "actions")
@example({"n": 9, "a": Fraction(3, 10), "tau": Fraction(3, 19)}, "set")  # Where ᾱ steps.
@example({"n": 9, "a": Fraction(3, 10), "tau": Fraction(5, 26)}, "actions")  # Where α̃ does.
@example({"n": 9, "a": Fraction(1, 10), "tau": Fraction(1, 4)}, "actions")  # Where β̂ does.
def test_derived_corrected_and_enumerated_laws_are_equal(point, of):
    if is_open(**point):
        with pytest.raises(InputError, match="no law is derived"):
            derive(of=of).at(**point)
        return
    law = derive(of=of).at(**point)
    assert law == enumerated(of, **point)
    if paper.regime_of(*point.values()) != paper.GAP:
        assert law == Process(**point).limit(of=of, method="theorem").law


@given(points(own_start=True))
@example({"n": 6, "a": Fraction(3, 5), "tau": Fraction(3, 19), "a1": Fraction(0)})  # Where ζ steps.
@example({"n": 6, "a": Fraction(3, 5), "tau": Fraction(1, 20), "a1": Fraction(0)})
@example({"n": 6, "a": Fraction(1, 5), "tau": Fraction(3, 20), "a1": Fraction(1, 10)})
def test_the_laws_for_agent_ones_own_start_are_the_enumerated_ones(point):
    if is_open(**point):
        with pytest.raises(InputError, match="no law is derived"):
            derive(a1="a1", reasoning=True).at(**point)
    else:
        assert derive(a1="a1", reasoning=True).at(**point) == enumerated("size", **point)


@FEW
@given(points(), st.sampled_from(["mean", "variance"]))
@example({"n": 5, "a": Fraction(7, 20), "tau": Fraction(51, 200)}, "mean")  # Where α̃ = n − 1.
@example({"n": 7, "a": Fraction(1, 5), "tau": Fraction(1, 6)}, "variance")
@example({"n": 9, "a": Fraction(3, 10), "tau": Fraction(17, 100)}, "mean")  # Where ᾱ ≤ α̃ ≤ n − 2.
@example({"n": 9, "a": Fraction(3, 10), "tau": Fraction(17, 100)}, "variance")
def test_the_derived_moments_are_the_enumerated_ones(point, of):
    if is_open(**point):
        with pytest.raises(InputError, match="no law is derived"):
            derive(of=of).at(**point)
        return
    law = enumerated("size", **point)
    mean = sum(size * chance for size, chance in law.items())
    variance = sum((size - mean) ** 2 * chance for size, chance in law.items())
    assert derive(of=of).at(**point) == {"mean": mean, "variance": variance}[of]


def test_a_moment_is_a_fraction_for_any_n(cli):
    n = 10**18
    variance = derive(of="variance").at(n=n, a=0, tau=Fraction(1, n))
    assert type(variance) is Fraction
    assert variance == Fraction(n**2 - 1, 12)
    assert cli("derive -n 1e18 -a 0 --tau 1e-18 --of mean --format json").result["mean"] == f"{n + 1}/2"
    assert "regime,hypotheses,case,formula" in derive(of="mean").render("csv")


@FEW
@given(points())
def test_a_point_is_in_one_case_whose_thresholds_are_the_papers(point):
    values = {sympy.Symbol(name): sympy.Rational(value) for name, value in point.items()}
    (regime,) = [r for r in derive(of="actions").regimes if all(h.expression.xreplace(values) for h in r.hypotheses)]
    assert sum(bool(regime.unfolded(case.when).xreplace(values)) for case in regime.law) == 1
    _, printed = paper.evaluate(*point.values())
    for name, formula in regime.thresholds.items():
        assert regime.unfolded(formula).xreplace(values) == printed[paper.SYMBOLS[name]]


@pytest.mark.parametrize("of", ["size", pytest.param("actions", marks=pytest.mark.thorough)])
@given(point=points(own_start=True))
@example(point={"n": 6, "a": Fraction(3, 5), "tau": Fraction(1, 20), "a1": Fraction(0)})  # α̃ > n, and ᾱ = 1.
@example(point={"n": 3, "a": Fraction(1, 10), "tau": Fraction(1, 10), "a1": Fraction(0)})  # α̂ > n.
def test_a_letter_of_the_paper_is_the_papers_number_under_agent_ones_own_start(point, of):
    place = locate(derive(a1="a1", **({"reasoning": True} if of == "size" else {"of": of})).regimes, point)
    for name in paper.SYMBOLS.keys() & (place.regime.thresholds if place else ()):
        assert place.number(paper.SYMBOLS[name]) == place.number(paper.unfolded(paper.SYMBOLS[name]))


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
    if not is_open(**point):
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
    assert cli("derive -n 3 -a 1 --a1 a1 --of set --reasoning --claim mine.toml -o d.json").status == 1
    (tmp_path / "mine.toml").unlink()
    loaded = exactepi.load("d.json")
    assert loaded.at(n=3, tau="0.1", a1=1) == enumerated("set", 3, 1, "0.1", 1)
    assert "by drawing one of the others and then the same agent" in loaded.render()
    assert cli("check d.json").status == 0
    document = json.loads((tmp_path / "d.json").read_text())
    document["result"]["regimes"][0]["law"][0]["rows"][0]["probability"]["tree"] = "1/2"
    (tmp_path / "d.json").write_text(json.dumps(document))
    assert cli("check d.json").status == 1


def test_the_command_at_a_point(cli):
    run = cli("derive -n 5 -a 0.35 --tau 0.255")
    assert run.status == 0
    for expected in "⌋ + 1 = 2\n", "2/25", "If α̃ = n − 1, then":
        assert expected in run.out
    assert "theorem-5" not in run.out


def test_in_the_gap_the_law_is_the_reductions_and_says_so(cli):
    run = cli("derive -n 5 -a 0.2 --tau 0.1 -o d.json")
    assert run.status == 0
    assert "`limit`" in run.err
    result = exactepi.load("d.json")
    assert result.law is None
    assert result.reduction == {4: Fraction(2723, 48000), 5: Fraction(45277, 48000)}
    assert "By the reduction" in result.render()
    assert exactepi.derive(n=10**9, a="1/2", tau="7e-10").reduction is None


@pytest.mark.parametrize(("options", "status"), [("--timeout 0.001", 3), ("--a1 2", 2), ("--of time", 2), ("-n 1", 2)])
def test_the_command_refuses(cli, options, status):
    assert cli(f"derive {options}").status == status


def test_a_law_too_long_to_write_in_time_is_left_unlisted(monkeypatch):
    monkeypatch.setattr(derived_point, "LISTING_SHARE", 0)
    result = exactepi.derive(n=10**18, a=0, tau="1e-6")
    assert result.law is None
    assert "--timeout" in result.shortfall
    assert result.regimes[0].values == {"alpha": 10**6}
    assert len(exactepi.derive(n=9, a=0, tau="1e-6").law) == 9


def test_a_long_law_is_cut_short_for_reading_alone():
    result = exactepi.derive(n=300, a=0, tau="1e-6")
    assert "100 more rows" in result.render()
    assert result.render("csv").count("1/300") == 300


def test_threads_agree():
    claim = Claim(when="a = 0", claim="P(1) >= 1/n")
    with ThreadPoolExecutor(2) as pool:
        one, other = pool.map(lambda _: exactepi.derive(a=0, claims=claim), range(2))
    assert one == other
    assert one.verdicts == {"claim": "holds"}


def test_every_format_reads_like_a_theorem():
    result = derive(of="actions", reasoning=True, a=0)
    assert "Let\n    α = min(n, ⌈1/τ⌉)\n" in result.render() == f"{result!r}\n"
    assert all(r"\begin{cases}" in text for text in (result.render("markdown"), result._repr_html_()))
    assert "alpha_tilde = n - 1" in derive(of="size").render("csv")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles(tmp_path):
    regimes = (*derive(of="actions", reasoning=True, a=0).regimes, *derive(of="actions").regimes)
    replace(derive(of="actions"), regimes=regimes).save(tmp_path / "d.tex")
    assert "U+" not in (tmp_path / "d.tex").read_text()
    subprocess.run(["pdflatex", "-halt-on-error", "d.tex"], cwd=tmp_path, check=True, capture_output=True)


def test_the_plots_show_the_regimes_or_the_mean(monkeypatch):
    monkeypatch.setattr(regime_plots, "PIXELS", 150)
    (axes,) = derive(of="size").plot().axes
    assert len(axes.get_legend().get_texts()) == len(derive(of="size").regimes)
    (axes,) = derive(n=2, of="size").plot().axes
    assert [text.get_text()[3:] for text in axes.get_legend().get_texts()] == [
        "τ < a, or a = 0 and τ < 1",
        "τ = 1, or 0 < a ≤ τ",
    ]
    monkeypatch.setattr(regime_plots, "POINTS", 12)
    line = derive(n=5, a="0.35").plot().axes[0].lines[-1]
    assert tuple(line.get_xydata()[-1]) == (1, 1)


def test_thresholds_read_in_terms_of_one_another():
    result = exactepi.thresholds(symbolic=True)
    (eta,) = [line for line in result.render().splitlines() if line.startswith("eta ")]
    assert "alpha_tilde" in eta
    assert len(eta) < 120
    assert result.eta.text in result.render("csv")


def test_eta_keeps_its_released_name_under_agent_ones_own_start():
    thresholds = derive(a1="a1", reasoning=True).regimes[3].thresholds
    assert thresholds["eta"] == thresholds["eta_1"]
