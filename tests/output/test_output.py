"""Every result in every format, and text that stays text."""

import contextlib
import csv
import functools
import io
import json
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import pytest
from examples import EXAMPLES

import exactepi
from exactepi import InputError, Process, SISGame
from exactepi.cli import running
from exactepi.output import atomic

SAVED = Path(__file__).parents[1] / "saved"
NO_PLOT = {
    "thresholds",
    "reproduce",
    "sis-reproduction",
    "sis-eradication",
    "sis-bounds",
    "sis-verify",
    "sis-export",
    "sis-export-game",
}
HOSTILE = ["=cmd()", "a_b&c%d", r"\input{x}$y^{$", "<b>|*x*", "[1]~é中", "\x1b[31m\n", "-2+3", "#1"]
needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")


@functools.cache
def hostile_results():
    graph = nx.path_graph(HOSTILE)
    game = SISGame(graph, c1=1, c2=1)
    return [
        Process(graph, a=0, tau="0.3").after(2, "set"),
        Process(graph, tau="0.3").nash(),
        game.equilibrium(all=True),
    ]


def compile_latex(path):
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "-interaction=batchmode", path.name], cwd=path.parent, capture_output=True
    )
    assert done.returncode == 0, path.with_suffix(".log").read_text(errors="replace")[-1500:]


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_command_in_each_format(cli, tmp_path, monkeypatch, name):
    # The three command lines differ only in their output, so one computation serves them all.
    call, found = running.call, []

    def once(*arguments):
        if not found:
            found.append(call(*arguments))
        return found[0]

    monkeypatch.setattr(running, "call", once)
    first = cli(EXAMPLES[name], "--format", "json")
    assert first.status == 0 and list(json.loads(first.out)) == ["format", "command", "input", "result"]
    assert cli(EXAMPLES[name], "-o", "result.json", *([] if name in NO_PLOT else ["--plot", "plot.svg"])).out == ""
    assert (tmp_path / "result.json").read_text() == first.out
    assert name in NO_PLOT or ElementTree.parse(tmp_path / "plot.svg").getroot().tag.endswith("svg")
    result = exactepi.load("result.json")
    assert result.render("json") == first.out
    assert result.render() == cli(EXAMPLES[name]).out
    rows = list(csv.reader(io.StringIO(result.render("csv"))))
    assert len(rows) > 1 and len(set(map(len, rows))) == 1 and len(set(rows[0])) == len(rows[0])
    assert "| --- |" in result.render("markdown")
    assert ElementTree.fromstring(f"<div>{result._repr_html_()}</div>").find("table/tbody/tr/td") is not None
    assert len(result.to_pandas()) and result.render("json", digits=3) == first.out
    assert all(result.render(form, digits=30) for form in ("text", "latex", "markdown"))
    with contextlib.redirect_stdout(io.TextIOWrapper(io.BytesIO(), "cp1252")):
        print(result, *vars(result).values())


@needs_latex
def test_latex_compiles_alone_and_inside_a_paper(tmp_path):
    saved = sorted(SAVED.glob("*/*.json"))  # There is one for every command.
    results = [
        *map(exactepi.load, saved),
        *hostile_results(),
        exactepi.table(n=40, a=0),
        exactepi.thresholds(symbolic=True),
    ]
    for k, result in enumerate(results):
        result.save(tmp_path / f"t{k}.tex")
    inputs = "\n".join(rf"\input{{t{k}}}" for k in range(len(results)))
    (tmp_path / "paper.tex").write_text(
        rf"\documentclass{{article}}\begin{{document}}{inputs}\typeout{{REACHED}}\end{{document}}"
    )
    compile_latex(tmp_path / "paper.tex")
    assert "REACHED" in (tmp_path / "paper.log").read_text(errors="replace")
    widest = f"t{len(results) - 2}"
    compile_latex(tmp_path / f"{widest}.tex")
    assert (tmp_path / f"{widest}.pdf").exists()
    assert "Overfull" not in (tmp_path / f"{widest}.log").read_text(errors="replace")


@pytest.mark.filterwarnings("ignore:no installed font")
@pytest.mark.parametrize("k", range(3))
def test_labels_stay_text(tmp_path, k):
    result = hostile_results()[k]
    cells = [cell for row in csv.reader(io.StringIO(result.render("csv"))) for cell in row]
    assert "'=cmd()" in cells and not any(cell.startswith(("=", "-2+", "+", "@")) for cell in cells)
    assert "<b>" not in result._repr_html_() + result.render("markdown")
    assert r"\input" not in result.render("latex").partition("\n")[2] and result.render("latex").isascii()
    assert "\x1b" not in result.render()
    assert set(HOSTILE) == set(json.loads(result.render("json"))["input"]["network"]["labels"])
    result.plot(tmp_path / "plot.png")  # Typesetting `$y^{$` as mathematics would raise.
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


def test_each_kind_of_number_says_what_it_is():
    assert "2/25 = 0.08" in Process(n=5, a="0.35", tau="0.255").limit().render()
    assert "(exact)" in Process(n=5, a=0, tau="0.1").after(60).render()
    assert "(proved)" in exactepi.load(SAVED / "format-1/limit-enclosed.json").render()
    assert "95% CI" in exactepi.load(SAVED / "format-1/simulate.json").render()


def test_a_failed_write_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "law.csv").write_text("old")
    monkeypatch.setattr(atomic.os, "fsync", full)
    with pytest.raises(InputError, match="No space"):
        Process(n=3, a=0, tau=1).limit().save(tmp_path / "law.csv")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("law.csv", "old")]
