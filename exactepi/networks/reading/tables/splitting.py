"""From text to lines, and from lines to cells."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice

from exactepi.networks.reading.refusals import SHRINK, Refusal, at
from exactepi.networks.reading.tables.comments import COMMENT
from exactepi.networks.reading.weights import is_number

MAX_LINES = 6_000_000
DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}

_CHUNK = 2**16  # Characters that are split into lines at a time, so that the text is never in memory twice.
# The delimiter is told from so many lines, of so many characters at most, with any header among the first few.
_SAMPLED_LINES, _SAMPLED_LENGTH, _HEADER_LINES = 200, 10_000, 20
# A mark on fewer lines than this, as a share of the commonest mark's, is part of some labels.
_COMMON_ENOUGH = 0.6
_END = "\0"  # No text has this, since `decode` refuses it.

# NetworkX writes a tuple as a label, and a dictionary of attributes, with no quotes around them.
_GROUP = r"\((?:[^()\n]|\([^()\n]*\))*+\)|\{.*\}"
_WORD = re.compile(rf'"([^"]*)"|((?:{_GROUP})(?!\S)|\S+)')
_ENCLOSED = re.compile(rf'"[^"]*"|(?<![^\s,;|])(?:{_GROUP})(?![^\s,;|])')
_DECIMAL_COMMA_LAST = re.compile(r"\s*[^\s,]+(\s+[^\s,]+)+\s+\d+,\d+\s*")


def lines_of(text: str) -> Iterator[str]:
    """The lines of a text, without their ends. Too many are refused at once."""
    if text.count("\n") > MAX_LINES:
        raise Refusal(f"has more than the limit of {MAX_LINES:,} lines", SHRINK)
    return chain.from_iterable(chunk.split("\n") for chunk in _chunks(text))


def _chunks(text: str) -> Iterator[str]:
    start = 0
    while (end := text.find("\n", start + _CHUNK)) >= 0:
        yield text[start:end]
        start = end + 1
    yield text[start:]


def trim(row: list[str]) -> list[str]:
    """Strip each cell and drop the empty ones at the end, in place, and return the row."""
    row[:] = map(str.strip, row)
    while row and not row[-1]:
        row.pop()
    return row


def words(line: str) -> list[str]:
    """The cells between spaces, which do not separate inside quotes or brackets. A lone # starts a comment."""
    if '"' not in line and "{" not in line and "(" not in line:
        row = line.split()
        return row[: row.index("#")] if "#" in row else row.copy()  # The list from `split` has room for 12 cells.
    row = []
    for quoted, bare in _WORD.findall(line):
        if bare == "#":
            break
        row.append(quoted or bare)
    return row


def cells_of(line: str, delimiter: str) -> list[str]:
    """The trimmed cells of one line, or none if it leaves a quote open."""
    try:
        _, row = next(split([line], delimiter))
    except Refusal:
        return []
    return trim(row)


def split(lines: Iterable[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each row of cells, with the number of the line on which it starts."""
    if delimiter == " ":
        yield from enumerate(map(words, lines), 1)
        return
    # The last line ends up inside a cell if a quote is never closed, which would otherwise swallow rows in silence.
    reader = csv.reader(
        chain(_with_groups_quoted(lines, delimiter), [_END]), delimiter=delimiter, skipinitialspace=True
    )
    start = 1
    try:
        for row in reader:
            if row and _END in row[-1]:
                if row != [_END]:
                    raise csv.Error("a quote is never closed")
                return
            yield start, row
            start = reader.line_num + 1
    except csv.Error as error:
        raise Refusal(f"{at(start)}{error}", "close the quote, and double any quote inside a label") from None


def _with_groups_quoted(lines: Iterable[str], delimiter: str) -> Iterator[str]:
    group = re.compile(rf"(?<![^{delimiter}]) *({_GROUP}) *(?![^{delimiter}])")
    for line in lines:
        if ("(" in line or "{" in line) and '"' not in line:
            line = group.sub(r'"\1"', line)
        yield line + "\n"


def find_delimiter(lines: Iterable[str], is_header: Callable[[list[str]], bool]) -> str:
    """The mark that splits a header into known words, or else the first that separates the rows, or else a space."""
    uncommented = (line for line in lines if line.strip() and not COMMENT.match(line))
    sample = [line[:_SAMPLED_LENGTH] for line in islice(uncommented, _SAMPLED_LINES)]
    bare = [_ENCLOSED.sub("q", line) for line in sample]  # What is in quotes or brackets counts as one letter.
    holding = {mark: [line for line in bare if mark in line] for mark in DELIMITERS if mark != " "}
    on_most_lines = [mark for mark, found in holding.items() if 2 * len(found) >= len(sample)]
    for line in sample[:_HEADER_LINES]:
        for mark in on_most_lines:
            if is_header([cell.strip(' "') for cell in line.split(mark)]):
                return mark
    most = max(map(len, holding.values()))
    for mark, found in holding.items():
        if not found or len(found) < _COMMON_ENOUGH * most:
            continue
        if mark == "," and all(map(_DECIMAL_COMMA_LAST.fullmatch, found)):
            break
        if _separates(mark, found, bare):
            return mark
    return " "


def _separates(mark: str, holding: list[str], lines: list[str]) -> bool:
    """Whether a mark that some lines hold is a likelier delimiter than the space."""
    cells = {cell.strip() for line in holding for cell in line.split(mark)}
    spaced_numbers = any(" " in cell for cell in cells) and all(
        is_number(token) and not token.endswith(",") for line in holding for token in line.split()
    )
    spaced_lines = sum(mark not in line and len(line.split()) > 1 and line.strip() not in cells for line in lines)
    return not spaced_numbers and len(holding) >= spaced_lines
