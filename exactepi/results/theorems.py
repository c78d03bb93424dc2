"""Regimes set out as theorems, in each format that shows them."""

import html
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from rich.cells import cell_len

from exactepi.output import cells, latex
from exactepi.output.plain_text import markdown_text
from exactepi.results.notation import greek
from exactepi.results.regimes import Case, Regime, Row
from exactepi.values.formulas import Formula


@dataclass(frozen=True)
class Math:
    text: str
    latex: str

    def __add__(self, other: "Math") -> "Math":
        return Math(self.text + other.text, self.latex + other.latex)


Parts = list[str | Math]


@dataclass(frozen=True)
class Paragraph:
    parts: Parts
    title: str = ""
    depth: int | None = None  # In a tree.


@dataclass(frozen=True)
class Cases:
    subject: Math
    lines: Sequence[tuple[Math, Math]]


Block = Paragraph | Cases | Math  # A `Math` by itself is displayed.

_EQUALS, _AT_MOST, _M = Math(" = ", " = "), Math(" ≤ ", r" \le "), Math("m", "m")
_SUBJECTS: dict[str, tuple[Math, Parts]] = {
    "size": (Math("P(m infected)", r"P(m \text{ infected})"), []),
    "set": (
        Math("P(J)", "P(J)"),
        [" ", Math("J", "J"), " is any one set of ", _M, " agents that holds agent 1, and is the infected set."],
    ),
    "actions": (
        Math("P(x)", "P(x)"),
        [" ", Math("x", "x"), " is any one profile in which agent 1 and ", Math("m − 1", "m - 1"), " others play 1."],
    ),
}


def blocks(regimes: Mapping[int, Regime], of: str, own_start: bool, limit_action: Formula | None) -> Iterator[Block]:
    subject, meaning = _SUBJECTS[of]
    start: Parts = [", and starts at ", Math("a₁", "a_1")] if own_start else []
    agents: Parts = [Math("n", "n"), " agents on the complete graph have the immunity ", Math("τ", r"\tau")]
    action: Parts = [" and start at the action ", Math("a", "a"), ". Agent 1 is infected", *start]
    yield Paragraph([*agents, *action, ". Each law is of the limit.", *meaning])
    if limit_action:
        yield Paragraph(["The rest play"])
        yield Math("γ", r"\gamma") + _EQUALS + _math(limit_action)
    for number, regime in regimes.items():
        supposing = _supposing(regime.hypotheses)
        yield Paragraph([*supposing, *([" Let"] if regime.thresholds else [])], f"Regime {number}.")
        yield from (_definition(regime, name) for name in regime.thresholds)
        for case in regime.law:
            yield from _case(case, subject)
        if regime.reasoning:
            yield Paragraph([], "Reasoning.")
        for step in regime.reasoning:
            first, *rest = step.text.split("{}")
            parts: Parts = [first]
            for formula, words in zip(step.formulas, rest, strict=False):
                parts += [_math(formula), words]
            yield Paragraph(parts, depth=step.depth)


def _supposing(hypotheses: Sequence[Formula]) -> Parts:
    if not hypotheses:
        return ["There is no further hypothesis."]
    parts: Parts = ["Suppose that ", _math(hypotheses[0])]
    for number, each in enumerate(hypotheses[1:], 2):
        parts += [" and " if number == len(hypotheses) else ", ", _math(each)]
    return [*parts, "."]


def _math(formula: Formula) -> Math:
    return Math(cells.visible(greek(formula.text)), formula.latex)


def _definition(regime: Regime, name: str) -> Math:
    letter, _, accent = name.partition("_")
    result = Math(greek(name), rf"\{accent}{{\{letter}}}" if accent else f"\\{letter}")
    for formula in (regime.series or {}).get(name), regime.thresholds[name]:
        if formula:
            result += _EQUALS + _math(formula)
    if regime.values:
        result += _EQUALS + _number(regime.values[name])
    return result


