"""Which rows at the top of an edge list are not data, and what the words of a header mean."""

import re

from exactepi.networks.options import Options
from exactepi.networks.reading.refusals import HEADER_OR_NOT, Refusal
from exactepi.networks.reading.tables.rows import LARGE_SAMPLE, PREAMBLE, SAMPLE, Rows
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
RELATION = re.compile(
    r"(?i)(contact|friend|neighbou?r|partner|alter|peer|colleague|associate)([ _]?id)?|met|knows|with|whom"
)
_TITLE = re.compile(rf"(?i)({_NOUNS}|patient|case|student|pupil|respondent|subject)([ _]id)?|who|relation(ship)?")
# In contact tracing, the one who was infected, from the plainest word to the vaguest.
_INFECTED = ("infectee", "infecteeid", "caseid", "case", "id")
_WIDEST_HEADER = 100  # Of an edge list. The first row of a matrix can be far longer.
_EDGE_CELLS = 3  # Two ends and a weight.
_DIGITS = "0123456789"


def word_of(cell: str) -> str:
    """A column's name in lower case, without units, spaces or punctuation."""
    return re.sub(r"\(.*\)|\[.*\]|[\W_]", "", cell.casefold())


def role(cell: str) -> str | None:
    """What a column of this name holds: "source", "target", "weight", "time", "other", or None if it is unknown."""
    word = word_of(cell)
    return next((name for name, pattern in _ROLES.items() if pattern.fullmatch(word)), None)


def roles_of(header: list[str]) -> list[str | None]:
    """The role of each column. Beside `infector` the case is the other end, and `source` is where they met."""
    roles, words = [role(cell) for cell in header], [word_of(cell) for cell in header]
    infector = next((k for k, word in enumerate(words) if word in ("infector", "infectorid")), None)
    infected = next((words.index(word) for word in _INFECTED if word in words), None)
    if infector is None or infected is None or ("target" in roles and roles[infected] != "target"):
        return roles
    roles = ["other" if found in ("source", "target") else found for found in roles]
    roles[infector], roles[infected] = "source", "target"
    return roles


def names_ends(row: list[str]) -> bool:
    """Whether a row names a source and a target."""
    return {"source", "target"} <= set(roles_of(row[:_WIDEST_HEADER]))


def names_neighbours(row: list[str]) -> bool:
    """Whether a row names a node and then numbered neighbours, as "pupil, friend1, friend2" does."""
    if len(row) < _EDGE_CELLS:
        return False
    node, *neighbours = (re.sub(r"[\W_]*\d+$", "", cell) for cell in row)
    return len(set(neighbours)) == 1 and node not in ("", neighbours[0]) and not names_ends(row)


def take_header(table: Rows, options: Options) -> int:
    """Move the header out of the rows, drop any title, and return the number of nodes that a size line declares."""
    if options.header is False or table.header is not None:
        return 0
    rows, forced = table.rows, bool(options.header)
    if (top := _known_header(rows, options)) is not None:
        _take(table, top)
        return 0
    if _numbers_columns(table, forced):
        table.remarks.append(f"skipped the columns' numbers {quote(' '.join(rows[0]))}")
        table.drop(1)
        return 0
    start = _preamble(table, forced)
    if start and _heads_columns(table, start):
        _take(table, start - 1)
    elif _is_size_line(rows[start:], forced):
        _drop_title(table, start)
        return _take_size_line(table)
    elif forced and not start:
        _take(table, 0)
    else:
        _drop_title(table, start)
        fitting = (row for row in table.commented() if names_ends(row) and len(row) == len(rows[0]))
        table.header = next(fitting, None)
    return 0


def _known_header(rows: list[list[str]], options: Options) -> int | None:
    """The place of the first row that has the names in the options, or words that are known to head columns."""
    given = [*(options.columns or ()), options.weights or "-"]
    whole_names = {name.casefold() for name in given} - {"-"}
    parts = {part.strip() for name in whole_names for part in name.split("+")}
    for k, row in enumerate(rows[:PREAMBLE]):
        cells, later = {cell.casefold() for cell in row}, rows[k + 1 : k + LARGE_SAMPLE]
        if (whole_names <= cells or parts <= cells) and not all(map(is_number, whole_names)):
            return k
        if (names_ends(row) and (options.header or not _recurs(row, later))) or _only_titles(row, later):
            return k
    return None


def _take(table: Rows, top: int) -> None:
    """Make one row the header, and drop those above it."""
    header = table.rows[top]
    table.header = ["", *header] if _has_row_names(table, top + 1) else header
    _drop_title(table, top)
    table.drop(1)


def _take_size_line(table: Rows) -> int:
    size = table.rows[0]
    table.remarks.append(f"skipped the size line {quote(' '.join(size))}")
    table.drop(1)
    return int(size[0]) if len(size) > 1 else 0


def _drop_title(table: Rows, count: int) -> None:
    if count:
        more = f" and {counted(count - 1, 'more row')}" if count > 1 else ""
        table.remarks.append(f"skipped the title {quote(' '.join(table.rows[0]))}{more}")
        table.drop(count)


def _heads_columns(table: Rows, start: int) -> bool:
    """Whether the row above `start` has a cell for each column of the data."""
    width = len(table.rows[start - 1])
    return width > 1 and (width == len(table.rows[start]) or _has_row_names(table, start))


