"""Saved results open whole, and are recomputed from their own input.

The files in tests/saved are what released versions wrote. Never regenerate them: add a folder for a new format.
"""

import json
import os
import threading
from dataclasses import replace
from fractions import Fraction as F
from pathlib import Path

import pytest

import exactepi
from exactepi import Enclosure, Process
from exactepi.batch.checking.differences import ADDED
from exactepi.batch.checking.places import ResultPlace
from exactepi.batch.checking.quantities import formula_differences
from exactepi.batch.commands import COMMANDS

SAVED = Path(__file__).parents[1] / "saved" / "format-1"
RELEASED = Path(__file__).parent / "version-0.1"
FILES = sorted(SAVED.glob("*.json"))
# Results that today's release gives in another form. Version 0.1's `after` and `extinction` were wrong.
OTHER_FORMS = sorted(
    path for path in Path(__file__).parent.glob("version-*/*.json") if path.stem not in ("after", "extinction")
)


def tampered(name, change):
    document = json.loads((SAVED / f"{name}.json").read_text())
    change(document)
    Path("tampered.json").write_text(json.dumps(document))
    return "tampered.json"


def test_there_is_a_saved_file_for_every_command():
    assert {json.loads(path.read_text())["command"] for path in FILES} == set(COMMANDS)


@pytest.mark.parametrize("path", FILES + OTHER_FORMS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_saved_file_opens_whole_and_still_holds(path):
    assert json.loads(exactepi.load(path).render("json")) == json.loads(path.read_text())
    assert exactepi.check(path).verdicts == {str(path): "holds"}


def test_loaded_results_are_python_objects():
    assert exactepi.load(SAVED / "verify.json").law[4] == F(2, 25)
    assert exactepi.load(SAVED / "limit.json")[1, 1, "0.3", 1] == F(11, 288)
    assert exactepi.load(SAVED / "table-prove.json").at("0.32").law[2] == F(1, 9)
    assert {s.name for s in exactepi.load(SAVED / "sis-reproduction.json").r0.expression.free_symbols} == {
        "beta",
        "delta",
    }


def test_a_result_is_recomputed_with_its_files_gone(cli, tmp_path):
    (tmp_path / "net.csv").write_text("a,b,0.1\nb,c,2\nc,a,1\n")
    (tmp_path / "agents.csv").write_text("agent,tau\nb,0.2\n")
    options = "--network net.csv --agents agents.csv -a 0.5"
    assert cli(f"limit {options} --tau 0.3 -o law.json").status == 0
    assert cli(f"sweep limit {options} --tau 0.3,0.4 -o grid.json").status == 0
    for name in "net.csv", "agents.csv":
        (tmp_path / name).unlink()
    assert cli("check law.json grid.json").status == 0


def test_a_sweep_with_no_disagreement_says_so_and_still_holds(cli):
    assert cli("sweep -n 3 -a 0 --tau 0.3,0.4 -o grid.json").status == 0
    assert exactepi.load("grid.json").disagreements == ()
    assert cli("check grid.json").status == 0


def put(*path):
    *keys, last, value = path

    def change(document):
        for key in keys:
            document = document[key]
        document[last] = value

    return change


@pytest.mark.parametrize(
    ("name", "change", "shown"),
    [
        ("verify", put("result", "law", 1, "probability", "value", "6/125"), "law[4]"),
        ("verify", put("result", "checks", 0, "verdict", "holds"), "erratum"),
        ("verify", put("input", "tau", "3/10"), "law[1]"),
        ("verify", lambda d: d["result"]["law"].pop(), "law[5]"),
        ("limit", put("result", "law", 0, "count", 2), "count"),
        (
            "limit-enclosed",
            put("result", "law", 0, "probability", {"kind": "enclosure", "lower": "1/2", "upper": "3/5"}),
            "proved",
        ),
        ("simulate", put("input", "seed", 4), "CI"),
        ("table", put("result", "rows", 0, "upper_closed", True), "upper_closed"),
        ("table-prove", put("result", "rows", 1, "upper", "8/25"), "law[2]"),
        ("sis-equilibrium", put("result", "social", ["1"]), "social"),
        ("sis-reproduction", put("result", "r0", "tree", "1"), "r0"),
        ("limit", put("result", "interchangeable", [["2", "3"]]), "what its outcomes are"),
        ("sis-eradication-law", lambda d: d["result"]["law"].pop(1), "law[2]"),
        ("limit-sample", put("result", "law", 0, "probability", "upper", 0.99), "law[1]"),
        ("table-prove", put("result", "gap_proved", "value", "1/2"), "gap_proved"),
        ("sis-sweep", put("result", "rows", 3, "values", "r0", "value", "7"), "rows[3]"),
    ],
)
def test_a_result_that_no_longer_holds_exits_1_with_the_difference(cli, name, change, shown):
    run = cli("check", tampered(name, change))
    assert run.status == 1
    assert "fails" in run.out
    assert shown in run.out


def test_an_estimate_is_compared_by_what_was_sampled(cli):
    def nudged(key):
        def change(document):
            document["result"]["mean"][key] *= 1 + 1e-9

        return change

    assert [cli("check", tampered("simulate", nudged(key))).status for key in ("upper", "lower", "value")] == [0, 0, 1]


def test_a_cell_that_did_not_finish_excuses_no_other():
    saved = exactepi.sweep("simulate", {"tau": "0.3,0.6"}, n=3, a=0, epochs=3, samples=20)
    first, second = saved.rows
    cut = replace(saved, rows=(first, replace(second, values={}, error="out of time")), shortfall="out of time")
    wrong = replace(first, values={**first.values, "mean": exactepi.Estimate(3.0, 2.9, 3.0)})
    verdicts = exactepi.check(cut, replace(cut, rows=(wrong, cut.rows[1]))).verdicts
    assert verdicts == {"result 1": "holds", "result 2": "fails"}


def test_check_finds_the_wrong_results_that_version_0_1_gave_with_recovery(monkeypatch):
    monkeypatch.setattr("enumeration.process.recovery.finite.GRAPH_STATES", 300)  # They are infinitely many.
    after, ending = (exactepi.load(RELEASED / f"{name}.json") for name in ("after", "extinction"))
    checks = exactepi.check(after, replace(ending, input={**ending.input, "tolerance": F(1, 2)})).checks
    assert [(c.verdict, c.differences[0].where) for c in checks] == [("fails", "law[0]"), ("fails", "law[7]")]


def test_a_claim_that_was_not_judged_when_a_result_was_saved_is_no_difference(cli):
    assert cli("check", tampered("verify", lambda d: d["result"]["checks"].pop())).status == 0
    assert cli("check", tampered("verify", put("result", "checks", 0, "claim", "karmakar/theorem-99"))).status == 1


def test_enclosures_need_only_overlap(cli):
    wider = put("result", "expected_time", {"kind": "enclosure", "lower": "44", "upper": "45"})
    assert cli("check", tampered("sis-eradication", wider)).status == 0


def test_a_result_cut_short_is_checked_as_far_as_it_goes():
    cut = Process("florentine", a="0.2", tau="0.1").limit(timeout="0.2")
    assert cut.shortfall
    assert exactepi.check(cut).verdicts == {"result 1": "holds"}


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (put("format", 2), "newer format 2"),
        (put("format", "1"), "not a saved"),
        (put("command", "rm"), "'rm' is no command"),
        (lambda d: d["result"].pop("checks"), "'checks' is missing"),
        (put("result", "law", "x"), "damaged"),
        (put("result", "law", 0, "probability", "value", "1/0"), "'1/0'"),
        (put("result", "law", 0, "probability", "kind", "guess"), "'guess'"),
        (put("result", "law", 0, "outcome", True), "stands where int should"),
        (put("result", "notes", [float("nan")]), "'NaN' is not a finite number"),
        (put("input", "a", "7"), "a must be in"),
        (put("input", "network", "/etc/hosts"), "not written out"),
        (put("input", "agents", "agents.csv"), "cannot hold"),
        (put("input", "claims", ["mine.toml"]), "not written out"),
        (put("input", "certificate", "proof.json"), "cannot hold"),
        (put("input", "colour", "red"), "takes no 'colour'"),
    ],
)
def test_a_damaged_or_newer_file_is_refused(cli, change, cause):
    run = cli("check", tampered("verify", change))
    assert run.status == 2
    assert cause in run.err
    assert "tampered.json" in run.err


