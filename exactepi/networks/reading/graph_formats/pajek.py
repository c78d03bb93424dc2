"""Pajek's networks and projects."""

import itertools
import re
from dataclasses import dataclass, field

from exactepi.networks.limits import watched
from exactepi.networks.reading.builder import Builder
from exactepi.networks.reading.graph_formats import numbered
from exactepi.networks.reading.refusals import Refusal, at
from exactepi.networks.reading.tables.splitting import lines_of, words
from exactepi.networks.reading.weights import is_number
from exactepi.values.errors import quote
from exactepi.values.numbers import counted

_LINKS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
_OTHERS = ("*network", "*vertices", "*partition", "*vector", "*permutation", "*cluster", "*hierarchy")
# What may follow a name: a shape, a keyword of the drawing, or times in brackets.
_DRAWING = re.compile(
    r"ellipse|box|diamond|triangle|cross|empty|house|man|woman|[xy]_fact|s_size|[ibl]c|bw|l[ar]|l?phi|fos|font|sh|\[.*"
)
_QUOTED_NAME = re.compile(r"""\s*\d+\s+(["'])(.*?)\1(\s|$)""")


@dataclass
class _Section:
    name: str
    line: int
    arguments: list[str]
    rows: list[tuple[int, str]] = field(default_factory=list)


def read_pajek(text: str, builder: Builder) -> str:
    """Fill the builder from a Pajek network, and return how it was read."""
    sections: list[_Section] = []
    for line, row in watched(enumerate(map(str.strip, lines_of(text)), 1)):
        if row.startswith("*"):
            name, *arguments = row.split()
            sections.append(_Section(name.lower(), line, arguments))
        elif sections and row and not row.startswith(("%", "#")):
            sections[-1].rows.append((line, row))
    if sum(section.name == "*network" for section in sections) > 1:
        raise Refusal("holds several networks", "save one by itself")
    n = first_mode = 0
    names: dict[str, str] = {}
    for section in sections:
        if section.name == "*vertices" and not n:  # Later ones belong to partitions and vectors.
            size, mode, *_ = *section.arguments, "", ""
            n, first_mode = numbered.count(size, section.line), int(mode) if mode.isdecimal() else 0
            numbered.declare(n, builder)
            names = {numbered.node(row.split()[0], n, line): _name(row) for line, row in watched(section.rows)}
        elif section.name == "*matrix":
            _matrix(section, n, first_mode, builder)
        elif section.name in _LINKS:
            _links(section, n, builder)
        elif section.name not in _OTHERS:
            raise Refusal(f"{at(section.line)}{quote(section.name)} is no Pajek section", "correct it", "delete it")
    relations = {s.arguments[0] for s in sections if s.name in _LINKS and s.arguments and s.arguments[0][0] == ":"}
    if len(relations) > 1:
        builder.remarks.append(f"merged {counted(len(relations), 'relation')}")
    builder.name(names)
    return "Pajek"


def _name(row: str) -> str:
    """The name in a row of vertices. One without quotes may have spaces, and ends where the drawing begins."""
    if quoted := _QUOTED_NAME.match(row):
        return quoted[2]
    _, *rest = row.split()
    end = next((k for k in range(1, len(rest)) if is_number(rest[k]) or _DRAWING.fullmatch(rest[k])), len(rest))
    return " ".join(rest[:end])


def _links(section: _Section, n: int, builder: Builder) -> None:
    for line, text in watched(section.rows):
        first, *rest = words(re.sub(r"^\d+:\s*", "", text)) or [""]  # A relation's number may come first.
        source = numbered.node(first, n, line)
        if section.name.endswith("list"):
            for cell in rest:
                builder.edge(source, numbered.node(cell, n, line))
            continue
        # After the ends comes a weight, or else a drawing attribute such as "c Blue", or times in brackets.
        weighted = len(rest) > 1 and (is_number(rest[1]) or (len(rest) == 2 and not rest[1].startswith("[")))
        builder.edge(source, numbered.node("".join(rest[:1]), n, line), rest[1] if weighted else None, line)


def _matrix(section: _Section, n: int, first_mode: int, builder: Builder) -> None:
    """Add the entries of a matrix. In a two-mode network the rows are the first mode, and the columns the second."""
    rows, columns = range(1, (first_mode or n) + 1), range(first_mode + 1, n + 1)
    numbered.check_entries(len(rows) * len(columns), sum(len(row.split()) for _, row in section.rows))
    cells = ((line, cell) for line, row in section.rows for cell in row.split())
    numbered.fill_entries(itertools.product(rows, columns), cells, builder)
