"""A result in each output format."""

import os
import re
from collections.abc import Mapping
from fractions import Fraction
from html import escape
from pathlib import Path

from exactepi.errors import InputError, quote
from exactepi.files import cells
from exactepi.networks import Network, to_json
from exactepi.numbers import choice
from exactepi.results.base import Result, Table

FORMATS = ("text", "json", "csv", "latex", "markdown")
_EXTENSIONS = {".txt": "text", "": "text", ".json": "json", ".csv": "csv", ".tex": "latex", ".md": "markdown"}
_NOT_SHOWN = (
    "timeout",
    "tolerance",
    "of",
    "expand",
    "method",
    "symbolic",
    "prove",
    "all",
    "order",
    "grid",
    "documents",
    "quantities",
    "trajectory",
)
_MARKDOWN = re.compile(r"[\\`*\[\]|$~&]|<(?=\S)|(?<![^\W_])_|_(?![^\W_])")


def format_of(path: str | os.PathLike[str]) -> str:
    extension = Path(path).suffix.lower()
    if extension not in _EXTENSIONS:
        raise InputError(f"no format goes by {quote(extension)}: use .txt, .json, .csv, .tex or .md, or give --format")
    return _EXTENSIONS[extension]


def render(result: Result, format: str) -> str:
    match choice(format, "format", FORMATS):
        case "json":
            from exactepi.files.saved import dumps

            return dumps(result)
        case "csv":
            from exactepi.files.spreadsheet import comma_separated

            return comma_separated([table for table in result._tables() if not table.derived])
        case "latex":
            from exactepi.files.latex import document

            return document(heading(result), result._tables())
        case "markdown":
            return "\n\n".join([_markdown(heading(result)), *map(markdown_table, result._tables())]) + "\n"
    return "\n\n".join([heading(result), *map(aligned, result._tables())]) + "\n"


def heading(result: Result) -> str:
    """The command and its parameters, on one line."""
    shown = {name: _argument(value) for name, value in result.input.items() if name not in _NOT_SHOWN}
    parameters = ", ".join(f"{name} = {value}" for name, value in shown.items() if value)
    return cells.visible(f"{result.command}: {parameters}" if parameters else result.command)


def call(name: str, arguments: Mapping[str, object]) -> str:
    """A model as the Python call that makes it."""

    def literal(value: object) -> object:
        if isinstance(value, Network) and value.edges <= 20:
            return to_json(value)
        if isinstance(value, Mapping):
            return {str(label): literal(item) for label, item in value.items()}
        return str(value) if isinstance(value, Fraction) else value

    return f"{name}({', '.join(f'{key}={literal(value)!r}' for key, value in arguments.items())})"


def _argument(value: object) -> str:
    if isinstance(value, Network):
        return f"{value.nodes:,} nodes and {value.edges:,} edge{'s' * (value.edges != 1)}"
    if isinstance(value, Mapping):
        return "per agent"
    if isinstance(value, list | tuple):
        return "{" + ", ".join(map(str, value)) + "}" if len(value) <= 8 else f"{len(value):,} of them"
    if isinstance(value, bool):
        return "yes" * value
    return cells.parameter(value) if isinstance(value, Fraction) else str(value)


def aligned(table: Table) -> str:
    from rich.cells import cell_len

    rows = [[cells.text(cell) for cell in row] for row in (table.headers, *table.rows)]
    widths = [min(60, max(map(cell_len, column))) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    lines = ("  ".join(c + " " * (w - cell_len(c)) for c, w in zip(row, widths, strict=True)).rstrip() for row in rows)
    return "\n".join([*filter(None, [table.title]), *lines])


def _markdown(text: str) -> str:
    return _MARKDOWN.sub(lambda match: "&lt;" if match[0] == "<" else "\\" + match[0], text)


def markdown_table(table: Table) -> str:
    rows = [[_markdown(cells.text(cell)) for cell in row] for row in (table.headers, *table.rows)]
    rows.insert(1, ["---"] * len(table.headers))
    title = f"**{_markdown(table.title)}**\n\n" if table.title else ""
    return title + "\n".join("| " + " | ".join(row) + " |" for row in rows)


def html(result: Result) -> str:
    def row(tag: str, values: object) -> str:
        # A notebook's MathJax would typeset a label between dollar signs.
        texts = (escape(cells.text(value)).replace("$", "<span>$</span>") for value in values)  # type: ignore[attr-defined]
        return "<tr>" + "".join(f'<{tag} style="text-align:left">{text}</{tag}>' for text in texts) + "</tr>"

    tables = [
        f"<table><caption>{escape(table.title)}</caption><thead>{row('th', table.headers)}</thead>"
        f"<tbody>{''.join(row('td', values) for values in table.rows)}</tbody></table>"
        for table in result._tables()
    ]
    lines = [f"<p>{escape(line)}</p>" for line in (heading(result), *result.notes, result.shortfall) if line]
    return "\n".join(lines[:1] + tables + lines[1:])