def _numbers_columns(table: Rows, forced: bool) -> bool:
    """Whether the first row is the "0,1" or "0,1,2" that pandas writes over columns with no names."""
    first = table.rows[0]
    if table.delimiter == " " or len(table.rows) == 1 or first not in (["0", "1"], ["0", "1", "2"]):
        return False
    if forced:
        return True
    labels = {cell.removesuffix(".0") for row in table.rows[1:] for cell in row[:2]}
    if not any(map(is_number, labels)):
        return True
    if labels.isdisjoint(["0", "1", "2"]):
        raise Refusal(f"{quote(' '.join(first))} may be an edge or the columns' numbers", HEADER_OR_NOT)
    return False


def _has_row_names(table: Rows, start: int) -> bool:
    """Whether the rows from `start` have a number of their own that the header lacks, as R's write.table gives."""
    header, rows = table.rows[start - 1], table.rows[start:]
    if table.delimiter == "," or not rows or any(len(row) != len(header) + 1 for row in rows):
        return False
    return all(is_whole(row[0]) for row in rows) and len({row[0] for row in rows}) == len(rows)


def _only_titles(row: list[str], later: list[list[str]]) -> bool:
    """Whether every cell is a word for a column, as in "person, contact", and none comes again as a label."""
    if len(row) < 2 or not all(map(_is_title, row)) or names_ends(row):
        return False
    if not later or len(later[0]) != len(row):
        return False
    stems = {cell.rstrip(_DIGITS) for cell in row}
    return not any(cell.rstrip(_DIGITS) in stems for cells in later if cells != row for cell in cells)


def _is_title(cell: str) -> bool:
    return len(cell) > 1 and bool(_TITLE.fullmatch(cell) or RELATION.fullmatch(cell) or role(cell))


def _recurs(row: list[str], later: list[list[str]]) -> bool:
    """Whether words that could be a header, such as node1 and node2, or u and v, are labels after all."""
    roles = roles_of(row)
    if "weight" in roles or "time" in roles:
        return False
    ends = [k for k, found in enumerate(roles) if found in ("source", "target")]
    labels = {cells[k] for cells in later if cells != row for k in ends if k < len(cells)}
    stems = {row[k][:-1] for k in ends if row[k][-1].isdigit()}
    return any(row[k] in labels for k in ends) or any(label.rstrip(_DIGITS) in stems for label in labels)


def _preamble(table: Rows, forced: bool) -> int:
    """The number of leading rows that are unlike the data, when no header names the ends."""
    rows = table.rows
    surely_data = min(PREAMBLE, len(rows) // 2)
    sample = [row for row in rows[surely_data : surely_data + SAMPLE] if len(row) > 1]
    numeric = [k for k in range(min(map(len, sample), default=0)) if all(is_number(row[k]) for row in sample)]

    def is_unlike_data(row: list[str]) -> bool:
        if len(row) == 1:
            return not is_number(row[0])
        wider = bool(sample) and len(row) > max(map(len, sample))
        if table.delimiter == " " and wider and not is_number(row[0]):
            return True  # A sentence.
        return bool(numeric) and not any(k < len(row) and is_number(row[k]) for k in numeric)

    start = 0
    while start < min(PREAMBLE, len(rows) - 1) and is_unlike_data(rows[start]):
        start += 1
    if not start:
        return 0
    labels = {cell for row in rows[start:] for cell in row[:2]} - {""}
    start = next((k for k in range(start) if len(rows[k]) <= _EDGE_CELLS and labels.intersection(rows[k][:2])), start)
    ids_are_numbers = {0, 1} <= set(numeric)
    if forced or not start or ids_are_numbers:
        return start
    if all(len(row) == 1 for row in rows[:start]):
        if len(rows[start]) == 1:
            return 0  # A list of nodes, some of which come again in the edges.
        doubtful = " " not in rows[0][0] or any(" " in label for label in labels)
    else:
        doubtful = table.delimiter == " " and any(labels.intersection(row) for row in rows[:start])
    if doubtful:
        raise Refusal(f"{quote(' '.join(rows[0]))} may be a title or data", HEADER_OR_NOT)
    return start


def _is_size_line(rows: list[list[str]], forced: bool) -> bool:
    """Whether the first row reads "count", "nodes edges" or "nodes nodes edges", and fits what follows."""
    first, body = rows[0], rows[1:]
    if not body or len(first) > _EDGE_CELLS or not all(map(is_whole, first)):
        return False
    if len(first) > 1 and (int(first[-1]) != len(body) or len(set(first[:-1])) > 1):
        return False
    labels = {cell for row in body for cell in row[:2]}
    if len(first) == 1:
        fits, is_no_edge = int(first[0]) in (len(body), len(labels)), False
    else:
        fits = int(first[0]) >= len(labels)
        beyond_every_id = all(is_whole(label) and int(label) < len(body) for label in labels)
        is_no_edge = len(first) != len(body[0]) or first[0] == first[1] or beyond_every_id
    if fits and not (forced or is_no_edge):
        raise Refusal(f"{quote(' '.join(first))} may be a size line or data", HEADER_OR_NOT)
    return fits
