"""Which rows of an edge list are not data, and which columns are the two ends, the weight and the time."""

import re
from dataclasses import dataclass
from itertools import pairwise

from exactepi.networks.reading.rows import SAMPLE, Rows, is_number, split
from exactepi.values.errors import InputError, quote

PREAMBLE = 30  # Rows within which a header is looked for.
_NOUNS = "node|id|name|person|agent|vertex|individual|ind|actor|animal|user|participant|author|character|member|v|p|n"
_WORDS = {
    "source": rf"(source|src|from|ego|sender|origin|focal|actor|giver)({_NOUNS}|nodeid|label)?"
    rf"|({_NOUNS})(1|a|i|from)|i|u",
    "target": rf"(target|tgt|dst|dest|to|alter|receiver|recipient|destination|partner)({_NOUNS}|nodeid|label)?"
    rf"|({_NOUNS})(2|b|j|to)|j|v",
    "weight": r"(edge)?weights?|w|wt|value|count|strength|duration|freq(uency)?|n?contacts",
    "time": r"time(stamp|step)?|t|ts|date(time)?|day",
    "other": r"(edge)?id|label|type|kind|timeset|year|key|index|unnamed\d*|no|nr|row|",
}
_ROLES = {role: re.compile(words) for role, words in _WORDS.items()}


@dataclass(frozen=True)
class Columns:
    source: int
    target: int
    weight: int | None = None
    time: int | None = None


def role(cell: str) -> str | None:
    word = re.sub(r"\(.*\)|\[.*\]|[\W_]", "", cell.casefold())
    return next((name for name, pattern in _ROLES.items() if pattern.fullmatch(word)), None)


def names_ends(row: list[str]) -> bool:
    return {"source", "target"} <= {role(cell) for cell in row[:100]}


def take_header(
    table: Rows, wanted: tuple[str, ...] | None, header: bool | None, remarks: list[str]
) -> list[str] | None:
    """Remove the title and the header from the rows, and return the header."""
    if header is False:
        return None
    rows, found = table.rows, None
    for k, row in enumerate(rows[:PREAMBLE]):
        named = wanted and {name.casefold() for name in wanted if name != "-"} <= {cell.casefold() for cell in row}
        if named or (names_ends(row) and not _recurs(row, rows[k + 1 :])):
            start, found = k + 1, row
            break
    else:
        start = _preamble(table, bool(header))
        if start < len(rows) and start and len(rows[start - 1]) == len(rows[start]) > 1:
            found = rows[start - 1]
        if start < len(rows) and not found and _is_size_line(rows[start:], bool(header)):
            remarks.append(f"skipped the size line {quote(' '.join(rows[start]))}")
            table.drop(start + 1)
            return None
        if header and not start:
            start, found = 1, rows[0]
    if start > bool(found):
        remarks.append(f"skipped the title {quote(' '.join(rows[0]))}")
    table.drop(start)
    return found or _header_in_comment(table)


def _recurs(row: list[str], later: list[list[str]]) -> bool:
    """Whether words that could be a header, such as node1 and node2, or u and v, are labels after all."""
    ends = [k for k, cell in enumerate(row) if role(cell) in ("source", "target")]
    if any(role(cell) in ("weight", "time") for cell in row):
        return False
    labels = {cells[k] for cells in later[: 50 * SAMPLE] if cells != row for k in ends if k < len(cells)}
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
    labels = {cell for row in rows[start:] for cell in row[:2]}
    start = next((k for k in range(start) if len(rows[k]) <= 3 and labels.intersection(rows[k][:2])), start)
    lone = start and all(len(row) == 1 for row in rows[:start])
    if lone and not forced and not {0, 1} <= set(numeric):
        spaced = " " in rows[0][0] and not any(" " in label for label in labels)
        if len(rows[start]) == 1:
            return 0  # A list of nodes, some of which come again in the edges.
        if not spaced:
            raise InputError(f"{quote(rows[0][0])} may be a title or a node; give --header or --no-header")
    return start


def _is_size_line(rows: list[list[str]], forced: bool) -> bool:
    """Whether the first row reads "nodes edges" or "nodes nodes edges", and fits what follows."""
    first, body = rows[0], rows[1:]
    if not body or len(first) > 3 or not all(cell.isascii() and cell.isdigit() and len(cell) < 10 for cell in first):
        return False
    counts = (len(body),) if len(first) > 1 else (len(body), len({cell for row in body for cell in row[:2]}))
    if int(first[-1]) not in counts or (len(first) == 3 and first[0] != first[1]):
        return False
    labels = {cell for row in body for cell in row[:2]}
    if len(first) > 1 and int(first[0]) < len(labels):
        return False
    # As an edge, the row would name a node beyond all the others.
    beyond = all(label.isascii() and label.isdigit() and len(label) < 10 and int(label) < len(body) for label in labels)
    if forced or (len(first) > 1 and (len(first) != len(body[0]) or first[0] == first[1] or beyond)):
        return True
    raise InputError(f"{quote(' '.join(first))} may be a size line or data; give --header or --no-header")


def _header_in_comment(table: Rows) -> list[str] | None:
    """As in SNAP's files."""
    if table.comments and table.rows:
        for delimiter in table.delimiter or " ", " ":
            row = [cell.strip() for _, cells in split([table.comments[-1].strip('#%/ "')], delimiter) for cell in cells]
            if names_ends(row) and len(row) == len(table.rows[0]):
                return row
    return None