def _number(value: Fraction) -> Math:
    return Math(
        str(value), str(value) if value.denominator == 1 else rf"\frac{{{value.numerator}}}{{{value.denominator}}}"
    )


def _case(case: Case, subject: Math) -> Iterator[Block]:
    opening: Parts = ["Then"] if case.when.text == "True" else ["If ", _math(case.when), ", then"]
    if case.rows:
        yield Paragraph(opening)
        yield Cases(subject, [(_math(row.probability), _sizes(row)) for row in case.rows])
    else:
        yield Paragraph([*opening, " the law is left open."])


def _sizes(row: Row) -> Math:
    if row.first == row.last:
        return _M + _EQUALS + _math(row.first)
    return _math(row.first) + _AT_MOST + _M + _AT_MOST + _math(row.last)


def _sentence(paragraph: Paragraph, escape: Callable[[str], str], typeset: Callable[[Math], str]) -> str:
    return "".join(escape(cells.visible(p)) if isinstance(p, str) else typeset(p) for p in paragraph.parts)


def _displayed(block: Cases | Math) -> str:
    if isinstance(block, Math):
        return block.latex
    lines = [rf"\displaystyle {value.latex} & \text{{if }} {when.latex}, \\[2.5ex]" for value, when in block.lines]
    return "\n".join([block.subject.latex + r" = \begin{cases}", *lines, r"0 & \text{otherwise.}", r"\end{cases}"])


def as_text(document: Iterator[Block], spell: Callable[[str], str] = str) -> str:
    lines = []
    for block in document:
        if isinstance(block, Math):
            lines.append(f"    {block.text}")
        elif isinstance(block, Cases):
            rows = [*((spell(value.text), f"if {when.text}") for value, when in block.lines), ("0", "otherwise")]
            width = max(cell_len(value) for value, _ in rows)
            lines[-1] += f" {block.subject.text} is"
            lines += [f"    {value}{' ' * (width - cell_len(value))}   {when}" for value, when in rows]
        else:
            lead = "" if block.depth is None else "    " * (block.depth + 1)
            title = f"\n{block.title} " if block.title else ""
            lines.append((lead + title + _sentence(block, str, lambda math: math.text)).rstrip())
    return spell("\n".join(lines))


def as_markdown(document: Iterator[Block]) -> str:
    parts = []
    for block in document:
        if isinstance(block, Paragraph):
            title = f"**{block.title}** " if block.title else ""
            lead = "" if block.depth is None else "  " * block.depth + "- "
            parts.append((lead + title + _sentence(block, markdown_text, lambda math: f"${math.latex}$")).rstrip())
        else:
            parts.append(f"$$\n{_displayed(block)}\n$$")
    return "\n\n".join(parts)


def as_latex(document: Iterator[Block]) -> str:
    parts = []
    for block in document:
        if isinstance(block, Paragraph):
            title = rf"\textbf{{{block.title}}} " if block.title else ""
            lead = (
                ""
                if block.depth is None
                else rf"\hangindent={2 * block.depth + 3}em\hspace*{{{2 * block.depth + 1}em}}"
            )
            gap = r"\bigskip" if block.title else ""
            parts.append(
                rf"\par{gap}\noindent{lead} " + title + _sentence(block, latex.escape, lambda m: f"${m.latex}$")
            )
        else:
            parts.append(f"\\[\n{_displayed(block)}\n\\]")
    return "\n".join(parts) + "\n\\par\\bigskip\n"


def as_html(document: Iterator[Block]) -> str:
    """With the mathematics between dollar signs, for a notebook's MathJax."""
    parts = []
    for block in document:
        if isinstance(block, Paragraph):
            title = f"<b>{block.title}</b> " if block.title else ""
            style = "" if block.depth is None else f' style="margin:0 0 0 {2 * block.depth + 1}em"'
            parts.append(f"<p{style}>{title}{_sentence(block, html.escape, lambda m: f'${html.escape(m.latex)}$')}</p>")
        else:
            parts.append(f"<p>$${html.escape(_displayed(block))}$$</p>")
    return "\n".join(parts)
