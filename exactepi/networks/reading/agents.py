"""A table of per-agent values: the column `agent`, and any of a model's parameters and `infected`."""

import difflib
import os
import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import TypeAlias

from exactepi.networks.graphs import Network, encoding_of, positions
from exactepi.networks.protocols import AgentTable, Frame
from exactepi.networks.reading.decoding import cell_text
from exactepi.networks.reading.objects import frame_rows, warn_of_floats
from exactepi.networks.reading.refusals import Refusal, at
from exactepi.networks.reading.source import open_nodes
from exactepi.networks.reading.tables.rows import PREAMBLE, Rows, rows_of
from exactepi.networks.reading.weights import MISSING, NumberReader, decimal_mark
from exactepi.values.errors import InputError, quote
from exactepi.values.labels import FLAGS, ValuesByLabel, labelled
from exactepi.values.numbers import choice, elements, within

# For each column, its values by the text of the label.
Columns: TypeAlias = dict[str, dict[str, Fraction | bool]]

AGENT, INFECTED = "agent", "infected"
_SYNONYMS = {
    **dict.fromkeys(["node", "label", "name", "id", "person"], AGENT),
    "action": "a",
    "τ": "tau",
    "immunity": "tau",
    "β": "beta",
    "δ": "delta",
    **{f"c{mark}": f"c{k}" for k in range(3) for mark in (f"_{k}", "₀₁₂"[k])},
}
_LIKENESS = 0.66  # Two letters of three, as in "tav" for "tau".


def read_agents(table: AgentTable, ranges: Mapping[str, str], network: Network | None = None) -> Columns:
    """Each column's values by label. An empty cell is left out, and so keeps the common value.

    `ranges` gives the interval of each numeric column. The network's labels tell a row that starts with # from a
    comment, and its encoding serves a file that is not Unicode.
    """
    if isinstance(table, Mapping):
        return _from_mapping(table, ranges)
    if isinstance(table, Frame):
        return _from_frame(table, ranges)
    if not isinstance(table, str | os.PathLike):
        raise InputError(f"agents must be a file, a data frame or a mapping of columns, not {quote(table)}")
    labels, encoding = (positions(network), encoding_of(network)) if network else ({}, None)
    try:
        rows = rows_of(open_nodes(table, encoding), lambda row: _is_header(row, ranges), labels)
        _take_header(rows, ranges)
        return _from_rows(rows, ranges)
    except InputError as error:
        raise _placed(quote(os.path.basename(table) or table), error) from None


def _placed(place: str, error: InputError) -> InputError:
    return InputError(f"{place}: {error.without_options() if isinstance(error, Refusal) else error}")


def _from_mapping(table: Mapping[str, object], ranges: Mapping[str, str]) -> Columns:
    given = {
        choice(_SYNONYMS.get(name, name), "a column of agents", (AGENT, *ranges, INFECTED)): column
        for name, column in table.items()
    }
    agents = _listed(given.pop(AGENT, ()))
    columns: Columns = {}
    for name, column in given.items():
        if isinstance(column, ValuesByLabel) and not agents:
            items: list[tuple[object, object]] = list(labelled(column))
        elif agents and len(cells := _listed(column)) == len(agents):
            items = list(zip(agents, cells, strict=True))
        else:
            raise InputError(f"the column {name} must be a mapping by label, or a list as long as the column agent")
        if len({str(label) for label, _ in items}) < len(items):
            raise InputError(f"the column {name} gives an agent twice")
        columns[name] = {
            str(label): _truth(cell_text(x)) if name == INFECTED else within(x, name, ranges[name])
            for label, x in items
            if isinstance(x, Fraction) or cell_text(x)
        }
    return columns


def _listed(column: object) -> list[object]:
    if isinstance(column, ValuesByLabel):
        return [value for _, value in labelled(column)]
    return list(elements(column)) if isinstance(column, Iterable) and not isinstance(column, str) else []


