"""Which columns of an edge list are the two ends, the weight and the time."""

import re
import shlex
from dataclasses import dataclass, replace
from itertools import combinations

from exactepi.networks.limits import watched
from exactepi.networks.reading.builder import IGNORE_WEIGHTS, Builder, listed
from exactepi.networks.reading.refusals import Refusal
from exactepi.networks.reading.tables.headers import RELATION, names_neighbours, role
from exactepi.networks.reading.tables.rows import SAMPLE, Rows
from exactepi.networks.reading.tables.times import are_contacts, are_dates, are_row_numbers, are_times
from exactepi.networks.reading.weights import MISSING, is_number, is_whole, is_zero
from exactepi.values.errors import quote

_KONECT = re.compile(r"%\s*(sym|asym|bip)\b")
_SQUARE = "if it is a matrix, make it square, with a row and a column for each node"


@dataclass(frozen=True)
class Columns:
    source: int
    target: int
    weight: int | None = None
    time: int | None = None


def find_columns(table: Rows, builder: Builder) -> Columns:
    wanted, weights = builder.options.columns, builder.weight_name()
    # Whoever says what to do with weights has said that the file has some.
    settled = bool(builder.options.weights or builder.options.repeats)
    if wanted:
        columns = _chosen(wanted, table.header)
    else:
        columns = _named(table.header, table.rows, settled, builder) if table.header else _guessed(table, settled)
    if weights is None or table.rows[0][-1].startswith("{"):
        return columns
    names = [cell.casefold() for cell in table.header or ()]
    place = (
        names.index(weights.casefold())
        if weights.casefold() in names
        else int(weights) - 1
        if is_whole(weights)
        else -1
    )
    if not 0 <= place < max(map(len, table.rows)) or place in (columns.source, columns.target):
        raise Refusal(f"has no column {quote(weights)} beside the ends", "give --weights a column's name or number")
    return replace(columns, weight=place, time=None if columns.time == place else columns.time)


def _column(rows: list[list[str]], k: int) -> list[str]:
    return [row[k] if k < len(row) else "" for row in watched(rows)]


def _chosen(wanted: tuple[str, ...], header: list[str] | None) -> Columns:
    """Either the header's own names, as source, target and weight, or what each column is, by position."""
    known = [cell.casefold() for cell in header or ()]
    roles = [role(name) for name in wanted]
    by_position = {"source", "target"} <= set(roles)
    places = list(range(len(wanted)))
    if all(name.casefold() in known for name in wanted):
        if not by_position or len(wanted) < len(known):
            places = [known.index(name.casefold()) for name in wanted]
        if not by_position:
            rest = iter(["source", "target", "weight"])
            roles = [r if r == "time" else next(rest, None) for r in roles]
        elif roles.count(None) == 1 and "weight" not in roles:
            roles[roles.index(None)] = "weight"
    if roles.count("source") != 1 or roles.count("target") != 1 or roles.count("weight") > 1:
        raise Refusal(
            f"{quote(','.join(wanted))} does not name one source and one target",
            "say what each column is, as in --columns source,target,weight",
        )
    return Columns(**{r: k for r, k in zip(roles, places, strict=True) if r and r != "other"})


def _named(header: list[str], rows: list[list[str]], settled: bool, builder: Builder) -> Columns:
    roles = [role(cell) for cell in header]
    if not {"source", "target"} <= set(roles):
        roles = _with_ends(header, roles, rows)
    source, target = roles.index("source"), roles.index("target")
    filled = [k for k in range(len(header)) if any(k < len(row) and row[k] for row in rows)]
    time = next((k for k in filled if roles[k] == "time"), None)
    weights = [k for k in filled if roles[k] == "weight"]
    if not weights and time is None:
        sample = {k: set(_column(rows[:SAMPLE], k)) - MISSING - {""} for k in filled if not roles[k]}
        weights = [k for k, cells in sample.items() if all(map(is_number, cells))]
        if len(weights) == 1 and not settled:
            timed = are_times(*(_column(rows, k) for k in (weights[0], source, target)))
            if timed is None:
                name = header[weights[0]]
                raise Refusal(
                    f"the column {quote(name)} may hold weights or times",
                    f"give --weights {shlex.quote(name)}",
                    f"count each pair's rows with --columns {shlex.quote(f'{header[source]},{header[target]}')}",
                )
            if timed:
                time = weights.pop()
    weights = [k for k in weights if header[k].casefold() == "weight"] or weights
    if len(weights) > 1 and not builder.options.weights:
        choice = shlex.quote(",".join(header[k] for k in (source, target, weights[0])))
        raise Refusal(
            f"the weight may be any of {listed([header[k] for k in weights])}",
            *([_SQUARE] if _has_many_zeros(rows) else []),
            f"choose one, as in --columns {choice}",
            IGNORE_WEIGHTS,
        )
    return Columns(source, target, weights[0] if len(weights) == 1 else None, time)


