import json
import os
import subprocess
import sys
import time
from fractions import Fraction as F

import pytest

import exactepi
from exactepi import Process, SISGame, sweep
from exactepi.batch import sweeps

GRID = {"n": "3:5", "a": [0, "1/3", 1], "tau": "0.3:0.9:0.3"}


def test_each_cell_is_the_single_call():
    result = sweep("limit", GRID)
    assert [cell.parameters["tau"] for cell in result.rows[:3]] == ["0.3", "0.6", "0.9"] and len(result.rows) == 27
    for cell in result.rows:
        law = Process(**cell.parameters).limit()
        assert cell.values == {"mean": law.mean, **{f"P({m})": p for m, p in law.items()}}


@pytest.mark.parametrize("rule", ["sick-isolate", "by-cost"])
def test_cells_with_one_strategy_are_computed_once_and_are_still_right(monkeypatch, rule):
    calls, real = [], sweeps._answer
    monkeypatch.setattr(sweeps, "_answer", lambda *task: calls.append(task) or real(*task))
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
    assert run.status == 0 and run.result["verdicts"] == {"holds": 30, "erratum": 10, "undecided": 0, "fails": 0}
    assert cli("sweep -n 2,5 -a 1 --tau 0.3 --as-published").status == 1


def test_a_failing_cell_does_not_sink_the_rest(cli):
    run = cli("sweep limit -n 3 -a 0 --tau 0,0.5 --format json")
    assert run.status == 2 and "1 of 2 cells had bad input" in run.err
    assert "tau must be" in run.result["rows"][0]["error"] and run.result["rows"][1]["values"]["P(1)"]["value"] == "2/3"
    run = cli("sis sweep --network karate --beta 0.1 --delta 0.5 --c1 0 --c2 0.1,2 -o grid.csv")
    assert run.status == 3 and os.path.exists("grid.csv") and os.path.exists("grid.csv.partial")


def test_jobs_change_no_byte():
    assert sweep("simulate", GRID, epochs=5, samples=50, jobs=2) == sweep("simulate", GRID, epochs=5, samples=50)


def test_a_killed_sweep_resumes_without_redoing_or_losing_cells(cli, tmp_path, monkeypatch):
    line, journal = "sweep limit -n 3:6 -a 0:1:0.1 --tau 0.5:1:0.05 -o grid.json", tmp_path / "grid.json.partial"
    child = subprocess.Popen([sys.executable, "-m", "exactepi", *line.split()], cwd=tmp_path)
    while child.poll() is None and not (journal.exists() and journal.read_text().count("\n") > 5):
        time.sleep(0.002)
    child.kill()
    child.wait()
    finished = journal.read_text().count("\n")
    journal.write_text(journal.read_text()[:-9])  # As if the kill tore the last line.
    calls, real = [], sweeps._answer
    monkeypatch.setattr(sweeps, "_answer", lambda *task: calls.append(task) or real(*task))
    assert cli(line).status == 0 and len(calls) == 484 - (finished - 1) and not journal.exists()
    assert (tmp_path / "grid.json").read_text() == cli(line.removesuffix("-o grid.json"), "--format", "json").out


def test_a_journal_is_not_trusted_for_other_parameters(tmp_path):
    journal = tmp_path / "journal"
    first, second = (sweep("limit", {"tau": [0.3]}, n=n, a=0, journal=journal).rows[0].values["P(1)"] for n in (4, 5))
    assert (first, second) == (F(1, 4), F(2, 5))


def test_csv_is_one_tidy_table(cli):
    lines = cli(
        "sis sweep --network star:4 --beta 0.4 --delta 0.2 --c1 0.4 --c2 0.25,2 --quantities r0 --format csv"
    ).out.splitlines()
    assert lines[0] == "c2,quantity,value,value_kind,value_decimal" and lines[2] == "2,r0,0,exact,0" and len(lines) == 3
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
