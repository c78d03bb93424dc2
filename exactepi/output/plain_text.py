"""Tables as aligned text and as Markdown."""

import re
import textwrap
from collections.abc import Callable

from exactepi.output import cells
from exactepi.output.cells import Cell, Sentence
from exactepi.output.latex_cells import LONGEST_FORMULA
from exactepi.output.latex_text import safe_math
from exactepi.output.tables import Table
from exactepi.values.formulas import INFINITY, Formula

_MARKDOWN = re.compile(r"[\\`*\[\]|$~&]|<(?=\S)|(?<![^\W_])_|_(?![^\W_])")
WIDEST_COLUMN = 110  # A longer cell pushes its own row out, and no other.
WIDEST_RULE = 60  # Under the last header, where no column follows that needs aligning.
WIDEST_NOTE = 100  # A longer note is broken into lines.


def sentence_text(sentence: Sentence, digits: int | None = None) -> str:
    """Return the parts of a sentence as one line of plain text."""
    return "".join(cells.text(part, digits) for part in cells.parts(sentence))


def aligned(table: Table, digits: int | None = None, spell: Callable[[str], str] = str) -> str:
    """Return a table as text in aligned columns. `spell` respells text before it is measured."""
    table = table.for_reading(digits)
    rows = [[spell(cells.text(cell, digits)) for cell in row] for row in (table.headers, *table.rows)]
    extra = 2 * (digits or 0)  # An enclosure has two numbers of that length.
    limits = [WIDEST_COLUMN] * (len(table.headers) - 1) + [WIDEST_RULE]
    columns = zip(*rows, strict=True)
    widths = [min(limit + extra, max(map(_width, column))) for column, limit in zip(columns, limits, strict=False)]
    rows.insert(1, ["-" * width for width in widths])
    lines = [spell(cells.visible(table.title))] if table.title else []
    for row in rows:
        padded = (text + " " * (width - _width(text)) for text, width in zip(row, widths, strict=True))
        lines.append("  ".join(padded).rstrip())
    for note in table.notes:
        text = spell(sentence_text(note, digits))
        lines += textwrap.wrap(text, WIDEST_NOTE, subsequent_indent="    ", break_long_words=False)
    return "\n".join(lines)


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def inline_math(cell: Cell) -> str | None:
    """Return a formula's LaTeX for MathJax, which Markdown and notebooks use, or None if the cell is shown as text."""
    if not isinstance(cell, Formula) or cell == INFINITY or len(cell.latex) > LONGEST_FORMULA:
        return None
    if safe_math(cell.latex, cell.text) != cell.latex:
        return None
    # A table's cell would end at a bar, and a tag begin at an angle.
    return re.sub(r"\\?\|", r"\\vert ", cell.latex).replace("<", r"\lt ").replace(">", r"\gt ").strip()


def markdown_text(text: str) -> str:
    """Return text that Markdown shows as it is."""
    return _MARKDOWN.sub(lambda match: "&lt;" if match[0] == "<" else "\\" + match[0], text)


def markdown_sentence(sentence: Sentence, digits: int | None = None) -> str:
    """Return the parts of a sentence as Markdown, with formulas as mathematics."""
    return "".join(_markdown_cell(part, digits) for part in cells.parts(sentence))


def _markdown_cell(cell: Cell, digits: int | None) -> str:
    math = inline_math(cell)
    return f"${math}$" if math else markdown_text(cells.text(cell, digits))


def markdown_table(table: Table, digits: int | None = None) -> str:
    """Return a table as Markdown, with its title above it and its notes below."""
    table = table.for_reading(digits)
    rows = [[_markdown_cell(cell, digits) for cell in row] for row in (table.headers, *table.rows)]
    rows.insert(1, ["---"] * len(table.headers))
    title = [f"**{markdown_text(cells.visible(table.title))}**"] if table.title else []
    grid = "\n".join("| " + " | ".join(row) + " |" for row in rows)
    return "\n\n".join([*title, grid, *(markdown_sentence(note, digits) for note in table.notes)])
