"""Every result in every format, and text that stays text."""

import contextlib
import csv
import io
import json
from xml.etree import ElementTree

import pytest
from examples import EXAMPLES
from output_cases import HOSTILE, SAVED, hostile_results, saved

import exactepi
from exactepi import InputError, Process
from exactepi.cli import running
from exactepi.output import atomic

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
# These take long to compute, so as a rule their saved results stand in for them.
SLOW = {"simulate", "limit-sample", "phases", "derive", "derive-for-every-n", "table-prove", "reproduce"}
SLOW |= {"sis-simulate", "sis-simulate-risk", "sis-eradication", "sis-sweep"}
CASES = [
    *(pytest.param(name, False, id=name) for name in EXAMPLES),
    *(pytest.param(name, True, id=f"{name}-in-full", marks=pytest.mark.thorough) for name in EXAMPLES),
]


@pytest.mark.parametrize(("name", "in_full"), CASES)
def test_each_command_in_each_format(cli, tmp_path, monkeypatch, name, in_full):
    # The three command lines differ only in their output, so one computation serves them all.
    call, found = running.call, [saved(name)] if name in SLOW and not in_full else []

    def once(*arguments):
        if not found:
            found.append(call(*arguments))
        return found[0]

    monkeypatch.setattr(running, "call", once)
    first = cli(EXAMPLES[name], "--format", "json")
    assert first.status == 0
    assert list(json.loads(first.out)) == ["format", "command", "input", "result"]
    saves_plot = name not in NO_PLOT and (in_full or name == "verify")
    assert cli(EXAMPLES[name], "-o", "result.json", *(["--plot", "plot.svg"] if saves_plot else [])).out == ""
    assert (tmp_path / "result.json").read_text() == first.out
    result = exactepi.load("result.json")
    if saves_plot:
        assert ElementTree.parse(tmp_path / "plot.svg").getroot().tag.endswith("svg")
    elif name not in NO_PLOT:
        assert result.plot().axes
    assert result.render("json") == first.out
    assert result.render("json", digits=3) == first.out
    assert result.render() == cli(EXAMPLES[name]).out
    header, *rows = csv.reader(io.StringIO(result.render("csv")))
    assert {len(row) for row in rows} == {len(header)}
    assert len(set(header)) == len(header)
    assert "| --- |" in result.render("markdown")
    assert ElementTree.fromstring(f"<div>{result._repr_html_()}</div>").find("table/tbody/tr/td") is not None
    assert len(result.to_pandas())
    assert all(result.render(form, digits=30) for form in ("text", "latex", "markdown"))
    with contextlib.redirect_stdout(io.TextIOWrapper(io.BytesIO(), "cp1252")):
        print(result, *vars(result).values())


@pytest.mark.parametrize("path", sorted(SAVED.glob("*/*.json")), ids=lambda path: path.stem)
def test_each_name_that_a_refusal_lists_gives_one_table(path):
    result = exactepi.load(path)
    with pytest.raises(InputError, match="no table 'nothing'; it has") as refusal:
        result.render(table="nothing")
    names = str(refusal.value).partition("it has ")[2].split(", ")
    tables = [result.render("markdown", table=name) for name in names]
    assert len(set(tables)) == len(names)
    assert [table.count("\n| --- ") for table in tables] == [1] * len(names)
    assert all(result.render("csv", table=name).count("\n") > 1 for name in names)


def test_json_is_never_one_table_and_only_a_sweep_is_wide():
    with pytest.raises(InputError, match="JSON holds the whole result"):
        saved("limit").render("json", table="law")
    with pytest.raises(InputError, match="only a sweep has a wide layout"):
        saved("limit").to_pandas(wide=True)


@pytest.mark.filterwarnings("ignore:no installed font")
@pytest.mark.parametrize("k", range(3))
def test_labels_stay_text(tmp_path, k):
    result = hostile_results()[k]
    cells = [cell for row in csv.reader(io.StringIO(result.render("csv"))) for cell in row]
    assert "'=cmd()" in cells
    assert not any(cell.startswith(("=", "-2+", "+", "@")) for cell in cells)
    assert "<b>" not in result._repr_html_() + result.render("markdown")
    assert r"\input" not in result.render("latex").partition("\n")[2]
    assert result.render("latex").isascii()
    assert "\x1b" not in result.render()
    assert set(HOSTILE) == set(json.loads(result.render("json"))["input"]["network"]["labels"])
    result.plot(tmp_path / "plot.png")  # Typesetting `$y^{$` as mathematics would raise.
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


def test_each_kind_of_number_says_what_it_is():
    assert "2/25 = 0.08" in Process(n=5, a="0.35", tau="0.255").limit().render()
    assert "(exact)" in Process(n=5, a=0, tau="0.1").after(60).render()
    assert "(proved)" in saved("limit-enclosed").render()
    assert "95% CI" in saved("simulate").render()


def test_a_failed_write_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "law.csv").write_text("old")
    monkeypatch.setattr(atomic.os, "fsync", full)
    with pytest.raises(InputError, match="No space"):
        Process(n=3, a=0, tau=1).limit().save(tmp_path / "law.csv")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("law.csv", "old")]
