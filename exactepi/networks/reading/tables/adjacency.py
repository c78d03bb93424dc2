"""Adjacency lists: each row is a node and then its neighbours."""

import re
from itertools import islice

from exactepi.networks.limits import watched
from exactepi.networks.reading.builder import Builder
from exactepi.networks.reading.refusals import EXPORT, HEADER_OR_NOT, Refusal, at, listed
from exactepi.networks.reading.tables.columns import places_in_header
from exactepi.networks.reading.tables.edge_lists import Dictionaries
from exactepi.networks.reading.tables.headers import names_ends, names_neighbours, role
from exactepi.networks.reading.tables.labels import find_nobody, suspects
from exactepi.networks.reading.tables.rows import LARGE_SAMPLE, SAMPLE, Rows, column, is_filled
from exactepi.networks.reading.weights import MISSING, is_number, is_whole
from exactepi.values.errors import quote
from exactepi.values.numbers import counted

_Rows = list[list[str]]

_NEIGHBOURS = re.compile(r"(?i).*(neighbo|friend|contacts|alter|adjacen|partner|nomin|targets|links)")
_WEIGHTED = re.compile(r"(.+?)[:,(]([\d.]+)\)?")
_PUNCTUATION = r"""(?:[,;|:\[\]{}'"]|->)"""
_NETWORKX_COMMENTS = 3  # Its adjacency lists, and no other of its files, open with a command, a time and a name.
_FEW_EDGES = 5  # So few may well have distinct sources, and weights that are all ids.
_METIS_SIZES = range(2, 5)  # Its first line has the nodes, the edges, and up to two codes.


def read_adjacency(table: Rows, builder: Builder) -> str | None:
    """Fill the builder from an adjacency list and return how it was read, or return None if the table is none."""
    options = builder.options
    if _is_multiline(table.rows):
        return _read_multiline(table, builder)
    if options.columns:
        builder.heeded |= {"columns", "header"}
        body = _spread(_chosen_cells(table, options.columns, builder), table.delimiter)
    elif (found := _adjacency_rows(table, builder)) is not None:
        builder.heeded.add("header")
        body = found
    else:
        return None
    _fill(body, builder)
    return "an adjacency list" + "".join(f" ({mark})" for mark in table.separation)


def _adjacency_rows(table: Rows, builder: Builder) -> _Rows | None:
    """The rows below any header, with one label to a cell, if they are an adjacency list."""
    options, rows = builder.options, table.rows
    _refuse_metis(table)
    networkx = any(comment.startswith("# GMT ") for comment in table.comments[:_NETWORKX_COMMENTS])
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
    first = " ".join(rows[0])
    if options.header is None and first == str(len(rows) - 1) and not any(first in row for row in rows[1:]):
        raise Refusal(f"{quote(first)} may be a size line or a node", HEADER_OR_NOT)
    if options.header and len(rows[0]) > 1 and _is_closed(rows):
        raise Refusal(f"its first row, {quote(first)}, lists nodes and is no header", "give --no-header")
    if headed:
        builder.remarks.append(f"skipped the header {quote(first)}")
    return body


