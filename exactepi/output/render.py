"""A heading and its tables, in each format that shows them."""

import os
from collections.abc import Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Literal, TypeAlias, get_args

from exactepi.catalogue.commands import COMMANDS
from exactepi.networks.graphs import Network, to_json
from exactepi.output import cells, latex
from exactepi.output.cells import Sentence
from exactepi.output.plain_text import aligned, markdown_sentence, markdown_table, markdown_text, sentence_text
from exactepi.output.spreadsheet import comma_separated
from exactepi.output.tables import Table
from exactepi.values.console import for_console
from exactepi.values.errors import InputError, quote
from exactepi.values.numbers import counted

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
# More than these would make a heading, or a model's `repr`, longer than a few lines.
_MOST_LISTED, _MOST_EDGES = 8, 20


def format_of(path: str | os.PathLike[str]) -> Format:
    """Return the format that a file's extension names."""
    extension = Path(path).suffix.lower()
    if extension not in _EXTENSIONS:
        raise InputError(f"no format goes by {quote(extension)}: use .txt, .json, .csv, .tex or .md, or give --format")
    return _EXTENSIONS[extension]


def check_table(format: str, table: str | None) -> None:
    """Refuse to pick a table in JSON, which must stay whole in order to be loaded again."""
    if format == "json" and table is not None:
        raise InputError(f"JSON holds the whole result: give another format for the table {quote(table)}")


def render(
    title: str,
    tables: Sequence[Table],
    format: str,
    digits: int | None = None,
    finding: Sentence = (),
    body: str = "",
    setting: str = "",
) -> str:
    """Return tables in a format other than JSON.

    In the formats for reading they follow the `title`, the `finding` and the `body`, which is already in that format.
    LaTeX has no place for the title, so its captions give the `setting`.
    """
    match format:
        case "csv":
            return comma_separated(tables)
        case "latex":
            return latex.document(title, tables, digits, latex.paragraph(finding, digits) + body, setting)
        case "markdown":
            opening = [markdown_text(title), markdown_sentence(finding, digits)]
            shown = [markdown_table(table, digits) for table in tables]
        case _:
            opening = [title, sentence_text(finding, digits)]
            shown = [aligned(table, digits) for table in tables]
    return "\n\n".join(filter(None, [*opening, body, *shown])) + "\n"


def printed(title: str, tables: Sequence[Table], finding: Sentence = (), body: str = "") -> str:
    """Return the text format, in characters that the console has."""
    opening = map(for_console, (title, sentence_text(finding), body))
    return "\n\n".join(filter(None, [*opening, *(aligned(table, spell=for_console) for table in tables)]))


def heading(command: str, arguments: Mapping[str, object]) -> str:
    """Return the command and its parameters, on one line."""
    parameters = []
    for name, value in arguments.items():
        option = COMMANDS[command].option(name)
        if option and option.in_heading and (shown := _argument(value)):
            parameters.append(f"{name} = {shown}")
    return cells.visible(f"{command}: {', '.join(parameters)}" if parameters else command)


def call(name: str, arguments: Mapping[str, object]) -> str:
    """Return the Python call that makes a model, given its class's name and its arguments."""

    def literal(value: object) -> object:
        if isinstance(value, Network) and value.edges <= _MOST_EDGES:
            return to_json(value)
        if isinstance(value, Mapping):
            return {str(label): literal(item) for label, item in value.items()}
        return str(value) if isinstance(value, Fraction) else value

    return f"{name}({', '.join(f'{key}={literal(value)!r}' for key, value in arguments.items())})"


def _argument(value: object) -> str:
    match value:
        case Network():
            return f"{value.nodes:,} nodes and {counted(value.edges, 'edge')}"
        case Mapping():
            return "per agent"
        case list() | tuple() if len(value) > _MOST_LISTED:
            return f"{len(value):,} of them"
        case list() | tuple():
            return "{" + ", ".join(map(str, value)) + "}"
        case bool():
            return "yes" if value else ""
        case Fraction():
            return cells.parameter(value)
    return str(value)
