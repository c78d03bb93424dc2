"""LaTeX that a paper can input unedited."""

import json
import random
import re
import shutil
import subprocess
from dataclasses import replace

import pytest
from output_cases import SAVED, hostile_results, saved

import exactepi
from exactepi import Formula
from exactepi.output import latex
from exactepi.output.latex_prose import prose, typeset
from exactepi.output.latex_text import safe_math

needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")


def compiled(path):
    """The log of one run of pdfLaTeX, which must succeed."""
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "-interaction=batchmode", path.name], cwd=path.parent, capture_output=True
    )
    log = path.with_suffix(".log").read_text(errors="replace")
    assert done.returncode == 0, log[-1500:]
    return log


def paper(folder, body, preamble=r"\documentclass{article}"):
    (folder / "paper.tex").write_text(rf"{preamble}\begin{{document}}{body}\typeout{{REACHED}}\end{{document}}")
    log = compiled(folder / "paper.tex")
    assert "REACHED" in log
    return log


@needs_latex
def test_every_result_fits_the_pages_of_a_paper_with_no_package(tmp_path):
    results = [
        *map(exactepi.load, sorted(SAVED.glob("*/*.json"))),  # There is one for every command.
        *hostile_results(),
        exactepi.table(n=40, a=0),
        exactepi.table(n=20, a="1/2"),
        exactepi.thresholds(symbolic=True),
        exactepi.sweep("limit", {"n": "2:30:7"}, a=0, tau="0.05"),
    ]
    for k, result in enumerate(results):
        result.save(tmp_path / f"t{k}.tex")
    log = paper(tmp_path, "\n".join(rf"\input{{t{k}}}" for k in range(len(results))))
    assert re.findall("Overfull.*|Float too large.*", log) == []


@needs_latex
def test_a_wide_table_compiles_alone(tmp_path):
    exactepi.table(n=20, a="1/2").save(tmp_path / "laws.tex")
    assert "Overfull" not in compiled(tmp_path / "laws.tex")
    assert (tmp_path / "laws.pdf").exists()


@needs_latex
def test_a_table_is_labelled_after_its_file_and_takes_no_number_inside_the_authors_own(tmp_path):
    saved("limit").save(tmp_path / "profiles.tex")
    own = r"\begin{table}\input{profiles}\caption{Mine}\label{mine}\end{table}"
    paper(tmp_path, rf"\input{{profiles}}{own}", r"\documentclass[twocolumn]{article}\usepackage{amsmath,graphicx}")
    labels = re.findall(r"\\newlabel\{(.*?)\}\{\{(\d+)", (tmp_path / "paper.aux").read_text())
    assert sorted(labels) == [("mine", "2"), ("tab:profiles", "1")]


@needs_latex
def test_rows_of_fractions_do_not_touch(tmp_path):
    # Two rows are at least as high as their two fractions, and some room besides.
    heights = r"""\setbox4\hbox{$\displaystyle\frac{1}{7}$}
    \setbox6\hbox{\begin{tabular}{c}ROW \\ ROW\end{tabular}}
    \ifdim\dimexpr\ht6+\dp6\relax>\dimexpr(\ht4+\dp4)*2+8pt\relax\typeout{APART}\fi"""
    text = exactepi.Process(n=7, a=0, tau="0.1").limit().render("latex")
    row = re.search(r"\n\d & (.*frac.*) \\\\", text)[1]
    (tmp_path / "rows.tex").write_text(text.replace("\n\\exactepiend\n", heights.replace("ROW", row) + r"\exactepiend"))
    assert "APART" in compiled(tmp_path / "rows.tex")


def test_each_caption_states_the_parameters():
    for table, count in (None, 2), ("law", 1), ("risk", 1):
        assert " ".join(saved("after").render("latex", table=table).split()).count("5 epochs.") == count
    text = " ".join(saved("after").render("latex", table="risk").split())
    assert r"action $a = 0.8$, immunity $\tau = 0.35$, agents 1 and 2 infected at first, 5 epochs." in text


def test_phases_typesets_its_long_polynomials():
    region = saved("phases").regions[0]
    long = replace(region, conditions=(("2*a*tau^3 + tau^3 + 3*a*tau^2 > a^3 + a",),))
    result = replace(saved("phases"), regions=(long,))
    assert r"$p_{1} = 2a\tau^{3} + \tau^{3} + 3a\tau^{2} - a^{3} - a$" in result.render("latex")
    assert "p1 = 2aτ³ + τ³ + 3aτ² - a³ - a" in result.render()


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("if n = 2 and τ < 1/(n−1).", r"if $n = 2$ and $\tau < 1/(n- 1)$."),
        ("add a term to η", r"add a term to $\eta$"),
        ("P(4 infected)", r"$P(\mbox{4 infected})$"),
        ("the beta team, in karmakar/theorem-7", "the beta team, in karmakar/theorem-7"),
    ],
)
def test_the_mathematics_in_a_sentence_is_found(text, wanted):
    assert prose(text) == wanted


def test_unusual_spaces_and_unseen_characters_are_not_shown_as_code_points():
    assert latex.escape("a\u2009b\u202fc\u00add") == "a b~c{}d"


def test_a_formula_is_typeset_only_if_all_of_it_is_understood():
    assert typeset("sqrt(variance)/n^(3/2)") == r"\sqrt{\mbox{variance}}/n^{3/2}"
    assert [typeset(text) for text in ("2^n^2", "n^-1", "n^", "sqrt(n", r"\input", "n%2", "c1₂")] == [None] * 7


@needs_latex
def test_any_jumble_of_signs_compiles(tmp_path):
    words = [*"()^^/-+*=<_$#{}\\ τ²₁⌊⌉…ani1", "α\u0302", "c1", "r0", "R*", "sqrt(", "P(", " infected", "..", "1e-5"]
    rng = random.Random(1)
    texts = ["".join(rng.choices(words, k=rng.randint(1, 8))) for _ in range(1500)]
    lines = [*map(prose, texts), *(f"${math}$" for math in map(typeset, texts) if math)]
    paper(tmp_path, "\n\n".join(lines))


@pytest.mark.parametrize("edit", [r"\input{x}", "x$ y $", "}{", "a & b", "^^5cinput", "%", r"\end{cases}", r"\left("])
def test_edited_latex_is_not_run(edit):
    assert latex.cell(Formula("n_1", edit, None)) == r"$\mbox{n\texttt{\char95}1}$"


def test_our_own_saved_latex_is_kept():
    quoted = [text for path in SAVED.glob("*/*.json") for text in re.findall('"latex": (".*?")', path.read_text())]
    formulas = set(map(json.loads, quoted))
    assert formulas
    assert [formula for formula in formulas if safe_math(formula, "") != formula] == []
