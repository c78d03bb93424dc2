import json
import os
import subprocess
import sys
import time
from fractions import Fraction as F

import pytest

import exactepi
from exactepi import Process, SISGame, sweep
from exactepi.batch import answers

GRID = {"n": "3:5", "a": [0, "1/3", 1], "tau": "0.3:0.9:0.3"}


def test_each_cell_is_the_single_call():
    result = sweep("limit", GRID)
    assert [cell.parameters["tau"] for cell in result.rows[:3]] == ["0.3", "0.6", "0.9"]
    assert len(result.rows) == 27
    for cell in result.rows:
        law = Process(**cell.parameters).limit()
        assert cell.values == {"mean": law.mean, **{f"P({m})": p for m, p in law.items()}}


@pytest.mark.parametrize("rule", ["sick-isolate", "by-cost"])
def test_cells_with_one_strategy_are_computed_once_and_are_still_right(monkeypatch, rule):
    calls, real = [], answers._answer
    monkeypatch.setattr(answers, "_answer", lambda *task: calls.append(task) or real(*task))
    fixed = {"network": "path:3", "beta": "0.5", "delta": "0.3", "undecided": rule}
    result = sweep("sis eradication", {"c1": "0.4:1.2:0.1", "c2": "0.4:1.2:0.1"}, **fixed)
    assert len(calls) < len(result.rows) / 2
    for cell in result.rows:
        assert cell.values["expected_time"] == SISGame(**fixed, **cell.parameters).eradication().expected_time


def test_a_sweep_of_verify_counts_verdicts_and_lists_every_disagreement(cli):
    run = cli("sweep -n 2,5 -a 0.35,1 --tau 0.255,0.3 --format json")
    found = {(*d["parameters"].values(), d["claim"].partition("-")[2]) for d in run.result["disagreements"]}
    at_two = {
        ("2", a, tau, k) for a, ks in (("0.35", ("9", "10")), ("1", "34")) for tau in ("0.255", "0.3") for k in ks
    }
    assert found == at_two | {("5", "0.35", "0.255", "7"), ("5", "0.35", "0.255", "8")}
    assert run.status == 0
    assert run.result["verdicts"] == {"holds": 30, "erratum": 10, "undecided": 0, "fails": 0}
    assert cli("sweep -n 2,5 -a 1 --tau 0.3 --as-published").status == 1


def test_a_failing_cell_does_not_sink_the_rest(cli):
    run = cli("sweep limit -n 3 -a 0 --tau 0,0.5 --format json")
    assert run.status == 2
    assert "1 of 2 cells had bad input" in run.err
    assert "tau must be" in run.result["rows"][0]["error"]
    assert run.result["rows"][1]["values"]["P(1)"]["value"] == "2/3"
    run = cli("sis sweep --network karate --beta 0.1 --delta 0.5 --c1 0 --c2 0.1,2 -o grid.csv")
    assert run.status == 3
    assert os.path.exists("grid.csv")
    assert os.path.exists("grid.csv.partial")


@pytest.mark.parametrize(
    ("command", "more"), [("after", {}), pytest.param("simulate", {"samples": 50}, marks=pytest.mark.thorough)]
)
def test_jobs_change_no_byte(command, more):
    assert sweep(command, GRID, epochs=5, jobs=2, **more) == sweep(command, GRID, epochs=5, **more)


def test_a_killed_sweep_resumes_without_redoing_or_losing_cells(cli, tmp_path, monkeypatch):
    line, journal = "sweep limit -n 5:6 -a 0:1:0.1 --tau 0.5:1:0.1 -o grid.json", tmp_path / "grid.json.partial"
    child = subprocess.Popen([sys.executable, "-m", "exactepi", *line.split()], cwd=tmp_path)
    while child.poll() is None and not (journal.exists() and journal.read_text().count("\n") > 5):
        time.sleep(0.002)
    child.kill()
    child.wait()
    finished = journal.read_text().count("\n")
    journal.write_text(journal.read_text()[:-9])  # As if the kill tore the last line.
    calls, real = [], answers._answer
    monkeypatch.setattr(answers, "_answer", lambda *task: calls.append(task) or real(*task))
    assert cli(line).status == 0
    assert len(calls) == 132 - (finished - 1)
    assert not journal.exists()
    assert (tmp_path / "grid.json").read_text() == cli(line.removesuffix("-o grid.json"), "--format", "json").out


def test_a_journal_is_not_trusted_for_other_parameters(tmp_path):
    journal = tmp_path / "journal"
    first, second = (sweep("limit", {"tau": [0.3]}, n=n, a=0, journal=journal).rows[0].values["P(1)"] for n in (4, 5))
    assert (first, second) == (F(1, 4), F(2, 5))


def test_csv_is_one_tidy_table(cli):
    lines = cli(
        "sis sweep --network star:4 --beta 0.4 --delta 0.2 --c1 0.4 --c2 0.25,2 --quantities r0 --format csv"
    ).out.splitlines()
    assert lines[0] == "c2,quantity,value,value_kind,value_decimal"
    assert lines[2] == "2,r0,0,exact,0"
    assert len(lines) == 3
    assert json.loads(lines[1].rpartition(",")[2]) == pytest.approx(14905920927 / 9781546717)


