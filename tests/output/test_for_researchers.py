"""Spreadsheets, data frames, consoles and pictures."""

import contextlib
import csv
import io
import subprocess
import sys
import warnings
from fractions import Fraction as F

import networkx as nx
import pytest
from matplotlib.text import Text

from exactepi import Algebraic, InputError, Process, load
from exactepi.output.render import render
from exactepi.output.tables import Table, summary

PROCESS = Process(n=5, a="0.35", tau="0.255")


def test_csv_keeps_the_mean_after_the_columns_of_the_law():
    header, *rows = csv.reader(io.StringIO(PROCESS.limit().render("csv")))
    assert ",".join(header) == "infected,probability,probability_kind,probability_decimal,mean,mean_kind,mean_decimal"
    assert [row[0] for row in rows] == ["1", "4", "5"] and {tuple(row[4:]) for row in rows} == {
        ("83/25", "exact", "3.32")
    }


def test_added_tables_and_summaries_move_no_column():
    tables = [Table("A", ["x"], [[1]]), summary({"x": 5}), Table("B", ["y"], [[2], [3], [4]], extra=True, shown=1)]
    assert render("", tables, "csv").splitlines() == ["x,table,y,overall x", "1,A,,5", ",B,2,5", ",B,3,5", ",B,4,5"]
    assert all("2 more rows" in render("", tables, form) for form in ("text", "markdown", "latex"))


def test_a_data_frame_keeps_exact_values_beside_floats():
    result = Process("path:3", a=0, tau="0.3").limit()
    frame = result.to_pandas()
    assert dict(zip(frame.infected, frame.probability, strict=True)) == result.law
    assert frame.probability_decimal.sum() == pytest.approx(1) and frame.infected.dtype == int
    assert list(result.to_pandas("each agent").infection) == list(result.infection.values())
    assert result.to_pandas("mean")["mean"][0] == result.to_pandas(1)["mean"][0] == result.mean
    with pytest.raises(InputError, match=r"no table 'median'.*law, summary, risk"):
        result.to_pandas("median")


def test_a_sweeps_parameters_are_numbers_in_a_data_frame(request):
    frame = load(request.config.rootpath / "tests/saved/format-1/sis-sweep.json").to_pandas()
    assert set(frame.c1) == {0, F(1, 2), 1} and frame.c2_decimal.max() == 0.6


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_printing_needs_no_unicode(encoding):
    result = Process(nx.path_graph(["中", "é", "τ"]), a=0, tau=F(1, 3)).after(3, "set")
    text, console = result.render(), io.TextIOWrapper(io.BytesIO(), encoding)
    with contextlib.redirect_stdout(console):
        print(result, result.law, result.law.entries, Algebraic((1, 0, -2), F(1), F(2)), flush=True)
        assert result.render() == text  # What goes to files does not depend on the console.
    shown = console.buffer.getvalue().decode(encoding)
    assert "sqrt(2) ~ 1.41" in shown and "\\u4e2d" in shown and "tau  " in shown
    assert ("é" in shown) == (encoding == "cp1252") and repr(result) == text.rstrip()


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
