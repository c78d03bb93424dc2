"""The columns of an edge list that has no header, from their values."""

import re
import shlex
from itertools import combinations

from exactepi.networks.options import Options
from exactepi.networks.reading.refusals import TWO_MODE, Refusal
from exactepi.networks.reading.tables.columns import SQUARE, Columns, has_many_zeros
from exactepi.networks.reading.tables.rows import LARGE_SAMPLE, Rows, column
from exactepi.networks.reading.tables.times import are_contacts, are_dates, are_row_numbers, are_times
from exactepi.networks.reading.weights import is_number
from exactepi.values.errors import quote

_Rows = list[list[str]]

_KONECT = re.compile(r"%\s*(sym|asym|bip)\b")
_WEIGHTED = Columns(0, 1, 2)
_CONTACTS = Columns(1, 2, time=0)
_WIDEST_KNOWN = 5  # As from SocioPatterns: the time, two ids, and the class of each.
_SEARCHED_FOR_ENDS = 8


def guessed_columns(table: Rows, options: Options) -> Columns:
    """The columns that the values show. Three of whole numbers may be `i j weight`, `time i j` or `i j time`."""
    rows = [row for row in table.rows if len(row) > 1]
    narrowest, width = min(map(len, rows), default=2), max(map(len, rows), default=2)
    if width == 2:
        return Columns(0, 1)
    konect = any(map(_KONECT.match, table.comments))
    if rows[0][-1].startswith("{"):  # NetworkX's own edge list.
        if width == 3:
            return _WEIGHTED
    elif konect and width > 3:
        return _WEIGHTED
    elif narrowest > 2:
        columns = [column(rows, k) for k in range(min(narrowest, _WIDEST_KNOWN))]
        # Whoever says what to do with weights has said that the file has some.
        if found := _by_values(columns, width, bool(options.weights or options.repeats), konect):
            return found
    elif width == 3 and any(len(row) == 3 and is_number(row[2]) for row in rows):
        return _WEIGHTED
    example = quote(" ".join(next(row for row in rows if len(row) == width)))
    spaced = table.delimiter == " " and not is_number(rows[0][0])
    quoting = ["if labels hold spaces, put them in quotes"] if spaced else []
    if narrowest < width:
        raise Refusal(
            f"its rows have from {narrowest} to {width} cells, as in {example}",
            *quoting,
            "if each row is a node and its neighbours, give --layout adjacency",
            "give every edge the same cells",
        )
    remedies = [*quoting, *_ways_to_name(rows[:LARGE_SAMPLE], width, options)]
    if width > 3 and has_many_zeros(rows):
        raise Refusal(f"has {len(rows):,} rows of {width:,} cells, many of them 0", SQUARE, TWO_MODE, *remedies[-1:])
    raise Refusal(f"no header explains the {width} columns of {example}", *remedies)


def _by_values(columns: list[list[str]], width: int, has_weights: bool, konect: bool) -> Columns | None:
    first, second, third, *rest = columns
    if are_dates(first):
        start = 2 if are_dates(second) else 1  # The time of day may stand apart from the date.
        return Columns(start, start + 1, time=0) if start + 1 < len(columns) else None
    if len(columns) == _WIDEST_KNOWN and _are_contacts_with_classes(*columns):
        return _CONTACTS
    fourth = rest[0] if rest and width == 4 else None
    timed = are_times(third, first, second)
    if timed and (width == 3 or (fourth and are_dates(fourth))):
        return Columns(0, 1, time=2)
    contacts = False if konect else are_contacts(first, second, third)
    if contacts:
        numbered_and_weighted = fourth and are_row_numbers(first) and all(map(is_number, fourth))
        return Columns(1, 2, 3) if numbered_and_weighted else _CONTACTS
    if fourth and contacts is False and timed is False and all(map(is_number, third)):
        return Columns(0, 1, 2, time=3) if are_times(fourth, first, second) else None
    if width > 3 or not any(map(is_number, third)):
        return None
    if contacts is None or (timed is None and not has_weights and not konect):
        raise Refusal(
            f"rows such as {quote(f'{first[0]} {second[0]} {third[0]}')} may hold weights or times",
            "give --columns source,target,weight or --columns time,source,target or --columns source,target,time",
        )
    return _WEIGHTED


def _are_contacts_with_classes(first: list[str], second: list[str], third: list[str], *classes: list[str]) -> bool:
    """Whether the last two columns describe the second and the third, with a time in the first."""
    both = classes[0] + classes[1]
    if not all(map(is_number, first)) or not _describes(second + third, both):
        return False
    return not _describes(first + second, both) or set(second + third).isdisjoint(first)


def _describes(labels: list[str], classes: list[str]) -> bool:
    """Whether each label always has the same class, and some share one."""
    pairs = set(zip(labels, classes, strict=True))
    return len(set(classes)) < len(pairs) == len(set(labels))


def _ways_to_name(rows: _Rows, width: int, options: Options) -> list[str]:
    """Advice on `--columns`: by name if the first row could be a header of unknown words, and by place."""
    first, body = rows[0], rows[1:]
    source, target = _likeliest_ends(rows, width)
    by_place = ",".join({source: "source", target: "target"}.get(k, "-") for k in range(target + 1))
    other_numbers = any(is_number(cell) for k, cell in enumerate(rows[-1]) if k not in (source, target))
    weights = ", with weight for a column of weights" if other_numbers else ""
    ways = [f"if each row is one edge, say what each column is, as in --columns {by_place}{weights}"]
    stands_apart = body and not any(map(is_number, first)) and all(set(first).isdisjoint(row) for row in body)
    if stands_apart and options.header is None:
        by_name = shlex.quote(f"{first[source]},{first[target]}")
        ways.insert(0, f"if that row is a header, name the two ends, as in --columns {by_name}")
    return ways


def _likeliest_ends(rows: _Rows, width: int) -> tuple[int, int]:
    """The two columns that share labels, and have more of them than any classes."""
    values = [set(column(rows, k)) for k in range(min(width, _SEARCHED_FOR_ENDS))]

    def likeness(pair: tuple[int, int]) -> tuple[bool, int]:
        left, right = (values[k] for k in pair)
        return not left.isdisjoint(right), len(left | right)

    return max(combinations(range(len(values)), 2), key=likeness)
