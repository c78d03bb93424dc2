"""Tables as LaTeX that works both as a document and under \\input, where it needs no package."""

import re
from collections.abc import Sequence
from fractions import Fraction

from exactepi.output import cells
from exactepi.output.cells import Cell, Plain
from exactepi.output.latex_text import escape as escape
from exactepi.output.tables import Row, Table
from exactepi.values.formulas import Algebraic, Formula
from exactepi.values.intervals import Interval
from exactepi.values.numbers import decimal_text, rounded
from exactepi.values.quantities import FIGURES, LONG_FIGURES, Enclosure, Estimate, is_short, sampled_text

LINES_PER_PAGE = 32
COLUMNS_PER_PAGE = 14
PARAGRAPH = 60  # A column with longer text wraps.
LONG_FORMULA, LONGEST_FORMULA = 400, 20_000  # A long one is broken into lines, and past the longest it is cut.
LONGEST_CELL = 2_000  # A cell cannot be broken across pages.

# \section is defined by document classes, so it tells whether a document has already begun. Inside one that lacks
# amsmath, the little that SymPy's LaTeX needs of it is defined here, and forgotten again at the end.
_OPENING = r"""\ifdefined\section\def\exactepiend{\endgroup}\else
\documentclass{article}\usepackage{amsmath,graphicx}\pagestyle{empty}
\textwidth=19cm\oddsidemargin=-1.4cm\textheight=24cm\topmargin=-2cm
\def\exactepiend{\endgroup\end{document}}\begin{document}\small
\fi\begingroup
\ifdefined\endcases\else\def\cases{\left\{\begin{array}{@{}ll@{}}}\def\endcases{\end{array}\right.}\fi
\providecommand\text{\mbox}\providecommand\operatorname{\mathrm}\providecommand\substack{}
\providecommand\binom[2]{{#1\choose#2}}
\def\exactepifit{\ifdim\wd0>\linewidth\ifdefined\resizebox\setbox0=\hbox{\resizebox{\linewidth}{!}{\box0}}\fi\fi
\leavevmode\box0}
"""


def document(heading: str, tables: Sequence[Table], digits: int | None = None, before: str = "") -> str:
    """`before` is LaTeX to go ahead of the tables."""
    parts = [f"% {cells.visible(heading).encode('ascii', 'backslashreplace').decode()}\n", _OPENING, before]
    for table in map(Table.for_reading, tables):
        title = table.title if len(tables) > 1 or before else ""
        rest = range(1, len(table.headers))
        for start in range(0, max(1, len(rest)), COLUMNS_PER_PAGE):
            columns = [0, *rest[start : start + COLUMNS_PER_PAGE]]
            for page in _pages([[row[k] for k in columns] for row in table.rows]):
                parts.append(_tabular(title, [table.headers[k] for k in columns], page, digits))
        for remark in map(str, table.notes):
            parts.append(f"\\noindent {escape(remark)}\\par\\medskip\n")
    return "".join(parts) + "\\exactepiend\n"


