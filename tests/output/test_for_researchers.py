"""Spreadsheets, data frames, consoles and pictures."""

import contextlib
import csv
import io
import json
import subprocess
import sys
import warnings
from fractions import Fraction as F

import networkx as nx
import pytest
from matplotlib.text import Text
from output_cases import saved

from exactepi import Algebraic, InputError, Process
from exactepi.output.render import render
from exactepi.output.tables import Table, summary

PROCESS = Process(n=5, a="0.35", tau="0.255")


def test_csv_keeps_the_mean_after_the_columns_of_the_law():
    header, *rows = csv.reader(io.StringIO(PROCESS.limit().render("csv")))
    assert ",".join(header) == "infected,probability,probability_kind,probability_decimal,mean,mean_kind,mean_decimal"
    assert [row[0] for row in rows] == ["1", "4", "5"]
    assert {tuple(row[4:]) for row in rows} == {("83/25", "exact", "3.32")}


def test_added_tables_and_summaries_move_no_column():
    tables = [Table("A", ["x"], [[1]]), summary({"x": 5}), Table("B", ["y"], [[2], [3], [4]], extra=True, shown=1)]
    assert render("", tables, "csv").splitlines() == ["x,table,y,overall x", "1,A,,5", ",B,2,5", ",B,3,5", ",B,4,5"]
    assert all("2 more rows" in render("", tables, form) for form in ("text", "markdown", "latex"))


def test_a_data_frame_keeps_exact_values_beside_floats():
    result = Process("path:3", a=0, tau="0.3").limit()
    frame = result.to_pandas()
    assert dict(zip(frame.infected, frame.probability, strict=True)) == result.law
    assert frame.probability_decimal.sum() == pytest.approx(1)
    assert frame.infected.dtype == int
    assert list(result.to_pandas("each agent").infection) == list(result.infection.values())
    assert result.to_pandas("mean")["mean"][0] == result.to_pandas(1)["mean"][0] == result.mean
    with pytest.raises(InputError, match=r"no table 'median'.*law, summary, risk"):
        result.to_pandas("median")


def test_a_data_frame_is_written_with_its_exact_values_as_text():
    frame = PROCESS.limit().to_pandas()
    written = json.loads(frame[frame.infected > 1].to_json(orient="records"))
    assert [row["probability"] for row in written] == ["2/25", "13/25"]
    assert json.loads(frame.set_index("probability").infected.to_json()) == {"2/5": 1, "2/25": 4, "13/25": 5}
    assert frame.probability.sum() == 1  # Writing has left the fractions in place.


@pytest.mark.parametrize("name", ["limit", "limit-enclosed", "simulate", "sis-eradication-law", "sis-reproduction"])
def test_a_data_frame_comes_back_from_parquet(name, tmp_path):
    pytest.importorskip("pyarrow")
    import pandas

    frame = saved(name).to_pandas()
    frame.to_parquet(tmp_path / "frame.parquet")
    back = pandas.read_parquet(tmp_path / "frame.parquet")
    assert list(back.columns) == list(frame.columns)
    assert json.loads(back.to_json()) == json.loads(frame.to_json())


def test_risks_are_sorted_for_reading_and_keep_their_order_for_programs():
    result = Process("path:4", a=0, tau="0.3", infected=[4]).limit()
    assert [line[0] for line in result.render(table="risk").splitlines()[-4:]] == list("4321")
    assert list(result.to_pandas("risk").agent) == list("1234")


def test_a_notebook_gets_formulas_as_mathematics_and_a_plot_as_a_picture():
    result = saved("sis-reproduction")
    assert f"${result.r0.latex}$" in result._repr_html_()
    assert f"${result.r0.latex}$" in result.render("markdown")
    assert PROCESS.limit().plot()._repr_png_().startswith(b"\x89PNG")


@pytest.mark.thorough
def test_a_fresh_notebook_shows_a_plot():
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
    cell = nbformat.v4.new_code_cell("import exactepi; exactepi.Process(n=3, a=0, tau='0.3').limit().plot()")
    notebook = nbclient.execute(nbformat.v4.new_notebook(cells=[cell]))
    assert ["image/png" in output.data for output in notebook.cells[0].outputs] == [True]


def test_a_sweeps_parameters_are_numbers_in_a_data_frame():
    frame = saved("sis-sweep").to_pandas()
    assert set(frame.c1) == {0, F(1, 2), 1}
    assert frame.c2_decimal.max() == 0.6


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_printing_needs_no_unicode(encoding):
    result = Process(nx.path_graph(["中", "é", "τ"]), a=0, tau=F(1, 3)).after(3, "set")
    text, console = result.render(), io.TextIOWrapper(io.BytesIO(), encoding)
    with contextlib.redirect_stdout(console):
        print(result, result.law, result.law.entries, Algebraic((1, 0, -2), F(1), F(2)), flush=True)
        assert result.render() == text  # What goes to files does not depend on the console.
    shown = console.buffer.getvalue().decode(encoding)
    assert "sqrt(2) ~ 1.41" in shown
    assert "\\u4e2d" in shown
    assert "tau  " in shown
    assert ("é" in shown) == (encoding == "cp1252")
    assert repr(result) == text.rstrip()


def test_a_title_is_in_words_and_symbols():
    assert PROCESS.limit().plot().get_suptitle().splitlines() == [
        "The number infected in the limit",
        "n = 5 agents, initial action a = 0.35, immunity τ = 0.255, agent 1 infected at first",
    ]


def test_a_label_is_drawn_in_a_font_that_has_it_or_is_spelt_out(tmp_path):
    # Matplotlib's own STIX has the first, and its DejaVu Sans does not. The second is no character at all.
    result = Process(nx.path_graph(["の", "a\U000e0fff"]), tau="0.3").nash()
    with pytest.warns(UserWarning, match="no installed font") as caught:
        figure = result.plot()
    assert [warning.filename for warning in caught] == [__file__]
    with warnings.catch_warnings(action="error"):  # Matplotlib warns of each box that it draws.
        figure.savefig(tmp_path / "plot.svg")
    assert {"の", "a[U+E0FFF]"} <= {text.get_text() for text in figure.findobj(Text)}
    assert "no installed font" in figure.get_suptitle()


def test_a_text_result_loads_no_heavy_library():
    script = """
import sys
from fractions import Fraction
from exactepi.results.base import Result
from exactepi.output import charts, diagrams, render, tables
render.render("", [tables.Table("", ["p"], [[Fraction(1, 3)]])], "text")
print(*{"matplotlib", "mpmath", "networkx", "pandas", "scipy", "sympy"} & set(sys.modules))
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout.strip() == b""
