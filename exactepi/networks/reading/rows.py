"""From text or a worksheet to rows of trimmed cells."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from exactepi.networks.reading.source import MAX_CELLS, Source
from exactepi.values.errors import InputError

MAX_LINES = 6_000_000
SAMPLE = 200
DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}

NUMBER = re.compile(r"[+\-−]?(\d[\d.,]*|[.,]\d+)([eE][+-]?\d+)?(/\d+| ?%)?", re.ASCII)
# "#1" or "#tag" may be a label, so the mark alone does not make a comment.
_COMMENT = re.compile(r'\s*"?(%|//\s|#(?:[\s#!=*-]|$))')
_TOKEN = re.compile(r'"([^"]*)"|(\{.*\}|\S+)')
_QUOTED = re.compile(r'"[^"]*"')
_DECIMAL_COMMA_LAST = re.compile(r"\s*[^\s,]+(\s+[^\s,]+)+\s+\d+,\d+\s*")


@dataclass
class Rows:
    """Rows with no empty cell at their end. `lines` are their numbers in the file, and `comments` those above them."""

    rows: list[list[str]]
    lines: list[int]
    comments: list[str]
    delimiter: str | None  # None for a worksheet.

    @property
    def separation(self) -> list[str]:
        return [DELIMITERS[self.delimiter]] if self.delimiter else []

    def drop(self, count: int) -> None:
        del self.rows[:count], self.lines[:count]


def is_number(cell: str) -> bool:
    return NUMBER.fullmatch(cell) is not None


def rows_of(source: Source, is_header: Callable[[list[str]], bool]) -> Rows:
    comments: list[str] = []
    delimiter = None
    cells: Iterable[tuple[int, list[str]]]
    if source.text is None:
        cells = [(k, row) for k, row in enumerate(source.cells, 1) if not (row and _COMMENT.match(row[0]))]
    else:
        if source.text.count("\n") > MAX_LINES:
            raise InputError(f"has more than the limit of {MAX_LINES:,} lines")
        lines = source.text.split("\n")
        if hint := re.fullmatch(r'(?i)"?sep=([\t;,|])"?[;,\t]*', lines[0]):
            delimiter, lines[0] = hint[1], ""
        started = False
        for k, line in enumerate(lines):
            if _COMMENT.match(line):
                comments += [] if started else [line]
                lines[k] = ""
            elif not started and line.strip():
                started = True
        delimiter = delimiter or _delimiter(lines, is_header)
        if source.text.count(delimiter) > MAX_CELLS:
            raise InputError(f"has more than the limit of {MAX_CELLS:,} cells")
        cells = split(lines, delimiter)
    table = Rows([], [], comments, delimiter)
    for number, row in cells:
        row = [cell.strip() for cell in row]
        while row and not row[-1]:
            row.pop()
        if row:
            table.rows.append(row)
            table.lines.append(number)
    if not table.rows:
        raise InputError("holds no data")
    if delimiter == "\t":
        _split_stray_spaces(table.rows)
    if margin := min(next(k for k, cell in enumerate(row) if cell) if not row[0] else 0 for row in table.rows):
        table.rows = [row[margin:] for row in table.rows]
    return table


def _split_stray_spaces(rows: list[list[str]]) -> None:
    """Published files have the odd row with spaces for its tabs. If no other label has a space, it is no label."""
    stray = [k for k, row in enumerate(rows) if k and len(row) == 1 < len(rows[k - 1]) == len(row[0].split())]
    if stray and not any(" " in cell for row in rows[1:] if len(row) > 1 for cell in row):
        for k in stray:
            rows[k] = rows[k][0].split()


def split(lines: list[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    if delimiter == " ":
        for number, line in enumerate(lines, 1):
            row = [a or b for a, b in _TOKEN.findall(line)] if '"' in line or "{" in line else line.split()
            yield number, row[: row.index("#")] if "#" in row else row
        return
    # The sentinel ends up inside a cell if a quote is never closed, which would otherwise swallow rows in silence.
    reader = csv.reader([*(line + "\n" for line in lines), "\0"], delimiter=delimiter, skipinitialspace=True)
    start = 1
    try:
        for row in reader:
            if reader.line_num > len(lines):
                if row != ["\0"]:
                    raise csv.Error("a quote is never closed")
                return
            yield start, row
            start = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {start}: {error}") from None


def _delimiter(lines: list[str], is_header: Callable[[list[str]], bool]) -> str:
    sample = [line[:10_000] for line, _ in zip(filter(str.strip, lines), range(SAMPLE), strict=False)]
    bare = [_QUOTED.sub("q", re.sub(r"\s\{.*\}\s*$", "", line)) for line in sample]
    counts = {mark: sum(mark in line for line in bare) for mark in "\t;,|"}
    for line in sample[:20]:
        for mark in counts:
            if 2 * counts[mark] >= len(sample) and is_header([cell.strip(' "') for cell in line.split(mark)]):
                return mark
    for mark, count in counts.items():
        holding = [line for line in bare if mark in line]
        spaced = sum(mark not in line and len(line.split()) > 1 for line in bare)
        if not count or count < 0.6 * max(counts.values()):
            continue
        if mark == "," and all(map(_DECIMAL_COMMA_LAST.fullmatch, holding)):
            break
        inner = any(" " in cell.strip() for line in holding for cell in line.split(mark))
        if (
            inner and all(is_number(token) and token[-1] != "," for line in holding for token in line.split())
        ) or count < spaced:
            continue
        return mark
    return " "