def _pages(rows: Sequence[Row]) -> list[list[Row]]:
    pages: list[list[Row]] = [[]]
    lines = 0
    for row in rows:
        height = max((1 + len(value) // PARAGRAPH for value in row if isinstance(value, str)), default=1)
        if pages[-1] and lines + height > LINES_PER_PAGE:
            pages.append([])
            lines = 0
        pages[-1].append(row)
        lines += height
    return pages


def _tabular(title: str, headers: Sequence[str], rows: Sequence[Row], digits: int | None) -> str:
    """A table that is wider than the line is scaled down to it, if graphicx is loaded."""
    wrapped = [any(_wraps(row[k]) for row in rows) for k in range(len(headers))]
    paragraph = rf"p{{{0.55 if sum(wrapped) < 2 else 0.7 / sum(wrapped):.2f}\linewidth}}"
    layout = "".join(paragraph if wrap else "l" for wrap in wrapped)
    header, *lines = (_line(row, digits) for row in [headers, *rows])
    caption = f"\\noindent\\textbf{{{escape(cells.visible(title))}}}\\par\\nopagebreak\\smallskip\n" if title else ""
    opening = rf"\noindent\setbox0=\hbox{{\renewcommand{{\arraystretch}}{{1.3}}\begin{{tabular}}{{{layout}}}"
    closing = r"\end{tabular}}\exactepifit\par\bigskip"
    return caption + "\n".join([opening, r"\hline", header, r"\hline", *lines, r"\hline", closing, ""])


def _line(row: Row, digits: int | None) -> str:
    tall = any(isinstance(value, Formula) and "\\frac" in value.latex for value in row)
    line = " & ".join(cell(value, digits) for value in row) + r" \\"
    return rf"\noalign{{\smallskip}}{line}\noalign{{\smallskip}}" if tall else line


def _wraps(value: Cell) -> bool:
    if isinstance(value, Formula):
        return len(value.latex) > LONG_FORMULA and not re.search(r"\\(sum|prod|begin)", value.latex)
    return isinstance(value, str | tuple) and len(cells.text(value)) > PARAGRAPH


def cell(value: Cell, digits: int | None = None) -> str:
    match value:
        case Fraction() if not is_short(value):
            return rf"$\approx {_decimal(decimal_text(value, digits or LONG_FIGURES))}$ (exact)"
        case Fraction() if value.denominator > 1:
            sign = "=" if Fraction(rounded(value, digits or FIGURES)) == value else r"\approx"
            return f"${_fraction(value)} {sign} {_decimal(decimal_text(value, digits or FIGURES))}$"
        case Fraction():
            return f"${value}$"
        case Enclosure():
            return "$[{}, {}]$ (proved)".format(*map(_decimal, value.ends(digits)))
        case Estimate():
            form = r"${}$ ({}\% CI ${}$ to ${}$)"
            return value._written(lambda number, rounding: _decimal(sampled_text(number, rounding, digits)), form)
        case Plain(number):
            return f"${_end(number, digits)}$" if isinstance(number, Fraction) else cell(number, digits)
        case Interval():
            return "$" + cells.interval(value, lambda end: _end(end, digits), r"\infty") + "$"
        case tuple():
            return "(" + ", ".join(cell(part, digits) for part in value) + ")"
        case Formula() if not _wraps(value):
            return rf"$\displaystyle {value.latex}$"
        case Formula() if len(value.latex) <= LONGEST_FORMULA:
            return f"${_breakable(value.latex)}$"
    text = cells.text(value)
    text = text if len(text) <= LONGEST_CELL else text[:LONGEST_CELL] + "… (CSV and JSON hold the rest)"
    return re.sub(r"(.{200}\S*) ", "\\1\n", escape(text))  # TeX's buffer holds no endless line.


def _breakable(math: str) -> str:
    """TeX breaks a line at + and −, but not inside a fraction or between brackets that it sizes."""
    group = r"\{((?:[^{}]|\{[^{}]*\})*)\}"
    math = re.sub(rf"^(- )?\\frac{group}{group}$", r"\1\\bigl[\2\\bigr] \\big/ \\allowbreak \\bigl[\3\\bigr]", math)
    return re.sub(r"\\(left|right)(?![a-z])", "", math)


def _decimal(text: str) -> str:
    mantissa, _, power = text.partition("e")
    return rf"{mantissa}\times10^{{{int(power)}}}" if power else mantissa


def _fraction(number: Fraction) -> str:
    if number.denominator == 1:
        return str(number)
    return rf"{'-' if number < 0 else ''}\frac{{{abs(number.numerator)}}}{{{number.denominator}}}"


def _end(end: Fraction | Algebraic, digits: int | None) -> str:
    figures = digits or LONG_FIGURES
    if isinstance(end, Fraction):
        return _fraction(end) if cells.fits(end) else rf"{{\approx}}{_decimal(decimal_text(end, figures))}"
    radicals = end.radicals()
    return rf"{{\approx}}{_decimal(end._decimal(figures))}" if radicals is None else Formula.of(radicals).latex