def _from_frame(frame: Frame, ranges: Mapping[str, str]) -> Columns:
    table = frame_rows(frame)
    if table.header and AGENT not in _names(table.header, ranges):
        table.header[0] = AGENT  # The index holds the labels.
    try:
        columns = _from_rows(table, ranges)
    except InputError as error:
        raise _placed("the table of agents", error) from None
    for name, column in columns.items():
        warn_of_floats(map(Fraction, column.values()), name)
    return columns


def _names(row: list[str], ranges: Mapping[str, str]) -> list[str | None]:
    words = (cell.casefold().lstrip("# ") for cell in row)
    names = (_SYNONYMS.get(word, word) for word in words)
    return [name if name in (AGENT, INFECTED, *ranges) else None for name in names]


def _is_header(row: list[str], ranges: Mapping[str, str]) -> bool:
    names = set(_names(row, ranges)) - {None}
    return AGENT in names and len(names) > 1


def _take_header(table: Rows, ranges: Mapping[str, str]) -> None:
    top = next((k for k, row in enumerate(table.rows[:PREAMBLE]) if _is_header(row, ranges)), None)
    if top is None:
        table.header = next((row for row in table.commented() if _is_header(row, ranges)), table.rows[0])
    else:
        table.header = table.rows[top]
        table.drop(top + 1)


def _from_rows(table: Rows, ranges: Mapping[str, str]) -> Columns:
    header = table.header or []
    names = _names(header, ranges)
    _check_header(header, names, ranges)
    who = min((k for k, name in enumerate(names) if name == AGENT), key=lambda k: header[k].casefold() != AGENT)
    records: dict[str, tuple[int, list[str]]] = {}
    for row, line in zip(table.rows, table.lines, strict=True):
        if row == header:
            continue
        if len(row) > len(header):
            raise InputError(f"line {line} has {len(row)} cells and the header {len(header)}")
        row = row + [""] * (len(header) - len(row))
        if row[who] in records:
            raise InputError(f"lines {records[row[who]][0]} and {line} both give the agent {quote(row[who])}")
        records[row[who]] = line, row
    columns: Columns = {}
    for k, name in enumerate(names):
        if name is None or name == AGENT:
            continue
        cells = {agent: row[k] for agent, (_, row) in records.items() if row[k] and row[k] not in MISSING}
        read = _truth if name == INFECTED else _reader(name, ranges[name], cells.values(), table.delimiter).read
        columns[name] = {}
        for agent, cell in cells.items():
            try:
                columns[name][agent] = read(cell)
            except InputError as error:
                raise InputError(f"{at(records[agent][0])}{error}") from None
    return columns


def _reader(name: str, interval: str, cells: Iterable[str], delimiter: str | None) -> NumberReader:
    """A reader for one column. Where no value reaches a thousand, either mark is a decimal mark."""
    return NumberReader(name, interval, None if interval.endswith("1]") else decimal_mark(cells, delimiter, None))


def _truth(cell: str) -> bool:
    if cell.casefold() not in FLAGS:
        raise InputError(f"infected must be yes or no, or 1 or 0, not {quote(cell)}")
    return FLAGS[cell.casefold()]


def _check_header(header: list[str], names: list[str | None], ranges: Mapping[str, str]) -> None:
    """Refuse a header that lacks a column, repeats one, or seems to misspell one. Other columns are ignored."""
    if not _is_header(header, ranges):
        wanted = f"{', '.join(ranges)} and {INFECTED}"
        raise InputError(f"needs a header with agent and any of {wanted}, not {quote(', '.join(header))}")
    absent = [name for name in (*ranges, INFECTED) if name not in names]
    for cell, name in zip(header, names, strict=True):
        if name and name != AGENT and names.count(name) > 1:
            raise InputError(f"has two columns for {name}")
        word = re.sub(r"[\W_].*", "", cell.casefold())
        close = [known for known in absent if sorted(known) == sorted(word)]
        close += difflib.get_close_matches(word, absent, cutoff=_LIKENESS)
        if not name and close:
            raise InputError(f"has the unknown column {quote(cell)}; did you mean {close[0]}?")
