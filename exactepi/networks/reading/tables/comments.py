"""Which lines that start with # or % are comments. "#tag" and "# 2 Shed" may be labels, so the mark does not tell."""

import re
from collections import Counter
from collections.abc import Container
from dataclasses import dataclass
from typing import NamedTuple

from exactepi.networks.limits import watched
from exactepi.networks.reading.refusals import Refusal, at
from exactepi.networks.reading.weights import is_number
from exactepi.values.errors import quote

MARKED = re.compile(r'\s*"?(#|%|//\s)')
COMMENT = re.compile(r'\s*"?(%|//\s|#(?:[\s#!=*-]|$))')  # Written as comments usually are.
_SAMPLE = 200


class Marked(NamedTuple):
    """A line that starts with a mark of comments."""

    line: int
    text: str
    cells: list[str]


@dataclass(frozen=True)
class _Form:
    """What a row of data looks like: how many cells it has, and which of them are numbers."""

    width: int
    numeric: list[int]

    def fits(self, cells: list[str]) -> bool:
        return len(cells) == self.width and all(is_number(cells[k]) for k in self.numeric)


def data_among(
    marked: list[Marked], rows: list[list[str]], top: int, known: Container[str] | None
) -> dict[int, list[str]]:
    """The marked lines that are data or a header, by line.

    `rows` are the other lines, and the first of them is on the line `top`. `known` has the labels, if they are known.
    """
    marked_oddly = [row.cells for row in marked if not COMMENT.match(row.text)]
    form = _form_of(rows or marked_oddly)
    # Every line above the last plain comment of the opening is a comment too, unless it starts with a label.
    opening = max((row.line for row in marked if row.line < top and COMMENT.match(row.text)), default=0)
    # Only the labels that a marked line has matter, and they are few in a file of millions of rows.
    mentioned = {text for row in marked for cell in row.cells[:2] for text in (cell, _unmarked(cell))}
    touching = [row for row in watched(rows) if not mentioned.isdisjoint(row)]
    later = {cell for row in [*touching, *filter(form.fits, marked_oddly)] for cell in row[1:]}
    labels = later | {row[0] for row in touching}
    some_labels_are_marked = any(row.cells[0] in later for row in marked if row.cells)

    def is_header(row: Marked) -> bool:
        in_place = opening < row.line < top and len(row.cells) == form.width and not COMMENT.match(row.text)
        return in_place and (row.cells[0] == "#" or not any(map(is_number, row.cells)))

    def is_data(row: Marked) -> bool:
        line, text, cells = row
        if known is not None:
            return cells[0] in known
        if cells[0] in labels or (some_labels_are_marked and line > top and len(cells) == form.width):
            return True
        if not form.fits(cells) or _unmarked(cells[0]) in labels:
            return False  # Prose, or a row that was commented out.
        like_a_comment = COMMENT.match(text)
        if line <= opening and not (like_a_comment and cells[1] in labels):
            return False
        if some_labels_are_marked or not like_a_comment or text.lstrip().startswith('"'):
            return True
        if cells[1] in labels or form.numeric:
            raise Refusal(
                f"{at(line)}{quote(cells[0])} may start a comment or be a label",
                "put the label in quotes",
                "delete the line",
            )
        return False

    data: dict[int, list[str]] = {}
    for row in watched(marked):
        if row.cells and ((not data and is_header(row)) or is_data(row)):
            data[row.line] = row.cells
    return data


def _form_of(rows: list[list[str]]) -> _Form:
    sample = [row for row in rows[:_SAMPLE] if len(row) > 1]
    width = Counter(map(len, sample)).most_common(1)[0][0] if sample else 0
    below_any_header = [row for row in sample[len(sample) // 2 :] if len(row) == width]
    return _Form(width, [k for k in range(width) if all(is_number(row[k]) for row in below_any_header)])


def _unmarked(cell: str) -> str:
    return cell.lstrip("#%/ ")
