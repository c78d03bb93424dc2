"""Which lines that start with # or % are comments. "#tag" and "# 2 Shed" may be labels, so the mark does not tell."""

import re
from collections import Counter
from collections.abc import Container
from typing import NamedTuple

from exactepi.networks.limits import watched
from exactepi.networks.reading.refusals import Refusal, at
from exactepi.networks.reading.weights import is_number
from exactepi.values.errors import quote

MARKED = re.compile(r'\s*"?(#|%|//\s)')
COMMENT = re.compile(r'\s*"?(%|//\s|#(?:[\s#!=*-]|$))')  # Written as comments usually are.
_SAMPLE = 200


class Marked(NamedTuple):
    line: int
    text: str
    cells: list[str]


def data_among(
    marked: list[Marked], rows: list[list[str]], top: int, known: Container[str] | None
) -> dict[int, list[str]]:
    """The marked lines that are data, by line. `rows` are the others, and the first of them is on the line `top`."""
    tight = [row.cells for row in marked if not COMMENT.match(row.text)]
    sample = [row for row in (rows or tight)[:_SAMPLE] if len(row) > 1]
    width = Counter(map(len, sample)).most_common(1)[0][0] if sample else 0
    body = [row for row in sample[len(sample) // 2 :] if len(row) == width]
    numeric = [k for k in range(width) if all(is_number(row[k]) for row in body)]
    # Every line above the last plain comment of the opening is a comment too, unless it starts with a label.
    opening = max((row.line for row in marked if row.line < top and COMMENT.match(row.text)), default=0)

    def fits(cells: list[str]) -> bool:
        return len(cells) == width and all(is_number(cells[k]) for k in numeric)

    later = {cell for row in watched([*rows, *filter(fits, tight)]) for cell in row[1:]}
    labels = later | {row[0] for row in rows}
    marks_labels = any(row.cells[0] in later for row in marked if row.cells)
    data: dict[int, list[str]] = {}
    for line, text, cells in watched(marked):
        if not cells:
            continue
        loose, first = COMMENT.match(text), cells[0]
        is_header = not loose and not data and opening < line < top and len(cells) == width
        if is_header and (first == "#" or not any(map(is_number, cells))):
            keep = True
        elif known is not None:
            keep = first in known
        elif first in labels or (marks_labels and line > top and len(cells) == width):
            keep = True
        elif (
            not fits(cells)
            or first.lstrip("#%/ ") in labels
            or (line <= opening and not (loose and cells[1] in labels))
        ):
            keep = False  # Prose, or a row that was commented out.
        elif marks_labels or not loose or text.lstrip().startswith('"'):
            keep = True
        elif cells[1] in labels or numeric:
            raise Refusal(
                f"{at(line)}{quote(first)} may start a comment or be a label",
                "put the label in quotes",
                "delete the line",
            )
        else:
            keep = False
        if keep:
            data[line] = cells
    return data
