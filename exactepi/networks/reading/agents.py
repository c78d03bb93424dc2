"""A table of per-agent values: the column `agent`, and any of `a`, `tau` and `infected`."""

import difflib
import os
import re
from collections.abc import Mapping
from typing import Any

from exactepi.networks.reading.columns import PREAMBLE
from exactepi.networks.reading.options import Options
from exactepi.networks.reading.rows import Rows, rows_of
from exactepi.networks.reading.source import open_source
from exactepi.networks.reading.weights import NumberReader
from exactepi.values.errors import InputError, quote

_NAMES = {
    **dict.fromkeys(["agent", "node", "label", "name", "id"], "agent"),
    **dict.fromkeys(["a", "action"], "a"),
    **dict.fromkeys(["tau", "τ", "immunity"], "tau"),
    "infected": "infected",
}
_TRUTH = {
    **dict.fromkeys(["1", "1.0", "1,0", "true", "t", "yes", "y", "x", "infected"], True),
    **dict.fromkeys(["0", "0.0", "0,0", "false", "f", "no", "n", "healthy"], False),
}


def read_agents(path: str | os.PathLike[str], ranges: Mapping[str, str]) -> dict[str, dict[str, Any]]:
    """For each column, its values by label. An empty cell leaves the common value in place.

    `ranges` gives the interval of each numeric column.
    """
    try:
        return _values(rows_of(open_source(path, Options()), _is_header), ranges)
    except InputError as error:
        raise InputError(f"{quote(os.path.basename(path) or path)}: {error}") from None


def _names(row: list[str]) -> list[str | None]:
    return [_NAMES.get(cell.casefold().lstrip("#")) for cell in row]


def _is_header(row: list[str]) -> bool:
    names = set(_names(row)) - {None}
    return "agent" in names and len(names) > 1


def _values(table: Rows, ranges: Mapping[str, str]) -> dict[str, dict[str, Any]]:
    top = next((k for k, row in enumerate(table.rows[:PREAMBLE]) if _is_header(row)), None)
    if top is None:
        raise InputError(
            f"needs a header with agent and any of a, tau and infected, not {quote(', '.join(table.rows[0]))}"
        )
    header, names = table.rows[top], _names(table.rows[top])
    _check_header(header, names)
    table.drop(top + 1)
    who = min((k for k, name in enumerate(names) if name == "agent"), key=lambda k: header[k].casefold() != "agent")
    values: dict[str, dict[str, Any]] = {name: {} for name in names if name and name != "agent"}
    seen: dict[str, int] = {}
    for row, line in zip(table.rows, table.lines, strict=True):
        if row == header:
            continue
        if len(row) > len(header):
            raise InputError(f"line {line} has {len(row)} cells and the header {len(header)}")
        agent = "".join(row[who : who + 1])
        if seen.setdefault(agent, line) != line:
            raise InputError(f"lines {seen[agent]} and {line} both give the agent {quote(agent)}")
        for name, cell in zip(names, row, strict=False):
            if cell and name and name in ranges:
                # Values are at most 1, so a comma can only be a decimal mark.
                values[name][agent] = NumberReader(name, ranges[name]).read(cell.replace(",", "."), line)
            elif cell and name == "infected":
                if cell.casefold() not in _TRUTH:
                    raise InputError(f"line {line}: infected must be yes or no, or 1 or 0, not {quote(cell)}")
                values[name][agent] = _TRUTH[cell.casefold()]
    return values


def _check_header(header: list[str], names: list[str | None]) -> None:
    """Other columns are ignored, but not one that is likely a misspelling."""
    for cell, name in zip(header, names, strict=True):
        if name and name != "agent" and names.count(name) > 1:
            raise InputError(f"has two columns for {name}")
        word = re.sub(r"[\W_].*", "", cell.casefold())
        close = [known for known in ("tau", "infected") if sorted(known) == sorted(word)]
        close += difflib.get_close_matches(word, ["a", "tau", "infected"], cutoff=0.66)
        if not name and close and close[0] not in names:
            raise InputError(f"has the unknown column {quote(cell)}; did you mean {close[0]}?")
