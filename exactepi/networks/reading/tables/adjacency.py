"""Adjacency lists: each row is a node and then its neighbours."""

import re
from itertools import islice

from exactepi.networks.limits import watched
from exactepi.networks.reading.builder import Builder
from exactepi.networks.reading.refusals import EXPORT, Refusal
from exactepi.networks.reading.tables.edge_lists import Dictionaries
from exactepi.networks.reading.tables.headers import names_ends, names_neighbours
from exactepi.networks.reading.tables.labels import find_nobody, suspects
from exactepi.networks.reading.tables.rows import SAMPLE, Rows
from exactepi.networks.reading.weights import MISSING, is_number, is_whole
from exactepi.values.errors import quote

_NEIGHBOURS = re.compile(r"(?i).*(neighbo|friend|contacts|alter|adjacen|partner|nomin|targets|links)")
_WEIGHTED = re.compile(r"(.+?)[:,(]([\d.]+)\)?")
_PUNCTUATION = r"""(?:[,;|:\[\]{}'"]|->)"""


def read_adjacency(table: Rows, builder: Builder) -> str | None:
    """None if the table is not an adjacency list."""
    options, rows = builder.options, table.rows
    if _is_multiline(rows):
        return _read_multiline(table, builder)
    _refuse_metis(table)
    networkx = any(comment.startswith("# GMT ") for comment in table.comments[:3])  # Only its adjacency lists say so.
    forced = options.layout == "adjacency"
    if not (forced or networkx) and (table.header or not _has_distinct_heads(rows[:SAMPLE])):
        return None
    headed = _has_header(rows, options.header)
    body = _spread(rows[1:] if headed else rows, table.delimiter)
    if not forced:
        if networkx and not (_has_distinct_heads(body) and _is_closed(body)):
            raise Refusal(
                "is an adjacency list from NetworkX, but some neighbours have no row, as when labels hold spaces",
                'write it with delimiter=","',
                "if it is right as it is, give --layout adjacency",
            )
        declared = networkx or table.name.endswith(".adjlist") or _has_colons(rows)
        if not _has_distinct_heads(body) or not (declared or _is_adjacency(body, rows[0] if headed else None)):
            return None
    if options.header is None and rows[0] == [str(len(rows) - 1)] and not any(rows[0][0] in row for row in rows[1:]):
        raise Refusal(f"{quote(rows[0][0])} may be a size line or a node", "give --header or --no-header")
    if headed and options.header and len(rows[0]) > 1 and _is_closed(rows):
        raise Refusal(f"its first row, {quote(' '.join(rows[0]))}, lists nodes and is no header", "give --no-header")
    if headed:
        builder.remarks.append(f"skipped the header {quote(' '.join(rows[0]))}")
    _fill(body, builder)
    return "an adjacency list" + "".join(f" ({mark})" for mark in table.separation)


def _fill(rows: list[list[str]], builder: Builder) -> None:
    labels = {cell for row in watched(rows) for cell in row}
    if builder.options.nobody is None and (doubtful := suspects(labels)):
        pairs = {(row[0], cell) for row in rows for cell in row[1:] if row[0] in doubtful or cell in doubtful}
        find_nobody(pairs, labels, True, builder)
    if builder.options.nobody is None and "0" in _unlisted(rows):
        raise Refusal("'0' has no row, and may only fill empty places", "give --nobody 0 or --nobody none")
    weighted = _is_weighted(rows)
    for row in watched(rows):
        builder.node(row[0])
    for head, *neighbours in watched(rows):
        for neighbour in neighbours:
            if weighted and (match := _WEIGHTED.fullmatch(neighbour)):
                builder.edge(head, match[1], match[2])
            else:
                builder.edge(head, neighbour)


def _has_distinct_heads(rows: list[list[str]]) -> bool:
    return len({row[0] for row in rows}) == len(rows) > 0


def _unlisted(rows: list[list[str]]) -> set[str]:
    """The neighbours that have no row of their own."""
    named = {cell for row in watched(rows) for cell in row[1:]}
    return named - {row[0] for row in rows} - suspects(named)


def _is_closed(rows: list[list[str]]) -> bool:
    return not _unlisted(rows)


def _is_weighted(rows: list[list[str]]) -> bool:
    """As in `a b:2 c:0.5`."""
    heads = {row[0] for row in rows}
    found = (cell not in heads and _WEIGHTED.fullmatch(cell) for row in rows for cell in row[1:])
    return any(len(row) > 2 for row in rows) and all(match and match[1] in heads for match in found)


def _has_header(rows: list[list[str]], header: bool | None) -> bool:
    if header is not None:
        return header
    first, later = rows[0], {cell for row in islice(rows, 1, 50 * SAMPLE) for cell in row}
    if not later or not later.isdisjoint(first):
        return False
    numbered = all(is_number(cell) or cell in MISSING for cell in later if cell) and not any(map(is_number, first))
    return numbered or names_ends(first) or names_neighbours(first) or any(map(_NEIGHBOURS.match, first[1:2]))