def _chosen_cells(table: Rows, wanted: tuple[str, ...], builder: Builder) -> _Rows:
    """Each row's node and neighbours, from the columns that `--columns` names or gives as source and targets."""
    header, first = table.header, table.rows[0]
    if header is None and builder.options.header is not False:
        names_some = builder.options.header is None and any(map(_NEIGHBOURS.match, first))
        if names_some or places_in_header(wanted, first) or _has_header(table.rows, builder.options.header):
            header = first
            table.drop(1)
    width = max(map(len, table.rows), default=0)
    roles, named = [role(name) for name in wanted], places_in_header(wanted, header)
    if named and all(len(parts) == 1 for parts in named):
        places = [k for (k,) in named]
    elif roles.count("source") == 1 and "target" in roles and "weight" not in roles:
        places = [roles.index("source"), *(k for k, found in enumerate(roles) if found == "target")]
    else:
        raise Refusal(
            f"{quote(','.join(wanted))} does not name a node and its neighbours",
            "say what each column is, as in --columns source,-,target,target",
        )
    explained = len(header or wanted)
    if places[-1] == explained - 1:  # Neighbours in the last column that has a name run on to the end of the row.
        places += range(explained, width)
    names = [*(header or ()), *map(str, range(len(header or ()) + 1, width + 1))]
    if ignored := [name for k, name in enumerate(names) if k not in places and is_filled(table.rows, k)]:
        builder.remarks.append(f"ignored {counted(len(ignored), 'column')}: {listed(ignored)}")
    rows = [list(cells) for cells in zip(*(column(table.rows, k) for k in places), strict=True)]
    for line, row in zip(table.lines, rows, strict=True):
        if not row[0]:
            raise Refusal(f"{at(line)}the node is blank", "fill it in", "delete the row")
    return rows


def _fill(rows: _Rows, builder: Builder) -> None:
    if builder.options.nobody is None:
        _find_nobody(rows, builder)
    weighted = _is_weighted(rows)
    for row in watched(rows):
        builder.node(row[0])
    for head, *neighbours in watched(rows):
        for neighbour in neighbours:
            if weighted and (match := _WEIGHTED.fullmatch(neighbour)):
                builder.edge(head, match[1], match[2])
            else:
                builder.edge(head, neighbour)


def _find_nobody(rows: _Rows, builder: Builder) -> None:
    labels = {cell for row in watched(rows) for cell in row}
    if doubtful := suspects(labels):
        pairs = {(row[0], cell) for row in rows for cell in row[1:] if row[0] in doubtful or cell in doubtful}
        find_nobody(pairs, labels, True, builder)
    if "0" in _unlisted(rows):
        raise Refusal("'0' has no row, and may only fill empty places", "give --nobody 0 or --nobody none")


def _has_distinct_heads(rows: _Rows) -> bool:
    return len({row[0] for row in rows}) == len(rows) > 0


def _unlisted(rows: _Rows) -> set[str]:
    """The neighbours that have no row of their own."""
    named = {cell for row in watched(rows) for cell in row[1:]}
    return named - {row[0] for row in rows} - suspects(named)


def _is_closed(rows: _Rows) -> bool:
    """Whether every neighbour has a row of its own."""
    return not _unlisted(rows)


def _is_weighted(rows: _Rows) -> bool:
    """Whether each neighbour comes with a weight, as in `a b:2 c:0.5`."""
    heads = {row[0] for row in rows}
    found = (cell not in heads and _WEIGHTED.fullmatch(cell) for row in rows for cell in row[1:])
    return any(len(row) > 2 for row in rows) and all(match and match[1] in heads for match in found)


def _has_header(rows: _Rows, header: bool | None) -> bool:
    if header is not None:
        return header
    first, later = rows[0], {cell for row in islice(rows, 1, LARGE_SAMPLE) for cell in row}
    if not later or not later.isdisjoint(first):
        return False
    if all(is_number(cell) or cell in MISSING for cell in later if cell) and not any(map(is_number, first)):
        return True
    return names_ends(first) or names_neighbours(first) or any(map(_NEIGHBOURS.match, first[1:2]))


def _spread(rows: _Rows, delimiter: str | None) -> _Rows:
    """The rows with one label to a cell, from such as `a: b, c` or `a,"[b, c]"` if that is what they are."""
    plain = [[cell for cell in row if cell] for row in rows]
    colons = _has_colons(rows)
    if _is_weighted(plain) or (not colons and _is_closed(plain) and any(len(row) > 1 for row in plain)):
        return plain
    texts = [(" " if delimiter == " " else "\t").join(row) for row in plain]
    for separator in rf"{_PUNCTUATION}|\t", rf"{_PUNCTUATION}|\s":
        split = [_parts(text, separator) for text in watched(texts)]
        if all(split) and any(len(row) > 2 for row in split) and _is_closed(split):
            return split
    if not colons:
        return plain
    separator = r":\s|:$|[,;\s]" if delimiter == " " else r":\s|:$|\t"
    return [_parts(text, separator) or [text] for text in texts]


