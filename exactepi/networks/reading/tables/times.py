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

_LOOKED_AT = 50_000  # Rows in which a pattern of times would have shown.
_ENOUGH_STAMPS = 5  # Weights that large would seldom all lie in so narrow a band, but a few may.
_HUGE_WEIGHT = 10**8  # If even the least value is larger, the column is more likely some clock.
_ENOUGH_RISES = 3  # Fewer steps upward than this come about by chance among weights.
_SPARSE = 2  # Counts take most values up to their largest. Times leave out more than half.
_LOOPS_IN_CONTACTS = 0.01  # Nobody is in contact with themselves, but for a slip in so many of the rows.
_FAR_BEYOND = 3  # A column that reaches this many times the largest id holds something else than ids.
_FEW_SHARED = 0.1  # So many times may equal an id by accident.
_MANY_SHARED = 0.5  # Two columns of ids have at least this share of their values in common.
_SMALL_WEIGHT = 10  # Counts and ratings usually stay below this.
_SIMILAR = 2  # Two columns of ids start and end within this factor of each other.
_BADGE_SECONDS = 20  # The sensors of SocioPatterns report at this interval.


def are_dates(cells: Sequence[str]) -> bool:
    """Whether every cell is a date or a time of day."""
    return all(map(_DATE.fullmatch, cells))


def are_row_numbers(cells: Sequence[str]) -> bool:
    """Whether the cells count up from 0 or from 1."""
    return len(cells) > 1 and any(all(cell == str(k) for k, cell in enumerate(cells, start)) for start in (0, 1))


def are_like_a_calendar(cells: Sequence[str]) -> bool:
    """Whether the cells could all be years or Unix times, whatever their order."""
    if all(map(_STAMP.fullmatch, cells)):
        return True
    return all(map(is_whole, cells)) and (all(map(_YEAR.fullmatch, cells)) or min(map(int, cells)) > _HUGE_WEIGHT)


def are_times(cells: Sequence[str], sources: Sequence[str], targets: Sequence[str]) -> bool | None:
    """Whether a column beside the two ends holds times, and not weights. None if it cannot be told."""
    if are_dates(cells):
        return True
    if all(map(_STAMP.fullmatch, cells)):
        return True if len(cells) >= _ENOUGH_STAMPS and not all(map(_STAMP.fullmatch, targets)) else None
    cells, sources, targets = cells[:_LOOKED_AT], sources[:_LOOKED_AT], targets[:_LOOKED_AT]
    try:
        values = [float(cell) for cell in cells]
    except ValueError:
        return False
    if are_like_a_calendar(cells):
        return None
    # A weighted pair is listed once, and seldom in rising order. A timed one comes again and again, each time later.
    if _in_order(cells):
        distinct = len(set(values))
        pairs_repeat = len(set(map(frozenset, zip(sources, targets, strict=True)))) < len(cells)
        rises_in_jumps = distinct > _ENOUGH_RISES and values[-1] > _SPARSE * distinct
        could_be_times = rises_in_jumps or (pairs_repeat and distinct >= _ENOUGH_RISES)
    else:
        could_be_times = all(map(is_whole, cells)) and rises(cells, sources, targets) >= _ENOUGH_RISES
    return None if could_be_times else False


def _in_order(cells: Sequence[str]) -> bool:
    try:
        return all(x <= y for x, y in pairwise(map(float, cells)))
    except ValueError:
        return False


def rises(cells: Sequence[str], sources: Sequence[str], targets: Sequence[str]) -> int:
    """How often a pair comes again with a larger number, or 0 if one ever comes with a smaller."""
    last: dict[tuple[str, str], float] = {}
    count = 0
    for source, target, value in watched(zip(sources, targets, map(float, cells), strict=True)):
        before = last.get((source, target), value)
        if value < before:
            return 0
        if value > before:
            count += 1
        last[source, target] = value
    return count


def are_contacts(first: Sequence[str], second: Sequence[str], third: Sequence[str]) -> bool | None:
    """Whether three columns are `time i j`, as against `i j` and something else. None if it cannot be told."""
    if not all(map(is_number, first)):
        return False
    seconds, thirds = set(second), set(third)
    if not any(map(is_number, thirds)):
        if any(map(is_number, seconds)):
            return False
        labels_come_again = bool(seconds & thirds) or len(seconds) < len(second)
        return True if labels_come_again else None  # Else it may be a table of ids, names and classes.
    seconds, thirds = _without_nobody(seconds), _without_nobody(thirds)
    if not all(map(is_whole, seconds | thirds)):
        return False
    if not all(map(is_whole, first)):
        return True if seconds & thirds else None
    if sum(map(str.__eq__, second, third)) > _LOOPS_IN_CONTACTS * len(first):
        return False
    found = _are_whole_contacts(first, second, seconds, thirds)
    if found is None and seconds & thirds and _are_badge_times(first, seconds | thirds):
        return True
    return found


def _without_nobody(ids: set[str]) -> set[str]:
    """The ids less the negative ones, which may stand for nobody."""
    return {cell for cell in ids if not cell.startswith("-")} or ids


def _are_whole_contacts(
    first: Sequence[str], second: Sequence[str], seconds: set[str], thirds: set[str]
) -> bool | None:
    """As `are_contacts`, where all are whole numbers. `seconds` and `thirds` are the values in those columns."""
    firsts, in_order = set(first), _in_order(first)
    shared = len(firsts & seconds) / len(firsts)
    if shared < _MANY_SHARED and max(map(int, firsts)) > _FAR_BEYOND * max(map(int, seconds | thirds)):
        return True if seconds & thirds and shared < _FEW_SHARED and in_order else None
    if in_order and not shared and _have_similar_ranges(seconds, thirds):
        return None  # The third column is more like the second than the first is.
    has_loops = any(map(str.__eq__, first, second))
    if has_loops and are_row_numbers(first):
        return None
    if len(firsts) == 1 or not in_order or not _are_mostly_shared(seconds, thirds):
        return False
    pairs_repeat = len(set(zip(first, second, strict=True))) < len(first)
    return None if pairs_repeat or has_loops or shared < _MANY_SHARED else False


def _have_similar_ranges(ids: set[str], others: set[str]) -> bool:
    """Whether `others` reach neither much lower nor much higher than the ids, and are not all small weights."""
    least, most = min(map(int, others)), max(map(int, others))
    within_reach = min(map(int, ids)) <= _SIMILAR * least and most <= _SIMILAR * max(map(int, ids))
    return within_reach and most >= _SMALL_WEIGHT


def _are_mostly_shared(ids: set[str], others: set[str]) -> bool:
    return len(ids & others) >= _MANY_SHARED * max(len(ids), len(others))


def _are_badge_times(cells: Sequence[str], ids: set[str]) -> bool:
    """Whether the cells rise in whole intervals of the sensors, which the ids do not."""
    times = set(map(int, cells))
    on_the_interval = all(time % _BADGE_SECONDS == 0 for time in times)
    ids_are_not = 2 * sum(int(label) % _BADGE_SECONDS == 0 for label in ids) < len(ids)
    return len(times) >= _ENOUGH_RISES and on_the_interval and ids_are_not and _in_order(cells)