def test_a_sweep_judges_a_claim_and_is_checked_with_its_file_gone(cli, tmp_path):
    (claim := tmp_path / "mine.toml").write_text('name = "mine"\nwhen = "a = 0"\nclaim = "P(1) >= 1/2"\n')
    assert cli("sweep -n 5 -a 0,1 --tau 0.3,0.4 --claim mine.toml -o grid.json").status == 1
    assert [cell.verdicts for cell in exactepi.load("grid.json").rows] == [{"mine": "fails"}, {"mine": "holds"}, {}, {}]
    assert "mine" in cli("sweep -n 5 -a 1 --tau 0.3,0.4 --claim mine.toml").err  # It applies nowhere.
    claim.unlink()
    assert cli("check grid.json").status == 0


def test_values_for_each_agent_in_order_are_swept_and_saved(tmp_path):
    sweep("limit", {"tau": "0.3,0.6"}, n=3, a=[0, "1/2", 1]).save(path := tmp_path / "grid.json")
    assert exactepi.load(path).rows[0].values["mean"] == Process(n=3, a=[0, "1/2", 1], tau="0.3").limit().mean
    assert exactepi.check(path).verdicts == {str(path): "holds"}


def test_cells_are_not_grouped_when_people_differ():
    fixed = {"network": "path:2", "beta": "0.5", "delta": "0.3", "c1": 0, "agents": {"c0": {1: "0.65"}}}
    times = [cell.values["expected_time"] for cell in sweep("sis eradication", {"c2": "0.6,0.7"}, **fixed).rows]
    assert times == [SISGame(**fixed, c2=c2).eradication().expected_time for c2 in ("0.6", "0.7")]
    assert times[0] != times[1]


def test_an_impossible_outcome_that_is_asked_for_is_an_exact_zero():
    some, none = (sweep("limit", {"tau": tau}, n=20, a="1/2", quantities="P(20)") for tau in ("0.09,0.1", "0.1,0.2"))
    assert some.rows[0].values["P(20)"] == Process(n=20, a="1/2", tau="0.09").limit()[20] > 0
    assert [cell.values for cell in (some.rows[1], *none.rows)] == [{"P(20)": 0}] * 3


def test_quantities_are_formulas_in_each_cell_s_own_parameters(tmp_path):
    asked = ["P(n)", "P(2..n)", "mean/n", "variance", "max(a, tau)", "P(1) - (n + 1 - alpha)/n"]
    result = sweep("limit", {"n": "3:6"}, a=0, tau="0.3", quantities=", ".join(asked))
    for n, cell in enumerate(result.rows, 3):
        law = Process(n=n, a=0, tau="0.3").limit()
        assert list(cell.values) == asked
        assert list(cell.values.values()) == [law[n], 1 - law[1], law.mean / n, law.variance, F(3, 10), 0]
    result.save(path := tmp_path / "grid.json")
    assert exactepi.check(path).verdicts == {str(path): "holds"}


def test_cells_that_share_an_answer_keep_their_own_costs_in_a_formula():
    fixed = {"network": "path:3", "beta": "0.5", "delta": "0.3", "c1": 0}
    first, second = sweep("sis eradication", {"c2": "0.1,0.2"}, quantities="expected_time*c2/n", **fixed).rows
    assert first.values["expected_time*c2/n"] == SISGame(**fixed, c2="0.1").eradication().expected_time / 30
    assert second.values["expected_time*c2/n"] == 2 * first.values["expected_time*c2/n"]


def test_a_value_that_differs_between_agents_has_no_place_in_a_formula():
    with pytest.raises(exactepi.InputError, match="'a'"):
        sweep("limit", {"tau": "0.3,0.6"}, n=3, a=0, agents={"a": {2: 1}}, quantities="mean*a")


def test_a_formula_without_a_value_spoils_only_its_own_entry(cli):
    run = cli("sweep limit -n 3 -a 0,1 --tau 0.5 --format json --quantities", "mean, mean/a")
    assert run.status == 2
    assert [list(row["values"]) for row in run.result["rows"]] == [["mean"], ["mean", "mean/a"]]


@pytest.mark.parametrize(("asked", "cause"), [("meen", "no quantity 'meen'"), ("mean/", "mean/"), ("r0/n", "r0")])
def test_a_bad_quantity_is_refused_before_any_work(monkeypatch, asked, cause):
    monkeypatch.setattr(answers, "_answer", lambda *_: pytest.fail("a cell was computed"))
    with pytest.raises(exactepi.InputError, match=cause):
        sweep("limit", GRID, quantities=asked)


def test_a_journal_without_laws_does_not_serve_formulas(tmp_path):
    arguments = {"n": 4, "a": 0, "journal": tmp_path / "journal"}
    sweep("limit", {"tau": [0.3]}, **arguments)
    first, resumed = (sweep("limit", {"tau": [0.3]}, quantities="variance", **arguments) for _ in range(2))
    assert first.rows[0].values == resumed.rows[0].values == {"variance": F(5, 4)}


def test_pandas_values_mean_in_a_sweep_what_they_mean_in_one_call():
    import pandas as pd

    a = pd.Series([0.04, 0.5, 1], index=[1, 2, 3], dtype="float32")
    infected = pd.Series([False, False, True], index=[1, 2, 3])
    result = sweep("limit", {"tau": pd.Series([0.04], dtype="float32")}, n=3, a=a, infected=infected)
    assert result.rows[0].parameters == {"tau": "0.04"}
    assert (result.input["a"][1], result.input["infected"]) == (F(1, 25), ["3"])