def test_a_file_cut_short_or_missing_is_refused(cli):
    Path("cut.json").write_text((SAVED / "verify.json").read_text()[:300])
    assert (cli("check cut.json").status, cli("check none.json").status) == (2, 2)


def test_a_formula_in_a_file_is_never_run(cli):
    name = tampered("sis-reproduction", put("result", "r0", "tree", ["sympify", "1"]))
    with pytest.raises(exactepi.InputError, match="unknown operation"):
        _ = exactepi.load(name).r0.expression


def test_check_judges_a_certificate_and_its_own_result_can_be_saved(cli):
    assert cli("limit -n 3 -a 1/2 --tau 0.32 --certificate proof.json").status == 0
    proof = Path("proof.json").read_text()
    run = cli("check proof.json")
    assert run.status == 0
    assert "P(2) = 1/9" in run.out
    assert cli("check proof.json -o checked.json").status == 0
    for wrong in proof.replace('"1/9"', '"2/9"').replace('"8/9"', '"7/9"'), proof[: len(proof) // 2]:
        Path("proof.json").write_text(wrong)
        assert cli("check proof.json").status == 1
    assert cli("check checked.json").status == 0


def test_saved_phases_with_a_wrong_law_fail(cli):
    assert cli("phases -n 2 -o phases.json").status == cli("check phases.json").status == 0
    document = json.loads(Path("phases.json").read_text())
    first, second = document["result"]["regions"][:2]
    first["law"], second["law"] = second["law"], first["law"]
    Path("phases.json").write_text(json.dumps(document))
    assert cli("check phases.json").status == 1


def verdict(result, **options):
    return exactepi.check(result, **options).checks[0].verdict


def test_a_verdict_that_the_recomputation_cannot_reach_is_not_confirmed(monkeypatch):
    whole = exactepi.load(SAVED / "verify.json")
    first, *others = whole.checks
    cut = replace(whole, checks=(replace(first, verdict="undecided", values=()), *others), shortfall="out of time")
    assert verdict(cut) == "holds"
    monkeypatch.setattr("exactepi.batch.commands.run", lambda *_: cut)
    assert verdict(replace(whole, shortfall="out of time")) == "undecided"


def test_a_table_that_reached_further_is_tried_at_a_point(monkeypatch):
    saved = exactepi.table(n=3, a="1/2", prove=True)
    k, row = next((k, row) for k, row in enumerate(saved.rows) if F(8, 25) in row)

    def with_row(**changes):
        return replace(saved, rows=(*saved.rows[:k], replace(row, **changes), *saved.rows[k + 1 :]))

    monkeypatch.setattr("exactepi.batch.commands.run", lambda *_: with_row(law=None, source="unknown"))
    assert verdict(saved) == "holds"
    assert verdict(with_row(law=exactepi.Law.from_mapping({2: F(1, 8), 3: F(7, 8)}))) == "fails"


def test_another_counterexample_will_do_if_it_is_one():
    claims = [exactepi.Claim("mine", claim="mean <= 2")]
    found, elsewhere = exactepi.derive(a=0, claims=claims), exactepi.derive(n=6, a=0, tau="1/9", claims=claims)
    assert found.counterexamples != elsewhere.counterexamples
    moved = replace(found, counterexamples=elsewhere.counterexamples, checks=elsewhere.checks)
    assert verdict(moved) == "holds"
    assert verdict(replace(moved, counterexamples={"mine": {"n": F(2), "a": F(0), "tau": F(1)}})) == "fails"


def test_a_ranking_with_wider_bounds_may_have_more_that_are_best():
    saved = exactepi.load(SAVED / "rank.json")
    wide = replace(saved, rows=tuple(replace(row, value=Enclosure(F(0), F(99))) for row in reversed(saved.rows)))
    everyone = tuple(row.people for row in wide.rows)
    assert verdict(replace(wide, best=everyone, tied=False)) == "holds"
    assert verdict(replace(wide, best=everyone, tied=True)) == "fails"
    assert verdict(replace(wide, best=everyone[:1], tied=False)) == "fails"


@pytest.mark.parametrize(
    ("first", "second", "same"),
    [
        ("a*(b - c) + 12", "12 + a*(-c + b)", True),
        (r"\frac{1 - a}{b} + c", r"c + \frac{- a + 1}{b}", True),
        ("a*(b - c) + 12", "a*(c - b) + 12", False),
        ("a + 12", "a + 21", False),
        ("a/b", "b/a", False),
        ("(a + b)*c", "a + b*c", False),
    ],
)
def test_only_the_order_of_terms_may_differ_in_a_formula(first, second, same):
    one, other = (exactepi.Formula(text, text, "1") for text in (first, second))
    assert (not list(formula_differences(one, other, ResultPlace()))) == same


def test_saved_latex_is_never_printed_unless_it_is_mathematics(cli):
    name = tampered("sis-reproduction", put("result", "r0", "latex", r"1$\input{notes}$"))
    loaded = exactepi.load(name)
    assert r"\input" not in loaded.render("latex") + loaded.r0.latex
    assert cli("check", name).status == 1


@pytest.fixture
def piped(tmp_path):
    """Gives the name of a pipe, which can be read once, and has no size."""
    if not hasattr(os, "mkfifo"):
        pytest.skip("there are no named pipes here")

    def piped(content):
        os.mkfifo(pipe := tmp_path / "pipe")
        threading.Thread(target=pipe.write_bytes, args=[content], daemon=True).start()
        return pipe

    return piped


def test_a_result_may_come_through_a_pipe(cli, piped):
    assert cli("check", piped((SAVED / "verify.json").read_bytes())).status == 0


def test_a_certificate_may_come_through_a_pipe(cli, piped):
    cli("limit -n 3 -a 1/2 --tau 0.32 --certificate proof.json")
    assert "P(2) = 1/9" in cli("check", piped(Path("proof.json").read_bytes())).out


@pytest.mark.parametrize(("opening", "status"), [(b'{"format": 1', 2), (b'{"certificate": 1', 1)])
def test_the_limit_on_size_holds_in_a_pipe(cli, piped, monkeypatch, opening, status):
    monkeypatch.setattr("exactepi.batch.saved_files.MAX_BYTES", 1500)
    monkeypatch.setattr("exactepi.checker.MAX_BYTES", 1500)
    run = cli("check", piped(opening.ljust(1501)))
    assert run.status == status
    assert "larger than the limit" in run.out + run.err


def test_a_sweep_may_lack_a_number_only_if_a_later_release_added_it(monkeypatch):
    saved = exactepi.load(SAVED / "sis-sweep.json")
    earlier = replace(saved, rows=tuple(replace(cell, values={"r0": cell.values["r0"]}) for cell in saved.rows))
    assert verdict(earlier) == "fails"
    monkeypatch.setitem(ADDED, "Reproduction", {"r_star"})
    assert verdict(earlier) == "holds"
