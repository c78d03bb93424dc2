"""Telling a column of times from one of weights or ids, by its values alone."""

import re
from collections.abc import Sequence
from itertools import pairwise

from exactepi.networks.limits import watched
from exactepi.networks.reading.weights import is_number, is_whole

_CLOCK = r"\d\d?:\d\d(:\d\d([.,]\d+)?)?( ?[AP]M)?"
_DATE = re.compile(rf"(\d{{4}}[-/]\d\d?[-/]\d\d?|\d\d?[-/.]\d\d?[-/.](\d\d|\d{{4}}))([ T].*)?|{_CLOCK}")
# Seconds since 1970 from 1979 to 2039, or as many milli-, micro- or nanoseconds; or a date such as 20240131.
_STAMP = re.compile(r"([3-9]\d{8}|(1\d|2[01])\d{8})(\d{3}){0,3}(\.\d+)?|(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d")
_YEAR = re.compile(r"(19|20)\d\d")
_LOOKED_AT = 50_000
_ENOUGH = 5  # Weights that large would seldom all lie in so narrow a band, but a few may.


def are_dates(cells: Sequence[str]) -> bool:
    return all(map(_DATE.fullmatch, cells))


def are_row_numbers(cells: Sequence[str]) -> bool:
    return len(cells) > 1 and any(all(cell == str(k) for k, cell in enumerate(cells, start)) for start in (0, 1))


def are_times(cells: Sequence[str], sources: Sequence[str], targets: Sequence[str]) -> bool | None:
    """Whether a column beside the two ends holds times, and not weights. None if it cannot be told."""
    if are_dates(cells):
        return True
    if all(map(_STAMP.fullmatch, cells)):
        return True if len(cells) >= _ENOUGH and not all(map(_STAMP.fullmatch, targets)) else None
    cells, sources, targets = cells[:_LOOKED_AT], sources[:_LOOKED_AT], targets[:_LOOKED_AT]
    try:
        values = [float(cell) for cell in cells]
    except ValueError:
        return False
    whole, distinct = all(map(is_whole, cells)), len(set(values))
    if whole and (all(map(_YEAR.fullmatch, cells)) or min(values) > 10**8):
        return None
    # A weighted pair is listed once, and seldom in rising order. A timed one comes again and again, each time later.
    if _in_order(cells):
        pairs = set(map(frozenset, zip(sources, targets, strict=True)))
        return None if distinct >= 3 and (len(pairs) < len(cells) or values[-1] > 2 * distinct > 6) else False
    return None if whole and _rises(values, sources, targets) >= 3 else False


def _in_order(cells: Sequence[str]) -> bool:
    try:
        return all(x <= y for x, y in pairwise(map(float, cells)))
    except ValueError:
        return False


def _rises(values: Sequence[float], sources: Sequence[str], targets: Sequence[str]) -> int:
    """How often a pair comes again with a larger value, or 0 if one ever comes with a smaller."""
    last: dict[tuple[str, str], float] = {}
    rises = 0
    for pair, value in watched(zip(zip(sources, targets, strict=True), values, strict=True)):
        before = last.get(pair, value)
        if value < before:
            return 0
        if value > before:
            rises += 1
        last[pair] = value
    return rises


def are_contacts(first: Sequence[str], second: Sequence[str], third: Sequence[str]) -> bool | None:
    """True for `time i j`, False for `i j` and something else, None if it cannot be told."""
    a, b, c = set(first), set(second), set(third)
    if not all(map(is_number, a)):
        return False
    if not any(map(is_number, c)):
        if any(map(is_number, b)):
            return False
        return True if b & c or len(b) < len(second) else None  # Else it may be a table of ids, names and classes.
    b, c = ({cell for cell in cells if not cell.startswith("-")} or cells for cells in (b, c))  # These may be nobody.
    if not all(map(is_whole, b | c)):
        return False
    if not all(map(is_whole, a)):
        return True if b & c else None
    shared, in_order = len(a & b) / len(a), _in_order(first)
    if sum(map(str.__eq__, second, third)) * 100 > len(first):
        return False  # Nobody is in contact with themselves.
    ids, others = sorted(map(int, b)), sorted(map(int, c))
    if shared < 0.5 and max(map(int, a)) > 3 * max(ids[-1], others[-1]):
        return True if b & c and shared < 0.1 and in_order else None
    if in_order and not shared and others[-1] >= 10 and ids[0] <= 2 * others[0] and others[-1] <= 2 * ids[-1]:
        return None  # The third column is more like the second than the first is.
    if are_row_numbers(first) and any(map(str.__eq__, first, second)):
        return None
    if not b & c or len(a) == 1 or not in_order:
        return False
    repeats = len(set(zip(first, second, strict=True))) < len(first) or any(map(str.__eq__, first, second))
    ids_alike = 2 * len(b & c) >= max(len(b), len(c))
    return None if ids_alike and (repeats or shared < 0.5) else False
