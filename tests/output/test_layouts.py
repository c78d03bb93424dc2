"""Sweeps and ranges, as people read them."""

import csv
import io
import re
from dataclasses import replace
from fractions import Fraction as F

import pytest
from output_cases import saved

import exactepi
from exactepi import Enclosure, Estimate, InputError
from exactepi.results.sweep import Cell


def grid(result, **options):
    """The first table of the Markdown, as lists of cells."""
    block = next(block for block in result.render("markdown", **options).split("\n\n") if block.startswith("|"))
    header, _, *rows = (line.replace("\\", "")[2:-2].split(" | ") for line in block.splitlines())
    return [header, *rows]


def with_cells(cells, **given):
    """A sweep over τ with these cells, as release 0.2 saved them: with no outcome that cannot occur."""
    rows = tuple(replace(cell, parameters={"tau": f"0.{k}"}) for k, cell in enumerate(cells, 1))
    swept = {"command": "limit", "grid": {"tau": [cell.parameters["tau"] for cell in rows]}, "n": 2}
    return replace(saved("sis-sweep"), command="sweep", input=swept | given, rows=rows)


@pytest.fixture(scope="module")
def sizes():
    return exactepi.sweep("limit", {"n": "3:5"}, a="1/2", tau="0.3")


def test_a_sweep_has_a_row_for_each_point_and_a_column_for_each_outcome(sizes):
    assert grid(sizes) == [
        ["n", "P(1)", "P(2)", "P(3)", "P(4)", "P(5)", "mean"],
        ["3", "0", "0", "1", "0", "0", "3"],
        ["4", "1/4", "0", "11/96", "61/96", "0", "301/96"],
        ["5", "3/5", "0", "0", "1/25", "9/25", "64/25"],
    ]


def test_digits_turn_a_grid_into_decimals_and_say_so(sizes):
    assert grid(sizes, digits=3)[2] == ["4", "0.25", "0", "0.115", "0.635", "0", "3.14"]
    assert "rounded to 3 significant figures" in sizes.render(digits=3)
    assert "rounded" not in sizes.render()


def test_programs_get_the_wide_layout_only_if_they_ask(sizes):
    assert sizes.render("csv").startswith("n,quantity,value,value_kind,value_decimal\n3,mean,3,")
    rows = list(csv.DictReader(io.StringIO(sizes.render("csv", wide=True))))
    assert [(row["n"], row["P(4)"], row["P(4)_kind"]) for row in rows] == [
        ("3", "0", "exact"),
        ("4", "61/96", "exact"),
        ("5", "1/25", "exact"),
    ]
    assert list(sizes.to_pandas(wide=True)["P(4)"]) == [0, F(61, 96), F(1, 25)]


def test_an_older_sweep_gets_its_zeros_but_a_failed_cell_gets_none():
    cells = [Cell({}, {"P(2)": F(1, 2)}), Cell({}, {}), Cell({}, {}, error="out of time")]
    result = with_cells(cells, quantities=["P(2)"])
    assert [row[1:] for row in grid(result)] == [["P(2)", "error"], ["1/2", ""], ["0", ""], ["", "out of time"]]
    assert [row["value"] for row in csv.DictReader(io.StringIO(result.render("csv")))] == ["1/2", "0", ""]
    assert list(result.to_pandas(wide=True)["P(2)"]) == [F(1, 2), 0, None]


def test_an_outcome_that_no_run_met_is_not_a_zero():
    result = with_cells([Cell({}, {"P(1)": Estimate(1.0, 0.9, 1.0)})], command="simulate")
    assert grid(result)[1] == ["0.1", "1 (0.9, 1)", "not seen"]
    assert list(result.to_pandas(wide=True)["P(2)"]) == [None]


def test_a_set_that_an_enclosed_law_leaves_out_may_have_the_undecided_mass():
    cells = [Cell({}, {"P({1})": Enclosure(F(9, 10), F(1))}), Cell({}, {"P({1, 2})": F(1)})]
    frame = with_cells(cells, of="set").to_pandas(wide=True)
    assert list(frame["P({1, 2})"]) == [Enclosure(F(0), F(1, 10)), 1]
    assert frame["P({1})"][1] == 0


def test_a_sweep_folds_only_equal_columns_of_consecutive_outcomes():
    header, first, second = grid(exactepi.sweep("limit", {"tau": "0.01,0.1"}, n=14, a=0))
    assert header == ["tau", "P(1)", "P(2) = … = P(10)", "P(11) = … = P(14)", "mean"]
    assert first[1:4] == ["1/14", "1/14", "1/14"]
    assert second[1:4] == ["5/14", "1/14", "0"]


def test_a_sweep_of_verify_has_a_row_for_each_point():
    header, *rows = grid(saved("sweep"))
    assert header == ["n", "tau", "holds", "erratum"]
    assert [row[3] for row in rows] == ["theorem-3, theorem-4"] * 2 + [""] * 4
    assert list(saved("sweep").to_pandas(wide=True)["karmakar/theorem-3"]) == ["erratum"] * 2 + ["holds"] * 4


def test_a_plot_has_a_curve_for_each_value_of_either_parameter():
    result = saved("sis-sweep")
    r0 = {tuple(cell.parameters.values()): float(cell.values["r0"]) for cell in result.rows}
    lines = {line.get_label(): line.get_xydata().tolist() for line in result.plot(curves="c2").axes[0].lines}
    assert list(lines) == ["0", "0.2", "0.4", "0.6"]
    assert lines["0.4"] == [[float(c1), r0[c1, "0.4"]] for c1 in ("0", "0.5", "1")]
    assert len(result.plot(curves="c1").axes[0].lines) == 3
    with pytest.raises(InputError, match="c1 or c2, not 'beta'"):
        result.plot(curves="beta")


def test_a_table_is_folded_and_aligned_with_its_long_ends_named():
    result = exactepi.table(n=20, a="1/2")
    lines = result.render().splitlines()[3:]
    assert re.split("  +", lines[0]) == ["τ", "P(1)", "P(2)", "P(3) = … = P(18)", "P(19)", "P(20)", "source"]
    assert max(map(len, lines)) <= 110
    start = lines[0].index("source")
    assert all(re.match(r"  \S", line[start - 2 :]) for line in lines[: len(result.rows) + 2])
    assert re.split("  +", lines[4]) == [
        "(τ₁, τ₂)",
        "0",
        "0",
        "0",
        "[0, 0.01746]",
        "[0.9825, 1]",
        "no theorem (bounds)",
    ]
    assert "τ₁ = (-9 + sqrt(82))/2 ≈ 0.0276926" in lines
    assert "τ₈ ≈ 0.0482069 is a root of 76τ³ + 74τ² + 17τ − 1" in lines
    assert result.render("csv").count("P(17)") == 1


def test_laws_with_no_equal_columns_are_written_out():
    result = exactepi.table(n=14, a=0)
    assert grid(result)[2][1] == "P(1) = 1/7; P(2) = … = P(13) = 1/14"
