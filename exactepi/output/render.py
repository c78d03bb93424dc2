"""A heading and its tables, in each format that shows them."""

import os
from collections.abc import Mapping, Sequence
from fractions import Fraction
from html import escape
from pathlib import Path
from typing import Literal, TypeAlias, get_args

from exactepi.networks.graphs import Network, to_json
from exactepi.output import cells, latex
from exactepi.output.cells import Sentence
from exactepi.output.plain_text import aligned, markdown_table, markdown_text
from exactepi.output.spreadsheet import comma_separated
from exactepi.output.tables import Row, Table
from exactepi.values.console import for_console
from exactepi.values.errors import InputError, quote

Format: TypeAlias = Literal["text", "json", "csv", "latex", "markdown"]
FORMATS: tuple[Format, ...] = get_args(Format)
_EXTENSIONS: dict[str, Format] = {
    ".txt": "text",
    "": "text",
    ".json": "json",
    ".csv": "csv",
    ".tex": "latex",
    ".md": "markdown",
}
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
    "claims",
    "reasoning",
)


def format_of(path: str | os.PathLike[str]) -> Format:
    extension = Path(path).suffix.lower()
    if extension not in _EXTENSIONS:
        raise InputError(f"no format goes by {quote(extension)}: use .txt, .json, .csv, .tex or .md, or give --format")
    return _EXTENSIONS[extension]


def check_table(format: str, table: str | None) -> None:
    """Refuse to pick a table in JSON, which must stay whole in order to be loaded again."""
    if format == "json" and table is not None:
        raise InputError(f"JSON holds the whole result: give another format for the table {quote(table)}")


def render(
    title: str, tables: Sequence[Table], format: str, digits: int | None = None, finding: Sentence = (), body: str = ""
) -> str:
    """Return tables in a format other than JSON.

    In the formats for reading they follow the `title`, the `finding` and the `body`, which is already in that format.
    """
    match format:
        case "csv":
            return comma_separated(tables)
        case "latex":
            words = "".join(latex.cell(part, digits) for part in finding)
            opening = f"\\noindent {words}\\par\\bigskip\n" if finding else ""
            return latex.document(title, tables, digits, opening + body)
        case "markdown":
            words = "".join(markdown_text(cells.text(part, digits)) for part in finding)
            parts = [markdown_text(title), words, body, *(markdown_table(t, digits) for t in tables)]
        case _:
            words = "".join(cells.text(part, digits) for part in finding)
            parts = [title, words, body, *(aligned(table, digits) for table in tables)]
    return "\n\n".join(filter(None, parts)) + "\n"


def printed(title: str, tables: Sequence[Table], finding: Sentence = (), body: str = "") -> str:
    """Return the text format, in characters that the console has."""
    words = "".join(map(cells.text, finding))
    parts = [*map(for_console, (title, words, body)), *(aligned(table, spell=for_console) for table in tables)]
    return "\n\n".join(filter(None, parts))


def heading(command: str, arguments: Mapping[str, object]) -> str:
    """The command and its parameters, on one line."""
    shown = {name: _argument(value) for name, value in arguments.items() if name not in _NOT_SHOWN}
    parameters = ", ".join(f"{name} = {value}" for name, value in shown.items() if value)
    return cells.visible(f"{command}: {parameters}" if parameters else command)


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
        return f"{value.nodes:,} nodes and {value.edges:,} {'edge' if value.edges == 1 else 'edges'}"
    if isinstance(value, Mapping):
        return "per agent"
    if isinstance(value, list | tuple):
        return "{" + ", ".join(map(str, value)) + "}" if len(value) <= 8 else f"{len(value):,} of them"
    if isinstance(value, bool):
        return "yes" if value else ""
    return cells.parameter(value) if isinstance(value, Fraction) else str(value)


def html(
    title: str, tables: Sequence[Table], remarks: Sequence[str | None], finding: Sentence = (), body: str = ""
) -> str:
    def row(tag: str, values: Row) -> str:
        # A notebook's MathJax would typeset a label between dollar signs.
        texts = (escape(cells.text(value)).replace("$", "<span>$</span>") for value in values)
        return "<tr>" + "".join(f'<{tag} style="text-align:left">{text}</{tag}>' for text in texts) + "</tr>"

    parts = [
        f"<table><caption>{escape(table.title)}</caption><thead>{row('th', table.headers)}</thead>"
        f"<tbody>{''.join(row('td', values) for values in table.rows)}</tbody></table>"
        + "".join(f"<p>{escape(str(note))}</p>" for note in table.notes)
        for table in map(Table.for_reading, tables)
    ]
    words = "".join(map(cells.text, finding))
    before, after = ([f"<p>{escape(line)}</p>" for line in lines if line] for lines in ((title, words), remarks))
    return "\n".join(filter(None, [*before, body, *parts, *after]))
