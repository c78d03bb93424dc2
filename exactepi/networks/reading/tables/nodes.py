"""A table of nodes beside the edges, as Gephi and Netzschleuder give. It holds the names and the isolated nodes."""

import re

from exactepi.networks.limits import watched
from exactepi.networks.reading.builder import Builder
from exactepi.networks.reading.refusals import Refusal
from exactepi.networks.reading.source import Source
from exactepi.networks.reading.tables.rows import PREAMBLE, Rows, rows_of
from exactepi.values.errors import quote
from exactepi.values.numbers import counted

_ID = re.compile(r"(?i)#? *((node|vertex)?[ _]?id|index|key|node|vertex|agent|name|label)")
_NAME = re.compile(r"(?i)(node|vertex)?[ _]?(name|label)")


def read_nodes(source: Source, builder: Builder) -> None:
    table = rows_of(source, _is_header, builder.ids)
    header = _take_header(table, builder)
    rows = [[" ".join(row)] for row in table.rows] if len(header) == 1 else table.rows
    columns = [[row[k] if k < len(row) else "" for row in rows] for k in range(len(header))]
    # The ids are in the column that has every end of an edge.
    order = sorted(range(len(header)), key=lambda k: not _ID.fullmatch(header[k]))
    absent = {k: set(builder.ids).difference(columns[k]) for k in order}
    key = min(order, key=lambda k: len(absent[k]))
    if absent[key]:
        raise Refusal(f"it does not list the node {quote(min(absent[key]))}", "give it a row for every node")
    if len(set(columns[key]) - {""}) < len(rows):
        raise Refusal("its ids are not all filled in and different", "give each node one row, with its id")
    linked = len(builder.ids)
    for node in watched(columns[key]):
        builder.node(node)
    done = f"{counted(len(builder.ids) - linked, 'isolated node')}"
    named = [k for k, cell in enumerate(header) if _NAME.fullmatch(cell) and k != key and any(columns[k])]
    if named and not _NAME.fullmatch(header[key]):
        best = max(named, key=lambda k: len(set(columns[k])))
        if builder.name(dict(zip(columns[key], columns[best], strict=True))):
            done = f"the labels and {done}"
    builder.remarks.append(f"took {done} from {quote(source.name)}")


def _is_header(row: list[str]) -> bool:
    return any(map(_ID.fullmatch, row))


def _take_header(table: Rows, builder: Builder) -> list[str]:
    for k, row in enumerate(table.rows[:PREAMBLE]):
        if any(cell in builder.ids for cell in row):
            break
        if _is_header(row):
            table.drop(k + 1)
            return row
    if header := next(filter(_is_header, table.commented()), None):
        return header
    if any(cell in builder.ids for cell in table.rows[0]):
        return [""] * len(table.rows[0])
    raise Refusal("it has no header with id or name", "add one")
