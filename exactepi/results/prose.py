"""Paragraphs, displayed formulas and laws by cases, in each format that people read."""

import html
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from rich.cells import cell_len

from exactepi.output import cells
from exactepi.output.latex_prose import prose
from exactepi.output.plain_text import markdown_text
from exactepi.results.notation import Math

Parts = list[str | Math]
LONG_DISPLAY = 240  # characters of LaTeX. A longer formula may be wider than the page.


@dataclass(frozen=True)
class Paragraph:
    """Words and formulas, after a bold title if it has one. `depth` makes it a line of a tree."""

    parts: Parts
    title: str = ""
    depth: int | None = None


@dataclass(frozen=True)
class ByCases:
    """`subject` is each line's value under its condition, and if it `is_law`, otherwise 0. It follows a paragraph."""

    subject: Math
    lines: Sequence[tuple[Math, Math]]
    is_law: bool = True


Block = Paragraph | ByCases | Math  # A `Math` by itself is displayed.


def typeset(blocks: Iterable[Block], format: str) -> str:
    """The blocks in "text", "markdown", "latex" or "html"."""
    return {"text": _as_text, "markdown": _as_markdown, "latex": _as_latex, "html": _as_html}[format](blocks)


def _sentence(paragraph: Paragraph, escape: Callable[[str], str], math: Callable[[Math], str]) -> str:
    return "".join(escape(cells.visible(p)) if isinstance(p, str) else math(p) for p in paragraph.parts)


def _displayed(block: ByCases | Math) -> str:
    if isinstance(block, Math):
        return block.latex
    lines = [rf"\displaystyle {value.latex} & \text{{if }} {when.latex}" for value, when in block.lines]
    if block.is_law:
        lines.append(r"0 & \text{otherwise}")
    return "\n".join([block.subject.latex + r" = \begin{cases}", ", \\\\[2.5ex]\n".join(lines) + ".", r"\end{cases}"])


def _as_text(blocks: Iterable[Block]) -> str:
    lines = []
    for block in blocks:
        if isinstance(block, Math):
            lines.append(f"    {block.text}")
        elif isinstance(block, ByCases):
            rows = [(value.text, f"if {when.text}") for value, when in block.lines]
            rows += [("0", "otherwise")] if block.is_law else []
            width = max(cell_len(value) for value, _ in rows)
            lines[-1] += f" {block.subject.text} is"
            lines += [f"    {value}{' ' * (width - cell_len(value))}   {when}" for value, when in rows]
        else:
            lead = "" if block.depth is None else "    " * (block.depth + 1)
            title = f"\n{block.title} " if block.title else ""
            lines.append((lead + title + _sentence(block, str, lambda m: m.text)).rstrip())
    return "\n".join(lines)


def _as_markdown(blocks: Iterable[Block]) -> str:
    parts = []
    for block in blocks:
        if isinstance(block, Paragraph):
            title = f"**{block.title}** " if block.title else ""
            lead = "" if block.depth is None else "  " * block.depth + "- "
            parts.append((lead + title + _sentence(block, markdown_text, lambda m: f"${m.latex}$")).rstrip())
        else:
            parts.append(f"$$\n{_displayed(block)}\n$$")
    return "\n\n".join(parts)


def _as_latex(blocks: Iterable[Block]) -> str:
    parts = []
    for block in blocks:
        if isinstance(block, Paragraph):
            title = rf"\textbf{{{block.title}}} " if block.title else ""
            lead = ""
            if block.depth is not None:
                lead = rf"\hangindent={_indent(block.depth) + 2}em\hspace*{{{_indent(block.depth)}em}}"
            gap = r"\bigskip" if block.title else ""
            parts.append(rf"\par{gap}\noindent{lead} " + title + _sentence(block, prose, lambda m: f"${m.latex}$"))
        elif isinstance(block, Math) and len(block.latex) > LONG_DISPLAY:
            # TeX never breaks a display, but it breaks a line of text between terms.
            parts.append(rf"\begin{{center}}\lineskip=1ex $\displaystyle {block.latex}$\end{{center}}")
        else:
            parts.append(f"\\[\n{_displayed(block)}\n\\]")
    return "\n".join(parts) + "\n\\par\\bigskip"


def _as_html(blocks: Iterable[Block]) -> str:
    """HTML with the mathematics between dollar signs, for a notebook's MathJax."""
    parts = []
    for block in blocks:
        if isinstance(block, Paragraph):
            title = f"<b>{block.title}</b> " if block.title else ""
            style = "" if block.depth is None else f' style="margin:0 0 0 {_indent(block.depth)}em"'
            parts.append(f"<p{style}>{title}{_sentence(block, html.escape, lambda m: f'${html.escape(m.latex)}$')}</p>")
        else:
            parts.append(f"<p>$${html.escape(_displayed(block))}$$</p>")
    return "\n".join(parts)


def _indent(depth: int) -> int:
    """How far a line of a tree stands in, in ems."""
    return 2 * depth + 1
