"""Text of any kind, as LaTeX that shows it and runs none of it."""

import re
import unicodedata

RAISED, LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹", "₀₁₂₃₄₅₆₇₈₉"
MATH_SIGNS = {
    **{c: "\\" + unicodedata.name(c).split()[-1].lower() for c in "αβγδζηθικμνξπρστυφχψω"},
    **{c: "\\" + unicodedata.name(c).split()[-1].title() for c in "ΓΔΘΞΠΣΦΨΩ"},
    "ε": r"\varepsilon",
    "λ": r"\lambda",
    "Λ": r"\Lambda",
    "∞": r"\infty",
    "∅": r"\emptyset",
    "…": r"\ldots",
    "≈": r"\approx",
    "≤": r"\le",
    "≥": r"\ge",
    "≠": r"\ne",
    "∈": r"\in",
    "∝": r"\propto",
    "→": r"\to",
    "×": r"\times",
    "·": r"\cdot",
    "−": "-",
    "±": r"\pm",
    "√": r"\surd",
    "′": "'",
    "⌊": r"\lfloor",
    "⌋": r"\rfloor",
    "⌈": r"\lceil",
    "⌉": r"\rceil",
    "{": r"\{",
    "}": r"\}",
    **{c: c for c in "<>|"},
    **{c: f"^{k}" for k, c in enumerate(RAISED)},
    **{c: f"_{k}" for k, c in enumerate(LOWERED)},
}
_LETTERS = {
    "ß": "ss",
    "ø": "o",
    "Ø": "O",
    "æ": "ae",
    "Æ": "AE",
    "ł": "l",
    "Ł": "L",
    "–": "textendash",
    "—": "textemdash",
}
_SYMBOLS = {
    **{c: f"${math}$" for c, math in MATH_SIGNS.items()},
    **{c: f"\\{name}{{}}" for c, name in _LETTERS.items()},
    **{c: "\\" + c for c in "&%#"},
    **{c: rf"\texttt{{\char{ord(c)}}}" for c in '\\~^_$"`'},
    **{c: f"{{{c}}}" for c in "[*"},  # Either would be read as an argument of the \\ before it.
    "’": "'",
    "‘": "`{}",
    "“": "``",
    "”": "''",
    "\N{NO-BREAK SPACE}": "~",
    "\N{NARROW NO-BREAK SPACE}": "~",
    "\n": " ",
    **dict.fromkeys("\N{ZERO WIDTH NON-JOINER}\N{ZERO WIDTH JOINER}\N{SOFT HYPHEN}", "{}"),  # These are not seen.
}
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)
MATH_ACCENTS = {"\u0302": "hat", "\u0303": "tilde", "\u0304": "bar"}


def raised(number: int) -> str:
    """Return a whole number in superscript digits."""
    return "".join(RAISED[int(digit)] for digit in str(number))


def lowered(number: int) -> str:
    """Return a whole number in subscript digits."""
    return "".join(LOWERED[int(digit)] for digit in str(number))


def escape(text: str) -> str:
    """Return LaTeX, in ASCII, that shows the text as it is."""
    letters = re.findall("(?s)[α-ω][\u0302-\u0304]|.", unicodedata.normalize("NFC", text))
    return re.sub("-(?=-)", "-{}", "".join(map(_letter, letters)))  # Two hyphens would make a dash.


def _letter(letter: str) -> str:
    if letter in _SYMBOLS or (letter.isascii() and letter.isprintable()):
        return _SYMBOLS.get(letter, letter)
    if unicodedata.category(letter[0]) == "Zs":  # A space of any width.
        return " "
    base, *marks = list(unicodedata.normalize("NFD", letter))
    if len(marks) == 1 and base.isascii() and base.isalpha() and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    if len(marks) == 1 and base in MATH_SIGNS and marks[0] in MATH_ACCENTS:
        return f"$\\{MATH_ACCENTS[marks[0]]}{{{MATH_SIGNS[base]}}}$"
    return "".join(f"{{[}}U+{ord(c):04X}]" for c in letter)  # pdfLaTeX would stop at a character it has no font for.


# The commands that SymPy and our own printers write. None of them defines, reads or writes anything.
_COMMANDS = frozenset(
    [
        *(name[1:] for name in MATH_SIGNS.values() if name[1:].isalpha()),
        *MATH_ACCENTS.values(),
        *("frac", "binom", "sqrt", "sum", "prod", "substack", "min", "max", "log", "ln", "exp", "bmod", "epsilon"),
        *("left", "right", "middle", "text", "mathrm", "operatorname", "displaystyle", "quad", "dots", "cdots"),
        *(
            "leq",
            "geq",
            "neq",
            "wedge",
            "vee",
            "neg",
            "mid",
            "lvert",
            "rvert",
            "limits",
            "atop",
            "allowbreak",
            "mbox",
            "mathinner",
        ),
    ]
)
_MATH_TOKEN = re.compile(r"(?s)\\(?:begin|end)\{cases\}|\\[A-Za-z]+|\\.|\^\^|.")
_HARMLESS = re.compile(r"[A-Za-z0-9 +\-*/=<>()\[\]|.,;:!'^_]|\\[ ,;:!{}|]")
_CLOSERS = {"{": "}", r"\left": r"\right", r"\begin{cases}": r"\end{cases}"}


def safe_math(latex: str, text: str) -> str:
    """Return `latex` if it is only mathematics, and otherwise mathematics that shows `text` as it is.

    A formula's LaTeX may come from a saved file that someone has edited.
    """
    return latex if _is_only_math(latex) else rf"\mbox{{{escape(text)}}}"


def _is_only_math(latex: str) -> bool:
    awaited: list[str] = []
    for token in _MATH_TOKEN.findall(latex):
        if token in _CLOSERS:
            awaited.append(_CLOSERS[token])
        elif token in _CLOSERS.values():
            if not awaited or awaited.pop() != token:
                return False
        elif token in ("&", "\\\\"):  # Outside any group, these would end a cell or a row of our own table.
            if not awaited:
                return False
        elif not _HARMLESS.fullmatch(token) and token[1:] not in _COMMANDS:
            return False
    return not awaited