def chosen_columns(wanted: tuple[str, ...], header: list[str] | None) -> Columns:
    """Either the header's own names, as source, target and weight, or what each column is, by position."""
    known = [cell.casefold() for cell in header or ()]
    roles = [role(name) for name in wanted]
    by_position = {"source", "target"} <= set(roles)
    if all(name.casefold() in known for name in wanted) and (not by_position or len(wanted) < len(known)):
        places = [known.index(name.casefold()) for name in wanted]
        if not by_position:
            rest = iter(["source", "target", "weight"])
            roles = [r if r == "time" else next(rest, None) for r in roles]
        elif roles.count(None) == 1 and "weight" not in roles:
            roles[roles.index(None)] = "weight"
    else:
        places = list(range(len(wanted)))
    if roles.count("source") != 1 or roles.count("target") != 1 or roles.count("weight") > 1:
        raise InputError(
            f"--columns {quote(','.join(wanted))} must name one source and one target, as in source,target,weight"
        )
    return Columns(**{r: k for r, k in zip(roles, places, strict=True) if r and r != "other"})


def named_columns(header: list[str], rows: list[list[str]]) -> Columns:
    roles = [role(cell) for cell in header]
    if not {"source", "target"} <= set(roles):
        free = [k for k, r in enumerate(roles) if r not in ("weight", "time") and header[k]]
        if not 2 <= len(free) <= 3:
            raise InputError(f"the header {quote(', '.join(header))} names no source and target; give --columns")
        roles = [r if r in ("weight", "time") else "other" if not header[k] else None for k, r in enumerate(roles)]
        roles[free[0]], roles[free[1]] = "source", "target"
    filled = {k for k in range(len(header)) if any(k < len(row) and row[k] for row in rows)}
    weights = [k for k in filled if roles[k] == "weight"]
    if not weights and "time" not in roles:
        sample = rows[:SAMPLE]
        weights = [
            k for k in filled if not roles[k] and all(is_number(row[k]) for row in sample if k < len(row) and row[k])
        ]
    weights = [k for k in weights if header[k].casefold() == "weight"] or sorted(weights)
    if len(weights) > 1:
        names = " or ".join(quote(header[k]) for k in weights)
        ends = ",".join(header[roles.index(end)] for end in ("source", "target"))
        raise InputError(f"the weight may be {names}; choose with --columns {ends},{header[weights[0]]}")
    time = next((k for k in sorted(filled) if roles[k] == "time"), None)
    return Columns(roles.index("source"), roles.index("target"), weights[0] if weights else None, time)


def guessed_columns(table: Rows) -> Columns:
    """With no header. Three columns of whole numbers may be `i j weight` or `time i j`, so the values must tell."""
    rows = [row for row in table.rows if len(row) > 1]
    width = max(map(len, rows), default=2)
    if width == 2:
        return Columns(0, 1)
    if any(re.match(r"%\s*(sym|asym|bip)\b", line) for line in table.comments) or rows[0][-1].startswith("{"):
        return Columns(0, 1, 2)  # KONECT, or NetworkX's own edge list.
    if all(len(row) >= 3 for row in rows):
        contacts = _are_contacts(*([row[k] for row in rows] for k in range(3)))
        if contacts is None:
            raise InputError(
                f"rows such as {quote(' '.join(rows[0]))} could be read two ways; "
                "give --columns source,target,weight or time,source,target or source,target,time"
            )
        if contacts:
            return Columns(1, 2, time=0)
    if width > 3:
        example = next(row for row in rows if len(row) == width)
        raise InputError(f"no header explains the {width} columns of {quote(' '.join(example))}; give --columns")
    return Columns(0, 1, 2)


def _are_contacts(first: list[str], second: list[str], third: list[str]) -> bool | None:
    """True for `time i j`, False for `i j weight`, None if it cannot be told."""
    a, b, c = set(first), set(second), set(third)
    if all(re.match(r"\d{4}-\d\d-\d\d|\d\d?[/.]\d\d?[/.]\d{2,4}|\d\d?:\d\d", cell) for cell in a):
        return True
    if not all(map(is_number, a)):
        return False
    if not any(map(is_number, c)):
        return not any(map(is_number, b))
    if not all(cell.isascii() and cell.isdigit() and len(cell) < 30 for cell in b | c):
        return False
    if not all(cell.isascii() and cell.isdigit() and len(cell) < 30 for cell in a):
        return True if b & c else None
    if min(map(int, c)) > 10**8 > max(map(int, a | b)):
        return None  # Those look like Unix times.
    shared, in_order = len(a & b) / len(a), all(int(x) <= int(y) for x, y in pairwise(first))
    if sum(map(str.__eq__, second, third)) * 100 > len(first):
        return False  # Nobody is in contact with themselves.
    if shared < 0.5 and max(map(int, a)) > 3 * max(map(int, b | c)):
        return True if b & c and shared < 0.1 and in_order else None
    if not b & c or len(a) == 1:
        return False
    repeats = len(set(zip(first, second, strict=True))) < len(first) or any(map(str.__eq__, first, second))
    ids_alike = 2 * len(b & c) >= max(len(b), len(c))
    return None if in_order and ids_alike and (repeats or shared < 0.5) else False
