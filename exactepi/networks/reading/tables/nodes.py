"""A table of nodes beside the edges, as Gephi and Netzschleuder give. It holds the names and the isolated nodes."""

import re
from collections.abc import Collection

from exactepi.networks.limits import watched
from exactepi.networks.reading.builder import Builder
from exactepi.networks.reading.refusals import Refusal
from exactepi.networks.reading.source import Source
from exactepi.networks.reading.tables.rows import PREAMBLE, Rows, column, rows_of
from exactepi.networks.reading.weights import MISSING, is_number
from exactepi.values.errors import quote
from exactepi.values.numbers import counted

_WHO = "node|vertex|agent|person|case|patient|participant|subject|student|animal|individual|user"
_KEY = re.compile(rf"(?i)#? *(({_WHO})?[ _.]?id|.+[ _.]id|index|key|{_WHO}|name|label)")
_ID = re.compile(rf"(?i)({_WHO})?[ _.]?id")
_INDEX = re.compile(r"(?i)#? *(index|unnamed: 0)?")  # The place of a row, which is nobody's name.
_NAME = re.compile(r"(?i)(node|vertex)?[ _]?(name|label)")


def read_nodes(source: Source, builder: Builder) -> None:
    """Add the isolated nodes of a table to the builder, and give the nodes the table's ids and names."""
    table = rows_of(source, _is_header, builder.ids)
    header = _take_header(table, builder.ids)
    rows = [[" ".join(row)] for row in table.rows] if len(header) == 1 else table.rows
    columns = [column(rows, k) for k in range(len(header))]
    key = _key_of_edges(header, columns, builder.ids, indexed=_is_netzschleuder(table))
    linked = len(builder.ids)
    for node in watched(columns[key]):
        builder.node(node)
    taken = counted(len(builder.ids) - linked, "isolated node")
    own = next((k for k, name in enumerate(header) if _ID.fullmatch(name) and columns[k] != columns[key]), None)
    if _INDEX.fullmatch(header[key]) and own is not None:
        if _are_distinct(columns[own]):
            builder.renumber(dict(zip(columns[key], columns[own], strict=True)))
            builder.remarks.append(
                f"took the edges' ends for rows' indices, and gave each node its {quote(header[own])}"
            )
            key = own
        else:
            builder.remarks.append(f"nodes go by their index, since {quote(header[own])} does not tell them apart")
    named = [k for k, name in enumerate(header) if _NAME.fullmatch(name) and k != key and any(columns[k])]
    if named and not _NAME.fullmatch(header[key]):
        best = max(named, key=lambda k: len(set(columns[k])))
        if builder.name(dict(zip(columns[key], columns[best], strict=True))):
            taken = f"the labels and {taken}"
    builder.remarks.append(f"took {taken} from {quote(source.name)}")


def _key_of_edges(header: list[str], columns: list[list[str]], ends: Collection[str], indexed: bool) -> int:
    """The column that has every end of an edge. If several do, an id goes before an index, unless `indexed`."""

    def preference(k: int) -> tuple[int, bool, bool]:
        only_an_index = _INDEX.fullmatch(header[k]) and not indexed and any(map(_ID.fullmatch, header))
        return len(absent[k]), not _KEY.fullmatch(header[k]), bool(only_an_index)

    absent = [set(ends).difference(cells) for cells in columns]
    key = min(range(len(header)), key=preference)
    if absent[key]:
        raise Refusal(f"it does not list the node {quote(min(absent[key]))}", "give it a row for every node")
    if not _are_distinct(columns[key]):
        raise Refusal("its ids are not all filled in and different", "give each node one row, with its id")
    return key


def _is_netzschleuder(table: Rows) -> bool:
    """Whether the table is from that collection, whose edges always go by the index."""
    return any(comment.startswith("# index") for comment in table.comments)


def _are_distinct(ids: list[str]) -> bool:
    return len(set(ids) - {""}) == len(ids)


def _is_header(row: list[str]) -> bool:
    return any(map(_KEY.fullmatch, row))


def _take_header(table: Rows, ends: Collection[str]) -> list[str]:
    """Remove the header and any title from the rows, and return it. Its cells are empty if the table has none."""
    for k, row in enumerate(table.rows[:PREAMBLE]):
        if any(cell in ends for cell in row):
            break
        if _is_header(row):
            table.drop(k + 1)
            return row
    if header := next(filter(_is_header, table.commented()), None):
        return header
    first = table.rows[0]
    if any(cell in ends for cell in first):
        return [""] * len(first)
    if not _has_words_over_numbers(table.rows):
        raise Refusal("it has no header with id or name", "add one")
    table.drop(1)
    return first


def _has_words_over_numbers(rows: list[list[str]]) -> bool:
    """Whether the first row has a word in a column of numbers, which only a header would."""
    for k, name in enumerate(rows[0]):
        below = set(column(rows[1:], k)) - MISSING - {""}
        if name and name not in MISSING and not is_number(name) and below and all(map(is_number, below)):
            return True
    return False
