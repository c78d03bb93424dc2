"""`reproduce`, with few random runs. The full sizes are run in benchmarks/."""

import csv
import math
import os

import pytest
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

import exactepi
from exactepi.output import figures
from exactepi.papers import (
    eksin_maps,
    eksin_thresholds,
    karmakar_figures,
    karmakar_phases,
    karmakar_random,
    karmakar_tables,
)
from exactepi.papers.items import Context
from exactepi.papers.reproduction import ITEMS
from exactepi.running.workers import Workers

# These differ from Karmakar's Figure 2, or from Eksin's Figures 4 and 6, only in their parameters.
SAME_CODE = [
    *(f"karmakar/figure-{k}" for k in (1, 3, 4)),
    *(f"eksin/figure-{k}" for k in (5, "s4", "s5", "s6")),
]
FIGURES = [
    pytest.param(name, marks=[pytest.mark.thorough] if name in SAME_CODE else [])
    for name in ITEMS
    if "table" not in name
]


def marked(path):
    with path.open(encoding="utf-8") as file:
        return {
            (row["a"], row["τ"], row["cell"], row["printed"]): row["mark"]
            for row in csv.DictReader(file)
            if row["mark"]
        }


def test_the_tables_mark_the_known_slips(tmp_path, monkeypatch):
    monkeypatch.setattr(karmakar_tables, "GAP_POINTS", 4)
    result = exactepi.reproduce(["table-1", "karmakar/table-2"], out=tmp_path)
    first, second = (marked(tmp_path / f"karmakar-table-{k}.csv") for k in (1, 2))
    assert first["0.35", "0.36", "P(1)", "0.5"] == "DIFFERS"
    assert first["0.35", "0.255", "P(4)", "0.048"] == "DIFFERS: erratum"
    assert first["0.8", "0.2", "P(5)", "1"] == "DIFFERS: the limit"
    assert len(first) == 23
    assert second["0.4", "0.3", "4 play 1: probability", "0.006"] == "DIFFERS"
    assert not any(finding.reproduces for finding in result.findings)
    assert "185 fit 9" in (tmp_path / "report.md").read_text(encoding="utf-8")
    assert "The starred rows" in (tmp_path / "karmakar-table-1.md").read_text(encoding="utf-8")


def test_the_report_follows_the_values(monkeypatch):
    monkeypatch.setattr(karmakar_tables, "TABLE_2", "0.4 | 0.3 | 4 | 0.3 | 0.016 | 4.3 | 0.016")
    assert exactepi.reproduce("karmakar/table-2").findings[0].reproduces


@pytest.mark.parametrize("name", FIGURES)
def test_each_figure_comes_with_its_data(tmp_path, monkeypatch, name):
    monkeypatch.setattr(eksin_maps, "COSTS", "0,0.5,0.6,1")
    monkeypatch.setitem(eksin_thresholds.GRID, "c2", "0,0.2,0.6")
    monkeypatch.setattr(eksin_thresholds, "LAST_STEP", 4)
    # Placing the panels and colouring the pixels take most of the time, and change nothing that is tested here.
    monkeypatch.setitem(figures._STYLE, "savefig.dpi", 20)
    monkeypatch.setattr(ConstrainedLayoutEngine, "execute", lambda *_: None)
    monkeypatch.setattr(karmakar_phases, "COLUMNS", 3)
    monkeypatch.setattr(karmakar_random, "SIZES", (5, 10))
    monkeypatch.setattr(karmakar_figures, "EPOCHS", (21, 50))
    if name != "eksin/figure-2" and os.environ.get("HYPOTHESIS_PROFILE") != "thorough":
        monkeypatch.setattr(figures, "save_figure", lambda _, path: path.touch())
    result = exactepi.reproduce(name, out=tmp_path, samples=6, n=3)
    assert sorted(path.name for path in tmp_path.iterdir()) == sorted([*result.files, "report.md"])
    assert len((tmp_path / result.files[0]).read_text(encoding="utf-8").splitlines()) > 3
    exact = [finding.reproduces for finding in result.findings if finding.basis == "exact"]
    assert exact.count(False) == (name in ("karmakar/phase-diagram", "eksin/figure-4"))


@pytest.mark.parametrize(("sizes", "spreads"), [((2,), True), ((5, 50), False)])
def test_random_immunities_spread_the_contagion_only_among_few(monkeypatch, sizes, spreads):
    monkeypatch.setattr(karmakar_random, "SIZES", sizes)
    monkeypatch.setattr(karmakar_random, "POPULATIONS", {10: ("black", "o")})
    findings = exactepi.reproduce("random-agents", samples=200).findings
    assert [finding.reproduces for finding in findings] == [spreads, True, False]


def test_more_agents_get_means_in_place_of_regions(monkeypatch):
    monkeypatch.setattr(karmakar_phases, "COLUMNS", 1)
    monkeypatch.setattr(karmakar_phases, "GAP_ROWS", 2)
    (table,) = karmakar_phases.phase_diagram(Context(n=5, seed=0, samples=1, workers=Workers())).data
    assert [mean for *_, mean in table.rows if mean is None] == []
    assert table.rows[0][2:] == (
        "Theorem 9",
        exactepi.Process(n=5, a="1/2", tau="0.01").limit(method="enumeration").mean,
    )


def test_the_bounds_are_drawn_as_steps_at_their_true_places(monkeypatch):
    monkeypatch.setattr(eksin_thresholds, "LAST_STEP", 4)
    axes = Figure().subplots()
    eksin_thresholds._draw_bounds(axes, "r0", "0.2", Context(n=3, seed=0, samples=1, workers=Workers()))
    heights, edges, _ = axes.patches[0].get_data()
    assert list(edges) == [1 / 4, 1 / 3, 1 / 2, 1]
    assert list(heights) == pytest.approx([math.log(k + 1) / 2 for k in (3, 2, 1)])  # Equation 2, at β = δ.
