"""Tables as HTML for a notebook, whose MathJax typesets the formulas."""

from collections.abc import Sequence
from html import escape

from exactepi.output import cells
from exactepi.output.cells import Cell, Sentence
from exactepi.output.plain_text import inline_math
from exactepi.output.tables import Row, Table


def html(
    title: str, tables: Sequence[Table], remarks: Sequence[str | None], finding: Sentence = (), body: str = ""
) -> str:
    """Return the title, the finding, the `body` (which is HTML already), the tables and then the remarks."""
    parts = [_paragraph([title]), _paragraph(finding), body, *map(_table, tables)]
    return "\n".join(filter(None, [*parts, *(_paragraph([remark]) for remark in remarks)]))


def _cell(cell: Cell) -> str:
    if math := inline_math(cell):
        return f"${escape(math)}$"
    # MathJax would typeset a label between dollar signs, or one that is a formula in its other delimiters.
    return escape(cells.text(cell)).replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")


def _paragraph(sentence: Sentence) -> str:
    text = "".join(map(_cell, cells.parts(sentence)))
    return f"<p>{text}</p>" if text else ""


def _row(tag: str, row: Row) -> str:
    return "<tr>" + "".join(f'<{tag} style="text-align:left">{_cell(cell)}</{tag}>' for cell in row) + "</tr>"


def _table(table: Table) -> str:
    table = table.for_reading()
    head = f"<caption>{_cell(table.title)}</caption><thead>{_row('th', table.headers)}</thead>"
    body = "".join(_row("td", row) for row in table.rows)
    return f"<table>{head}<tbody>{body}</tbody></table>" + "".join(map(_paragraph, table.notes))
