"""Which rows at the top of an edge list are not data, and what the words of a header mean."""

import re

from exactepi.networks.options import Options
from exactepi.networks.reading.refusals import Refusal
from exactepi.networks.reading.tables.rows import PREAMBLE, SAMPLE, Rows
from exactepi.networks.reading.weights import is_number, is_whole
from exactepi.values.errors import quote
from exactepi.values.numbers import counted

_NOUNS = "node|id|name|person|agent|vertex|individual|ind|actor|animal|user|participant|author|character|member|v|p|n"
_WORDS = {
    "source": rf"(source|src|from|ego|sender|origin|focal|actor|giver|caller|infector)({_NOUNS}|nodeid|label)?"
    rf"|({_NOUNS})(1|a|i|from)|i|u|start(node|id)",
    "target": rf"(target|tgt|dst|dest|to|alter|receiver|recipient|destination|partner|callee|infectee)"
    rf"({_NOUNS}|nodeid|label)?|({_NOUNS})(2|b|j|to)|j|v|end(node|id)",
    "weight": r"(edge)?weights?|w|wt|value|count|strength|duration|freq(uency)?|n?contacts",
    "time": r"(unix|start|end)?(time(stamp|step)?|ts|date(time)?)|t|day|epoch|onset|terminus|createdat",
    "other": r"(edge)?id|label|type|kind|timeset|year|month|week|wave|layer|key|index|unnamed\d*|no|nr|row|",
}
_ROLES = {role: re.compile(words) for role, words in _WORDS.items()}
RELATION = re.compile(r"(?i)contact|friend|neighbou?r|partner|alter|peer|colleague|associate|met|knows|with|whom")
_TITLE = re.compile(rf"(?i){_NOUNS}|patient|case|student|pupil|respondent|subject|who|relation(ship)?")
_EITHER = "give --header or --no-header"


def role(cell: str) -> str | None:
    word = re.sub(r"\(.*\)|\[.*\]|[\W_]", "", cell.casefold())
    return next((name for name, pattern in _ROLES.items() if pattern.fullmatch(word)), None)


def names_ends(row: list[str]) -> bool:
    return {"source", "target"} <= {role(cell) for cell in row[:100]}


def names_neighbours(row: list[str]) -> bool:
    """As "pupil, friend1, friend2" does."""
    stems = [re.sub(r"[\W_]*\d+$", "", cell) for cell in row]
    return len(row) > 2 and len(set(stems[1:])) == 1 and stems[0] not in ("", stems[1]) and not names_ends(row)


def take_header(table: Rows, options: Options) -> int:
    """Move the header out of the rows, and drop any title. Returns the number of nodes that a size line declares."""
    if options.header is False or table.header is not None:
        return 0
    rows, found, forced = table.rows, None, bool(options.header)
    wanted = {name.casefold() for name in (*(options.columns or ()), options.weights or "-") if name != "-"}
    for k, row in enumerate(rows[:PREAMBLE]):
        cells = {cell.casefold() for cell in row}
        named = wanted and wanted <= cells and not all(map(is_number, wanted))
        later = rows[k + 1 : k + 50 * SAMPLE]
        if named or (names_ends(row) and (forced or not _recurs(row, later))) or _only_titles(row, later):
            start, found = k + 1, row
            break
    else:
        if _numbers_columns(table, forced):
            table.remarks.append(f"skipped the columns' numbers {quote(' '.join(rows[0]))}")
            table.drop(1)
            return 0
        start = _preamble(table, forced)
        if (
            start
            and len(rows[start - 1]) > 1
            and (len(rows[start - 1]) == len(rows[start]) or _row_names(table, start))
        ):
            found = rows[start - 1]
        if not found and _is_size_line(rows[start:], forced):
            size = rows[start]
            _drop_title(table, start)
            table.remarks.append(f"skipped the size line {quote(' '.join(size))}")
            table.drop(1)
            return int(size[0]) if len(size) > 1 else 0
        if forced and not start:
            start, found = 1, rows[0]
    if found and _row_names(table, start):
        found = ["", *found]
    _drop_title(table, start - 1 if found else start)
    if found:
        table.drop(1)
    commented = (row for row in table.commented() if table.rows and names_ends(row) and len(row) == len(table.rows[0]))
    table.header = found or next(commented, None)
    return 0


def _drop_title(table: Rows, count: int) -> None:
    if count:
        more = f" and {counted(count - 1, 'more row')}" if count > 1 else ""
        table.remarks.append(f"skipped the title {quote(' '.join(table.rows[0]))}{more}")
        table.drop(count)


