"""Tables as LaTeX that needs no package, and works both as a document and under \\input."""

import re
import unicodedata
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from exactepi.output import cells
from exactepi.output.cells import Plain
from exactepi.output.tables import Table
from exactepi.values.formulas import Algebraic, Formula
from exactepi.values.intervals import Interval
from exactepi.values.numbers import decimal_text, rounded
from exactepi.values.quantities import Enclosure, Estimate, is_short

ROWS_PER_PAGE = 32
COLUMNS_PER_PAGE = 14
PARAGRAPH = 60  # A column with longer text wraps.
LONGEST_FORMULA = 1_000

# \section is defined by document classes, so it tells whether a document has already begun.
_OPENING = r"""\ifdefined\section\def\exactepiend{}\else
\documentclass{article}\pagestyle{empty}\textwidth=19cm\oddsidemargin=-1.4cm
\def\exactepiend{\end{document}}\begin{document}\small
\fi
"""
_SYMBOLS = {
    **{c: "\\" + c for c in "&%#"},
    **{c: f"${s}$" for c, s in zip("{}<>|", [r"\{", r"\}", "<", ">", "|"], strict=True)},
    **{c: rf"\texttt{{\char{ord(c)}}}" for c in '\\~^_$"`'},
    **{c: f"{{{c}}}" for c in "[*"},  # Either would be read as an argument of the \\ before it.
    **{c: f"$\\{s}$" for c, s in {"τ": "tau", "β": "beta", "δ": "delta", "γ": "gamma", "κ": "kappa"}.items()},
    **{c: f"$\\{s}$" for c, s in {"α": "alpha", "η": "eta", "λ": "lambda", "∞": "infty", "×": "times"}.items()},
    **{c: f"$\\{s}$" for c, s in {"≈": "approx", "≤": "le", "≥": "ge", "…": "ldots", "∅": "emptyset"}.items()},
    "−": "$-$",
    "–": r"\textendash{}",
    "²": "$^2$",
    "³": "$^3$",
    "’": "'",
    **{c: f"\\{s}{{}}" for c, s in {"ß": "ss", "ø": "o", "Ø": "O", "æ": "ae", "Æ": "AE", "ł": "l", "Ł": "L"}.items()},
}
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)


def escape(text: str) -> str:
    return re.sub("-(?=-)", "-{}", "".join(map(_character, unicodedata.normalize("NFC", text))))


def _character(c: str) -> str:
    if c in _SYMBOLS or c.isascii():
        return _SYMBOLS.get(c, c)
    base, *marks = list(unicodedata.normalize("NFD", c))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return f"{{[}}U+{ord(c):04X}]"  # pdfLaTeX would stop at a character it has no font for.


def _decimal(text: str) -> str:
    mantissa, _, power = text.partition("e")
    return rf"{mantissa}\times10^{{{int(power)}}}" if power else mantissa


def _fraction(number: Fraction) -> str:
    if number.denominator == 1:
        return str(number)
    return rf"{'-' * (number < 0)}\frac{{{abs(number.numerator)}}}{{{number.denominator}}}"


def _end(end: Fraction | Algebraic, digits: int | None) -> str:
    if isinstance(end, Fraction):
        return _fraction(end) if cells.fits(end) else rf"{{\approx}}{_decimal(decimal_text(end, digits or 10))}"
    import sympy

    radicals = end.radicals()
    return rf"{end._decimal(digits or 10)}\ldots" if radicals is None else sympy.latex(radicals)


def cell(value: Any, digits: int | None = None) -> str:
    if isinstance(value, Fraction):
        if not is_short(value):
            return rf"$\approx {_decimal(decimal_text(value, digits or 10))}$ (exact)"
        sign = "=" if Fraction(rounded(value, digits or 6)) == value else r"\approx"
        return (
            f"${value}$"
            if value.denominator == 1
            else f"${_fraction(value)} {sign} {_decimal(decimal_text(value, digits or 6))}$"
        )
    if isinstance(value, Enclosure):
        return "$[{}, {}]$ (proved)".format(*map(_decimal, value.ends(digits)))
    if isinstance(value, Estimate):
        return escape(cells.text(value, digits))
    if isinstance(value, Plain):
        return f"${_end(value.value, digits)}$" if isinstance(value.value, Fraction) else cell(value.value, digits)
    if isinstance(value, Interval):
        return "$" + cells.interval(value, lambda end: _end(end, digits), r"\infty") + "$"
    if isinstance(value, tuple):
        return "(" + ", ".join(map(cell, value)) + ")"
    if isinstance(value, Formula):
        # SymPy's LaTeX for these two needs amsmath, and a long fraction would not fit a page.
        plain = len(value.latex) <= LONGEST_FORMULA and "\\begin" not in value.latex
        latex = value.latex.replace("\\substack", "").replace("\\operatorname", "\\mathrm")
        return rf"$\displaystyle {latex}$" if plain else escape(value.text).replace(" + ", " +\n")
    return escape(cells.text(value))


def document(heading: str, tables: Sequence[Table], digits: int | None = None) -> str:
    parts = [f"% {cells.visible(heading).encode('ascii', 'backslashreplace').decode()}\n" + _OPENING]
    for table, _ in map(Table.shortened, tables):
        rest = range(1, len(table.headers))
        for start in range(0, max(1, len(rest)), COLUMNS_PER_PAGE):
            columns = [0, *rest[start : start + COLUMNS_PER_PAGE]]
            for top in range(0, max(1, len(table.rows)), ROWS_PER_PAGE):
                rows = [[row[k] for k in columns] for row in table.rows[top : top + ROWS_PER_PAGE]]
                parts.append(
                    _tabular(Table(table.title * (len(tables) > 1), [table.headers[k] for k in columns], rows), digits)
                )
    return "".join(parts) + "\\exactepiend\n"


def _tabular(table: Table, digits: int | None) -> str:
    body = [[cell(value, digits) for value in row] for row in table.rows]
    wrapped = [
        any(
            len(cells.text(row[k])) > PARAGRAPH and not text[k].startswith("$")
            for row, text in zip(table.rows, body, strict=True)
        )
        for k in range(len(table.headers))
    ]
    layout = "".join(r"p{0.55\linewidth}" if wrap else "l" for wrap in wrapped)
    title = f"\\noindent\\textbf{{{escape(table.title)}}}\\par\\nopagebreak\\smallskip\n" if table.title else ""
    header, *lines = (" & ".join(row) + r" \\" for row in [list(map(cell, table.headers)), *body])
    opening = rf"{{\renewcommand{{\arraystretch}}{{1.3}}\noindent\begin{{tabular}}{{{layout}}}"
    return title + "\n".join(
        [opening, r"\hline", header, r"\hline", *lines, r"\hline", r"\end{tabular}}\par\medskip", ""]
    )
