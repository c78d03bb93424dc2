"""Users' claims, at a point."""

import re
from fractions import Fraction as F
from pathlib import Path

import pytest
from hypothesis import given, settings

import exactepi
from enumeration.budget import Budget
from exactepi import Claim, Enclosure, InputError, Process, SISGame, verify
from exactepi.catalogue.models import SIS
from exactepi.testing import processes
from exactepi.values.quantities import span
from exactepi.verification.conjectures import Meanings, check_conjecture
from exactepi.verification.process import user_claims

POINT = Process(n=5, a="0.35", tau="0.255")  # The law is 2/5, 2/25 and 13/25, at 1, 4 and 5.
STAR = SISGame("star:4", beta="0.4", delta="0.2", c1="0.4", c2="0.25")


def verdict(model, **fields):
    model_name = "sis" if isinstance(model, SISGame) else "process"
    return verify(model, claims=Claim(model=model_name, **fields)).verdicts.get("claim")


def theorem_7(eta):
    law = {
        1: "1 - (alpha_tilde - 1)/n",
        "2..min(alpha_tilde, alpha_bar - 1)": "1/n",
        "n-1": eta,
        "n": f"max(0, alpha_tilde - alpha_bar + 1)/n - {eta}",
    }
    return Claim(eta, when="1/(n-1) <= tau < a < 1", law=law)


