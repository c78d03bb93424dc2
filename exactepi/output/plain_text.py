"""Tables as aligned text and as Markdown."""

import re
from collections.abc import Callable

from exactepi.output import cells
from exactepi.output.tables import Table

_MARKDOWN = re.compile(r"[\\`*\[\]|$~&]|<(?=\S)|(?<![^\W_])_|_(?![^\W_])")
WIDEST_COLUMN = 60  # A longer cell pushes its own row out, and no other.


def aligned(table: Table, digits: int | None = None, spell: Callable[[str], str] = str) -> str:
    """`spell` respells text before it is measured."""
    table = table.for_reading()
    rows = [[spell(cells.text(cell, digits)) for cell in row] for row in (table.headers, *table.rows)]
    widest = WIDEST_COLUMN + 2 * (digits or 0)
    widths = [min(widest, max(map(_width, column))) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    lines = ("  ".join(c + " " * (w - _width(c)) for c, w in zip(row, widths, strict=True)).rstrip() for row in rows)
    return "\n".join(
        [*filter(None, [spell(cells.visible(table.title))]), *lines, *(spell(cells.text(n)) for n in table.notes)]
    )


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def markdown_text(text: str) -> str:
    return _MARKDOWN.sub(lambda match: "&lt;" if match[0] == "<" else "\\" + match[0], text)


def markdown_table(table: Table, digits: int | None = None) -> str:
    table = table.for_reading()
    rows = [[markdown_text(cells.text(cell, digits)) for cell in row] for row in (table.headers, *table.rows)]
    rows.insert(1, ["---"] * len(table.headers))
    title = f"**{markdown_text(cells.visible(table.title))}**" if table.title else ""
    return "\n\n".join(
        filter(None, [title, "\n".join("| " + " | ".join(row) + " |" for row in rows), *map(str, table.notes)])
    )