def _with_ends(header: list[str], roles: list[str | None], rows: list[list[str]]) -> list[str | None]:
    """A header that names no ends has them first, unless those columns have nothing in common, as ids and names."""
    free = [k for k, r in enumerate(roles) if r not in ("weight", "time") and header[k]]
    if len(free) == len(header) and names_neighbours(header) and not _has_many_zeros([row[1:2] for row in rows]):
        raise Refusal(
            f"the header {quote(', '.join(header))} names no source and target",
            "if each row is a node and its neighbours, give --layout adjacency",
            "if each row is an edge, name its two ends with --columns",
        )
    if len(free) >= 2:
        sources, targets = (_column(rows, k) for k in free[:2])
        disjoint = set(sources).isdisjoint(targets)
        kinds = all(map(is_number, sources)) != all(map(is_number, targets))
        per_node = len(set(sources)) == len(rows) and (
            kinds or (disjoint and len(rows) > 3) or set(targets) <= {"0", "1"}
        )
        if len(free) <= 3 and (not per_node or RELATION.fullmatch(header[free[1]])):
            roles = [r if r in ("weight", "time") else "other" if not header[k] else None for k, r in enumerate(roles)]
            roles[free[0]], roles[free[1]] = "source", "target"
            return roles
    raise Refusal(
        f"the header {quote(', '.join(header))} names no source and target",
        "if each row is an edge, name its two ends with --columns",
        _SQUARE,
    )


def _guessed(table: Rows, settled: bool) -> Columns:
    """With no header. Three columns of whole numbers may be `i j weight`, `time i j` or `i j time`."""
    rows = [row for row in table.rows if len(row) > 1]
    narrow, width = min(map(len, rows), default=2), max(map(len, rows), default=2)
    if width == 2:
        return Columns(0, 1)
    if rows[0][-1].startswith("{"):  # NetworkX's own edge list.
        found = Columns(0, 1, 2) if width == 3 else None
    elif width > 3 and any(map(_KONECT.match, table.comments)):
        found = Columns(0, 1, 2)
    elif narrow > 2:
        konect = any(map(_KONECT.match, table.comments))
        found = _by_values([_column(rows, k) for k in range(min(narrow, 6))], width, settled, konect)
    else:
        found = Columns(0, 1, 2) if width == 3 and any(len(row) == 3 and is_number(row[2]) for row in rows) else None
    if found:
        return found
    example = quote(" ".join(next(row for row in rows if len(row) == width)))
    spaced = table.delimiter == " " and not is_number(rows[0][0])
    quoting = ["if labels hold spaces, put them in quotes"] if spaced else []
    if narrow < width:
        raise Refusal(
            f"its rows have from {narrow} to {width} cells, as in {example}",
            *quoting,
            "if each row is a node and its neighbours, give --layout adjacency",
            "give every edge the same cells",
        )
    if width > 3 and _has_many_zeros(rows):
        raise Refusal(f"has {len(rows):,} rows of {width:,} cells, many of them 0", _SQUARE)
    raise Refusal(
        f"no header explains the {width} columns of {example}",
        *quoting,
        f"if each row is one edge, say what each column is, as in --columns {_likeliest(rows[: 50 * SAMPLE], width)}",
    )


def _by_values(columns: list[list[str]], width: int, settled: bool, konect: bool) -> Columns | None:
    first, second, third, *rest = columns
    if are_dates(first):
        start = 2 if are_dates(second) else 1  # The time of day may stand apart from the date.
        return Columns(start, start + 1, time=0) if start + 1 < len(columns) else None
    if len(rest) >= 2 and all(map(is_number, first)) and _describes(second + third, rest[0] + rest[1]):
        ids = set(second + third)
        if not _describes(first + second, rest[0] + rest[1]) or ids.isdisjoint(first):
            return Columns(1, 2, time=0)  # SocioPatterns: time, the two ids, and the class of each.
    timed = are_times(third, first, second)
    if timed and (width == 3 or (width == 4 and rest and are_dates(rest[0]))):
        return Columns(0, 1, time=2)
    contacts = False if konect else are_contacts(first, second, third)
    if contacts:
        weighted = width == 4 and rest and are_row_numbers(first) and all(map(is_number, rest[0]))
        return Columns(1, 2, 3) if weighted else Columns(1, 2, time=0)
    if width == 4 and rest and contacts is False and timed is False and all(map(is_number, third)):
        return Columns(0, 1, 2, time=3) if are_times(rest[0], first, second) else None
    if width > 3 or not any(map(is_number, third)):
        return None
    if contacts is None or (timed is None and not settled and not konect):
        raise Refusal(
            f"rows such as {quote(f'{first[0]} {second[0]} {third[0]}')} may hold weights or times",
            "give --columns source,target,weight or --columns time,source,target or --columns source,target,time",
        )
    return Columns(0, 1, 2)


def _has_many_zeros(rows: list[list[str]]) -> bool:
    """As a matrix has."""
    cells = [cell for row in rows[:SAMPLE] for cell in row]
    return 3 * sum(map(is_zero, cells)) > len(cells)


def _describes(labels: list[str], classes: list[str]) -> bool:
    """Whether each label always has the same class, and some share one."""
    pairs = set(zip(labels, classes, strict=True))
    return len(set(classes)) < len(pairs) == len(set(labels))


def _likeliest(rows: list[list[str]], width: int) -> str:
    """A value for --columns. The ends are two columns that share labels, and have more of them than any classes."""
    values = [set(_column(rows, k)) for k in range(min(width, 8))]

    def likeness(pair: tuple[int, int]) -> tuple[bool, int]:
        left, right = (values[k] for k in pair)
        return not left.isdisjoint(right), len(left | right)

    source, target = max(combinations(range(len(values)), 2), key=likeness)
    return ",".join({source: "source", target: "target"}.get(k, "-") for k in range(target + 1))