@settings(max_examples=settings().max_examples // 4)
@given(processes(regime="1/(n-1) <= tau < a"))
def test_a_theorem_typed_in_gets_the_verdict_that_the_papers_does(process):
    papers = verify(process).verdicts["karmakar/theorem-7"]
    mine = verify(process, claims=[theorem_7("eta"), theorem_7("eta_corrected")]).verdicts
    assert mine == {"eta": "fails" if papers == "erratum" else papers, "eta_corrected": "holds"}


@pytest.mark.parametrize(
    ("fields", "wanted"),
    [
        ({"claim": "P(n) >= 0.55"}, "fails"),
        ({"claim": "0.52 <= P(n) < 0.55"}, "holds"),
        ({"claim": "0.52 < P(n)"}, "fails"),
        ({"claim": "mean = 83/25 and P(0) + P(6) + P(-1) + P(2) = 0"}, "holds"),
        ({"claim": "mean = 83/25 + 1e-30"}, "fails"),
        ({"claim": "P(1) = 1 or not P(4) > P(1)"}, "holds"),
        ({"claim": "max_degree = mean_degree = 4 and kappa = 0 and alpha = 4"}, "holds"),
        ({"claim": "m = n or P(m) <= 2/5"}, "holds"),
        ({"claim": "m = 1 or P(m) <= 2/5"}, "fails"),
        ({"claim": "variance = 2286/625 and P(2..n) = 3/5 and P(-1..9) = 1 and P(5..4) = 0"}, "holds"),
        ({"claim": "mean = sum(m * P(m), m = 1..n) and P(4 infected) = 2/25"}, "holds"),
        ({"claim": "P(1) = 2/5 - exp(-400)"}, "undecided"),
        ({"law": {1: "2/5 - exp(-400)", 4: "2/25 + exp(-400)", 5: "13/25"}}, "undecided"),
        ({"claim": "m > 0"}, "fails"),
        ({"claim": "mean < n * log(2)"}, "holds"),
        ({"claim": "exp(log(n)) = n"}, "undecided"),
        ({"claim": "mean > 1", "when": "floor(exp(log(n))) = n"}, "undecided"),
        ({"claim": "mean > 9", "when": "a = 0"}, None),
        ({"law": {1: "2/5", "4..n": "(11*m - 42)/25", "n..1": "1/(n - 5)"}}, "holds"),
        ({"law": {1: "2/5", "4..5": "2/25", "n": "11/25"}}, "holds"),
        ({"law": {"0..n": "1/6"}}, "fails"),
        ({"law": {1: "2/5", 5: "3/5"}}, "fails"),
        ({"law": {1: "1/sqrt(n)", 5: "1 - 1/sqrt(n)"}}, "fails"),
    ],
)
def test_verdicts_on_the_process(fields, wanted):
    assert verdict(POINT, **fields) == wanted


@pytest.mark.parametrize(
    ("claim", "wanted"),
    [
        ("P(1) = 1/2", "holds"),
        ("P(1) = P(2) and P(1) + P(2) = 1", "holds"),
        ("exp(P(1)) = sqrt(exp(1))", "holds"),
        ("P(1) - P(1) + 1 = 1 - exp(-400)", "undecided"),
        ("min(P(1) + 1, 1 - exp(-400)) = 1", "undecided"),
        ("P(1) = 1/2 + (floor(exp(log(n))) - n)/10^10", "undecided"),
        ("P(3)/10^20 = 0", "undecided"),
    ],
)
def test_the_tolerance_excuses_only_a_narrow_enclosure_from_enumeration(claim, wanted):
    def measure(_, first, last):
        radius = F(1, 2) if first == 3 else F(1, 10**12)
        return Enclosure(F(1, 2) - radius, F(1, 2) + radius)

    meanings = Meanings(3, lambda _: 3, measure, F(1, 10**9), Budget())
    assert check_conjecture(Claim(claim=claim), meanings).verdict == wanted


def test_the_evidence():
    claims = [Claim("law", law={1: "2/5", 2: "3/5"}), Claim("bound", claim="m < 5 or 0.55 <= P(m)", about="Mine")]
    law, bound = verify(POINT, claims=claims).checks
    assert [(v.name[2], v.printed, v.enumerated) for v in law.values] == [
        ("1", F(2, 5), F(2, 5)),
        ("2", F(3, 5), 0),
        ("4", 0, F(2, 25)),
        ("5", 0, F(13, 25)),
    ]
    assert [(v.name, v.relation, v.enumerated, v.slack) for v in bound.values] == [
        ("m < 5, at m = 5", "<", 5, 0),
        ("0.55 <= P(m), at m = 5", ">=", F(13, 25), F(-3, 100)),
    ]
    assert bound.about == "Mine"
    (guarded,) = verify(POINT, claims=Claim(claim="m < 5 or P(m) > 0")).checks
    assert [v.name for v in guarded.values] == ["P(m) > 0, at m = 5"]


def test_any_population_can_be_judged():
    assert verdict(Process(n=3, a=1, tau="0.3", recovery=2), when="kappa = 2", law={0: 1}) == "holds"
    assert verdict(Process("star:4", a=0, tau=1), claim="mean = 1 and max_degree = 2 * mean_degree") == "holds"
    claims = [Claim("common", claim="mean > a"), Claim("any", claim="mean > tau"), Claim("a1", claim="a = a1 - 1")]
    report = verify(Process(n=3, a=[0, 1, 0], tau="0.3", infected=2), claims=claims)
    assert report.verdicts == {"any": "holds", "a1": "holds"}
    assert "needs one a for everyone" in report.notes[0]


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"law": {1: "1/2"}}, "the law sums to 1/2 = 0.5 here, not to 1"),
        ({"law": {1: "sqrt(2)"}}, "the law sums to [1.414"),
        ({"law": {"1..10^99": 0}}, "law '1..10^99': it reaches '1000"),
        ({"law": {"n+1": 1}}, "it reaches '6', and outcomes run from 0 to n = 5"),
        ({"law": {"n-6..n": 1}}, "it reaches '-1'"),
        ({"law": {"n/2": 1}}, "law 'n/2': 'n/2' needs a whole number"),
        ({"law": {"1..n": "1/(m - 2)"}}, "law '1..n': '1/(m - 2)' divides by zero"),
        ({"claim": "mean < n^n^n^n"}, "claim: 'n^n^n^n' needs more than"),
        ({"claim": "P(a) > 0"}, "needs a whole number"),
        ({"claim": "mean > 0", "when": "alpha_hat > 1"}, "when: alpha_hat is not defined"),
    ],
)
def test_a_formula_with_no_value_is_named_before_anything_is_enumerated(monkeypatch, fields, message):
    monkeypatch.setattr(user_claims, "examine", None)
    with pytest.raises(InputError, match="^the claim 'claim': .*" + re.escape(message)):
        verify(Process(n=5, a=1 if "when" in fields else "1/2", tau="0.3"), claims=[theorem_7("eta"), Claim(**fields)])


def test_each_name_of_the_game_is_the_number_that_its_command_gives():
    values = STAR.reproduction()._numbers() | STAR.eradication()._numbers() | STAR.anarchy()._numbers()
    values |= STAR.burden()._numbers()
    values |= {"n": 4, "beta": "0.4", "delta": "0.2", "c0": 1, "c1": "0.4", "c2": "1/4", "mean_degree": "3/2"}
    names = SIS.claim_quantities + SIS.claim_parameters
    assert verdict(STAR, claim=" and ".join(f"{name} = {values.get(name, 3)}" for name in names)) == "holds"
    assert verdict(STAR, claim="r0 <= beta * mean_degree / delta") == "holds"
    assert verdict(STAR, claim="r_star <= r0") == "fails"