def _parts(text: str, separator: str) -> list[str]:
    return [part.strip() for part in re.split(separator, text) if part.strip()]


def _has_colons(rows: _Rows) -> bool:
    """Whether a colon follows each node, as in `a: b c`. Where all rows are alike, `a: b` may be one label."""
    ragged = len(set(map(len, rows))) > 1
    return all(row[0].endswith(":") or (ragged and ": " in row[0]) for row in rows)


def _is_adjacency(rows: _Rows, header: list[str] | None) -> bool:
    """Whether the rows are an adjacency list, as against an edge list whose sources happen to be distinct."""
    widths, unlisted = {len(row) for row in rows}, _unlisted(rows)
    named = [[cell for cell in row if cell not in MISSING and not cell.startswith("-")] for row in rows]
    if max(widths) <= 2 or any(len(set(row)) < len(row) for row in named):
        return False
    if header and len(header) > 2:  # In a survey, those who were named need not all have answered, but most have.
        return names_neighbours(header) and 2 * len(unlisted) < len({cell for row in named for cell in row[1:]})
    if unlisted:
        return _is_weighted(rows)
    could_have_weights = any(len(row) > 2 and is_number(row[2]) for row in rows)
    too_ragged_for_edges = len(widths) > 1 and max(widths) > 3
    if header or not could_have_weights or too_ragged_for_edges:
        return True
    return _third_cells_are_neighbours(rows, widths)


def _third_cells_are_neighbours(rows: _Rows, widths: set[int]) -> bool:
    """Whether numbers in the third cells are neighbours, and not weights that happen to be ids."""
    arcs = {(row[0], cell) for row in rows for cell in row[1:]}
    mutual = sum((target, source) in arcs for source, target in arcs)
    if widths == {3}:
        listed_both_ways = len({frozenset(row[:2]) for row in rows}) < len(rows)
        is_a_triangle = len(rows) == 3 and not listed_both_ways
        if len(rows) <= _FEW_EDGES and (mutual < len(arcs) or is_a_triangle):
            return False
    elif mutual == len(arcs) or (2 in widths and not mutual):  # Each link is listed twice, or each once.
        return True
    longest = max(rows, key=len)
    raise Refusal(
        f"a row such as {quote(' '.join(longest))} may be a node and its neighbours, or one edge",
        "give --layout adjacency or --layout edges",
    )


def _is_multiline(rows: _Rows) -> bool:
    """Whether the rows are in NetworkX's other form: "node count", then "neighbour {attributes}" for each."""
    opens_with_a_count = len(rows[0]) > 1 and is_whole(rows[0][-1])
    return opens_with_a_count and any(len(row) > 1 and row[-1].startswith("{") for row in rows[:SAMPLE])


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
    """Refuse a METIS graph. Its rows leave out their own node, so every other reading of them is wrong."""
    sizes, body = table.rows[0], table.rows[1:]
    if len(sizes) not in _METIS_SIZES or not all(map(is_whole, sizes)) or not 0 < len(body) <= int(sizes[0]):
        return
    n, edges, code = int(sizes[0]), int(sizes[1]), "".join(sizes[2:3])
    if code.strip("01") or 2 * edges > n * (n - 1) or not all(is_whole(cell) for row in body for cell in row):
        return
    cells = sum(map(len, body))
    if "1" in code:  # Weights come between the neighbours.
        fits = cells > 2 * edges and len(body) == n
    else:
        fits = cells == 2 * edges and all(1 <= int(cell) <= n for row in body for cell in row)
    unlike_an_edge_list = len({len(sizes), *map(len, body)}) > 2 or max(map(len, body)) > max(_METIS_SIZES)
    if fits and (unlike_an_edge_list or table.name.endswith(".graph")):
        raise Refusal("is a METIS graph, which is not read", EXPORT)