def _spread(rows: list[list[str]], delimiter: str | None) -> list[list[str]]:
    """One label to a cell, from rows such as `a: b, c` or `a,"[b, c]"`, if that is what the rows are."""
    plain = [[cell for cell in row if cell] for row in rows]
    if _is_weighted(plain) or (not _has_colons(rows) and _is_closed(plain) and any(len(row) > 1 for row in plain)):
        return plain
    texts = [(" " if delimiter == " " else "\t").join(row) for row in plain]
    for separator in rf"{_PUNCTUATION}|\t", rf"{_PUNCTUATION}|\s":
        split = [_parts(text, separator) for text in watched(texts)]
        if all(split) and any(len(row) > 2 for row in split) and _is_closed(split):
            return split
    if _has_colons(rows):
        return [_parts(text, r":\s|:$|[,;\s]" if delimiter == " " else r":\s|:$|\t") or [text] for text in texts]
    return plain


def _parts(text: str, separator: str) -> list[str]:
    return [part.strip() for part in re.split(separator, text) if part.strip()]


def _has_colons(rows: list[list[str]]) -> bool:
    """As in `a: b c` or `a: b, c`. Where all rows are alike, a colon inside the first cell may belong to a label."""
    ragged = len(set(map(len, rows))) > 1
    return all(row[0].endswith(":") or (ragged and ": " in row[0]) for row in rows)


def _is_adjacency(rows: list[list[str]], header: list[str] | None) -> bool:
    """As against an edge list whose sources happen to be distinct."""
    widths, unlisted = {len(row) for row in rows}, _unlisted(rows)
    named = [[cell for cell in row if cell not in MISSING and not cell.startswith("-")] for row in rows]
    if max(widths) <= 2 or any(len(set(row)) < len(row) for row in named):
        return False
    if header and len(header) > 2:  # In a survey, those who were named need not all have answered.
        return names_neighbours(header) and 2 * len(unlisted) < len({cell for row in named for cell in row[1:]})
    if unlisted:
        return _is_weighted(rows)
    if header or not any(len(row) > 2 and is_number(row[2]) for row in rows) or (len(widths) > 1 and max(widths) > 3):
        return True
    # The third cell is a number: a neighbour, or a weight that happens to be a node's id.
    arcs = {(row[0], cell) for row in rows for cell in row[1:]}
    mutual = sum((target, source) in arcs for source, target in arcs)
    if widths == {3}:
        both_ways = len({frozenset(row[:2]) for row in rows}) < len(rows)
        if len(rows) <= 5 and (mutual < len(arcs) or (len(rows) == 3 and not both_ways)):
            return False
    elif mutual == len(arcs) or (2 in widths and not mutual):
        return True
    longest = max(rows, key=len)
    raise Refusal(
        f"a row such as {quote(' '.join(longest))} may be a node and its neighbours, or one edge",
        "give --layout adjacency or --layout edges",
    )


def _is_multiline(rows: list[list[str]]) -> bool:
    """NetworkX's other form: a row "node count", then a row "neighbour {attributes}" for each."""
    counted = len(rows[0]) > 1 and is_whole(rows[0][-1])
    return counted and any(len(row) > 1 and row[-1].startswith("{") for row in rows[:SAMPLE])


def _read_multiline(table: Rows, builder: Builder) -> str:
    dictionaries, rows = Dictionaries(builder), watched(zip(table.rows, table.lines, strict=True))
    for (*name, count), line in rows:
        block = list(islice(rows, min(int(count), len(table.rows)))) if is_whole(count) else []
        if not name or str(len(block)) != count or not all(row[-1].startswith("{") for row, _ in block):
            raise Refusal(f"line {line} of this multiline adjacency list miscounts its neighbours", "correct the count")
        builder.node(" ".join(name))
        for (*neighbour, attributes), place in block:
            builder.edge(" ".join(name), " ".join(neighbour), dictionaries.weight(attributes), place)
    dictionaries.close()
    return "a multiline adjacency list"


def _refuse_metis(table: Rows) -> None:
    """Its rows leave out their own node, so every other reading of them is wrong."""
    sizes, body = table.rows[0], table.rows[1:]
    if not 2 <= len(sizes) <= 4 or not all(map(is_whole, sizes)) or not 0 < len(body) <= int(sizes[0]):
        return
    n, edges, code, cells = int(sizes[0]), int(sizes[1]), "".join(sizes[2:3]), sum(map(len, body))
    if code.strip("01") or 2 * edges > n * (n - 1) or not all(is_whole(cell) for row in body for cell in row):
        return
    if "1" in code:  # Weights come between the neighbours.
        fits = cells > 2 * edges and len(body) == n
    else:
        fits = cells == 2 * edges and all(1 <= int(cell) <= n for row in body for cell in row)
    if fits and (len({len(sizes), *map(len, body)}) > 2 or max(map(len, body)) > 4 or table.name.endswith(".graph")):
        raise Refusal("is a METIS graph, which is not read", EXPORT)