def test_a_game_needs_only_what_the_claim_uses():
    game = SISGame("path:2", c1="0.9", c2="0.9")
    assert verdict(game, claim="price_of_anarchy = 1/5") == "holds"
    with pytest.raises(InputError, match="beta is needed"):
        verdict(game, claim="r0 < 1")


def test_an_endless_epidemic_is_above_every_bound():
    game = SISGame("path:2", beta=1, delta=1, c1=0, c2=0)
    texts = ["expected_time <= 10^9", "10^9 < expected_time", "expected_time/2 > 1"]
    report = verify(game, claims=[Claim(text, claim=text, model="sis") for text in texts])
    assert list(report.verdicts.values()) == ["fails", "holds", "undecided"]
    assert "∞" in report.render()


def test_a_claim_out_of_reach_is_undecided_and_the_next_is_judged():
    claims = [Claim(name, claim=f"{name} <= 99", model="sis") for name in ("expected_time", "price_of_stability")]
    report = verify(SISGame("karate", beta="0.2", delta="0.2", c1="0.2", c2="0.2"), claims=claims)
    assert list(report.verdicts.values()) == ["undecided", "holds"]
    assert report.shortfall


@pytest.mark.parametrize(
    ("command", "toml"),
    [
        ("verify -n 5 -a 0.35 --tau 0.255", 'claim = "P(n) >= 0.55"'),
        ("sweep -n 4,5 -a 0,1 --tau 0.3", 'when = "a = 0"\n[law]\n"1..n" = "1/n"'),
        ("sis verify --network path:2 --beta 1 --delta 1 --c1 0 --c2 0", 'model = "sis"\nclaim = "expected_time < 9"'),
    ],
)
def test_a_saved_result_holds_its_claim(cli, command, toml):
    Path("x.toml").write_text(toml)
    assert cli(f"{command} --claim x.toml -o saved.json").status == 1
    Path("x.toml").unlink()
    assert cli("check saved.json").status == 0
    saved = exactepi.load("saved.json")
    assert saved.render("json") == Path("saved.json").read_text()
    assert "karmakar" not in saved.render()


def test_a_claim_that_does_not_apply_says_so(cli):
    Path("x.toml").write_text('when = "a = 0"\nclaim = "mean < 1"')
    run = cli("verify -n 3 -a 1 --tau 1 --claim x.toml")
    assert run.status == 0
    assert "'x' does not apply: 'a = 0' is false here" in run.err
    assert "no theorem" not in run.out
    with pytest.raises(InputError, match="one or the other"):
        verify(POINT, claims="x.toml", all=True)


def test_people_who_differ_meet_only_the_claims_that_assume_nothing_common():
    game = SISGame("path:2", beta=["1/2", "1/4"], delta=1, c1=0, c2=0)
    report = verify(game, all=True)
    assert report.checks == ()
    assert "people differ in beta" in report.notes[0]
    assert "Verdicts" in report.render()
    claims = [Claim(text, claim=text, model="sis") for text in ("r0 = 3/8 / delta", "r0 <= beta")]
    report = verify(game, claims=claims)
    assert report.verdicts == {"r0 = 3/8 / delta": "holds"}
    assert "one beta for everyone" in report.notes[0]
    assert exactepi.check(report).checks[0].verdict == "holds"


def test_in_the_gap_a_claim_is_judged_by_a_law_that_names_its_source(monkeypatch):
    process = Process(n=60, a="0.5", tau="0.009")
    report = verify(process, claims=Claim(claim="P(2) = 0 and mean > n - 2"))
    assert (report.verdicts, report.method, report.shortfall) == ({"claim": "holds"}, "reduction", None)
    assert "Limiting law, by the reduction of the gap" in report.render()
    (row,) = verify(process, claims=Claim(claim="P(n) > 0")).checks[0].values
    monkeypatch.setattr("enumeration.budget.OVERTIME_SHARE", 1e9)  # A slow machine still has time to report.
    doubtful = verify(process, claims=Claim(claim=f"P(n) > {sum(span(row.enumerated)) / 2}"), timeout="0.1")
    assert doubtful.shortfall or doubtful.verdicts != {"claim": "undecided"}
    assert verify(Process(n=3, a="0.5", tau="0.32")).verdicts["exactepi/gap-reduction"] == "holds"