def _numbers_columns(table: Rows, forced: bool) -> bool:
    """Whether the first row is the "0,1" or "0,1,2" that pandas writes over columns with no names."""
    first, body = table.rows[0], table.rows[1:]
    if table.delimiter == " " or not body or first not in (["0", "1"], ["0", "1", "2"]):
        return False
    if forced:
        return True
    labels = {cell.removesuffix(".0") for row in body for cell in row[:2]}
    if not any(map(is_number, labels)):
        return True
    if labels.isdisjoint(["0", "1", "2"]):
        raise Refusal(f"{quote(' '.join(first))} may be an edge or the columns' numbers", _EITHER)
    return False


def _row_names(table: Rows, start: int) -> bool:
    """Whether the rows from `start` have a number of their own that the header lacks, as R's write.table gives."""
    header, rows = table.rows[start - 1], table.rows[start:]
    if table.delimiter == "," or not rows or any(len(row) != len(header) + 1 for row in rows):
        return False
    return all(is_whole(row[0]) for row in rows) and len({row[0] for row in rows}) == len(rows)


def _only_titles(row: list[str], later: list[list[str]]) -> bool:
    """Whether every cell is a word for a column, as in "person, contact", and none comes again as a label."""
    words = all(len(cell) > 1 and (_TITLE.fullmatch(cell) or RELATION.fullmatch(cell) or role(cell)) for cell in row)
    if not words or len(row) < 2 or names_ends(row) or not later or len(later[0]) != len(row):
        return False
    stems = {cell.rstrip("0123456789") for cell in row}
    return not any(cell.rstrip("0123456789") in stems for cells in later if cells != row for cell in cells)


def _recurs(row: list[str], later: list[list[str]]) -> bool:
    """Whether words that could be a header, such as node1 and node2, or u and v, are labels after all."""
    ends = [k for k, cell in enumerate(row) if role(cell) in ("source", "target")]
    if any(role(cell) in ("weight", "time") for cell in row):
        return False
    labels = {cells[k] for cells in later if cells != row for k in ends if k < len(cells)}
    stems = {row[k][:-1] for k in ends if row[k][-1].isdigit()}
    return any(row[k] in labels for k in ends) or any(label.rstrip("0123456789") in stems for label in labels)


def _preamble(table: Rows, forced: bool) -> int:
    """The number of leading rows that are unlike the data, when no header names the ends."""
    rows = table.rows
    tail = [row for row in rows[min(PREAMBLE, len(rows) // 2) :][:SAMPLE] if len(row) > 1]
    numeric = [k for k in range(min(map(len, tail), default=0)) if all(is_number(row[k]) for row in tail)]
    start = 0
    while start < min(PREAMBLE, len(rows) - 1):
        row = rows[start]
        if len(row) == 1:
            unlike = not is_number(row[0])
        else:
            words = not any(k < len(row) and is_number(row[k]) for k in numeric)
            prose = table.delimiter == " " and tail and len(row) > max(map(len, tail)) and not is_number(row[0])
            unlike = bool(prose or (numeric and words))
        if not unlike:
            break
        start += 1
    if not start:
        return 0
    labels = {cell for row in rows[start:] for cell in row[:2]} - {""}
    start = next((k for k in range(start) if len(rows[k]) <= 3 and labels.intersection(rows[k][:2])), start)
    if forced or not start or {0, 1} <= set(numeric):
        return start
    if all(len(row) == 1 for row in rows[:start]):
        if len(rows[start]) == 1:
            return 0  # A list of nodes, some of which come again in the edges.
        doubtful = " " not in rows[0][0] or any(" " in label for label in labels)
    else:
        doubtful = table.delimiter == " " and any(labels.intersection(row) for row in rows[:start])
    if doubtful:
        raise Refusal(f"{quote(' '.join(rows[0]))} may be a title or data", _EITHER)
    return start


def _is_size_line(rows: list[list[str]], forced: bool) -> bool:
    """Whether the first row reads "nodes edges" or "nodes nodes edges", and fits what follows."""
    first, body = rows[0], rows[1:]
    if not body or len(first) > 3 or not all(map(is_whole, first)):
        return False
    counts = (len(body),) if len(first) > 1 else (len(body), len({cell for row in body for cell in row[:2]}))
    if int(first[-1]) not in counts or (len(first) == 3 and first[0] != first[1]):
        return False
    labels = {cell for row in body for cell in row[:2]}
    if len(first) > 1 and int(first[0]) < len(labels):
        return False
    # As an edge, the row would name a node beyond all the others.
    beyond = all(is_whole(label) and int(label) < len(body) for label in labels)
    if forced or (len(first) > 1 and (len(first) != len(body[0]) or first[0] == first[1] or beyond)):
        return True
    raise Refusal(f"{quote(' '.join(first))} may be a size line or data", _EITHER)
