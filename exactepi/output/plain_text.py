"""Tables as aligned text and as Markdown."""

import re

from exactepi.output import cells
from exactepi.output.tables import Table

_MARKDOWN = re.compile(r"[\\`*\[\]|$~&]|<(?=\S)|(?<![^\W_])_|_(?![^\W_])")


def aligned(table: Table) -> str:
    from rich.cells import cell_len

    rows = [[cells.text(cell) for cell in row] for row in (table.headers, *table.rows)]
    widths = [min(60, max(map(cell_len, column))) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    lines = ("  ".join(c + " " * (w - cell_len(c)) for c, w in zip(row, widths, strict=True)).rstrip() for row in rows)
    return "\n".join([*filter(None, [table.title]), *lines])


def markdown_text(text: str) -> str:
    return _MARKDOWN.sub(lambda match: "&lt;" if match[0] == "<" else "\\" + match[0], text)


def markdown_table(table: Table) -> str:
    rows = [[markdown_text(cells.text(cell)) for cell in row] for row in (table.headers, *table.rows)]
    rows.insert(1, ["---"] * len(table.headers))
    title = f"**{markdown_text(table.title)}**\n\n" if table.title else ""
    return title + "\n".join("| " + " | ".join(row) + " |" for row in rows)
