"""Our own sentences and headers in LaTeX, with the mathematics in them found and typeset.

The same words serve every format, so they are written as plain text, such as "if n = 2 and τ < 1/(n−1)". Only letters,
digits and signs that are listed here reach TeX as mathematics. Everything else is escaped.
"""

import re

from exactepi.output.latex_text import LOWERED, MATH_ACCENTS, MATH_SIGNS, RAISED, escape
from exactepi.output.words import SYMBOLS

_FUNCTIONS = {"min": r"\min", "max": r"\max", "log": r"\log", "exp": r"\exp"}
# What opens and closes the argument of a function that is not written by its name.
_BRACKETS = {
    "sqrt(": (r"\sqrt{", "}"),
    "floor(": (r"\lfloor ", r"\rfloor "),
    "ceil(": (r"\lceil ", r"\rceil "),
    "abs(": ("|", "|"),
    "^(": ("^{", "}"),
    "(": ("(", ")"),
}
_SIGNS = {
    **{sign: sign for sign in "+-/=,[]!"},
    **{sign: math + " " for sign, math in MATH_SIGNS.items()},
    "*": r"\cdot ",
    "<=": r"\le ",
    ">=": r"\ge ",
    "!=": r"\ne ",
    "..": r"\mathinner{..}",
    "…": r"\cdots ",
    "R*": "R_*",
    " ": " ",
}
_DIGITS = str.maketrans(RAISED + LOWERED, "0123456789" * 2)

_NUMBER = r"[0-9]++(?:\.[0-9]++)?+(?:e-?[0-9]{1,9}+)?+"
_GREEK = "[α-ω][\u0302-\u0304]?+"
_NAME = "[A-Za-z][A-Za-z0-9_]*+"
_EVENT = r"P\((?=[^()]* [a-z]{4})(?![^()]*[_.])[^()]++\)"  # In words, such as P(4 infected).
_TOKEN = re.compile(
    "|".join([_EVENT, *map(re.escape, [*_BRACKETS, "R*", "..", "<=", ">=", "!="]), _NUMBER, _GREEK, _NAME])
    + f"|[{RAISED}]+|[{LOWERED}]+|(?s:.)"
)

# A run of mathematics is terms with signs between them. A term is a value, with any brackets that open or close there.
_KNOWN_NAME = rf"(?:{'|'.join(SYMBOLS)}|[aijkmn])(?![A-Za-z0-9_])"
_PROBABILITY = rf"{_EVENT}|P\([0-9ijmn./ +−-]++\)"
_VALUE = rf"(?>{_PROBABILITY}|R[*₀]|c[₀₁₂]|{_NUMBER}|{_GREEK}|{_KNOWN_NAME}|∞)"
_TERM = rf"(?:[(⌊⌈−]|(?:min|max|sqrt|floor|ceil)\()*+{_VALUE}[)⌋⌉{RAISED}{LOWERED}]*+"
_SIGN = r"(?: = … = | ?(?:<=|>=|[=<>≤≥≠≈+−·×/^*-]) ?)"
_RUN = re.compile(rf"(?<![\w/.-]){_TERM}(?:{_SIGN}?{_TERM})*(?![\w%]|-\w)")
_ONLY_NUMBERS = re.compile(r"[0-9./()e -]+")
_ONE_WORD = re.compile(r"\(*(a|[a-z]{2,})\)*")


def prose(text: str) -> str:
    """Return text as LaTeX, with each stretch of mathematics in it between dollar signs."""
    parts, done = [], 0
    for match in _RUN.finditer(text):
        run = match[0]
        # Within a sentence, a lone "a" is the article, and a lone "beta" may be somebody's name.
        is_word = _ONE_WORD.fullmatch(run) and run != text and not text.endswith("initial action ", 0, match.start())
        if not is_word and not _ONLY_NUMBERS.fullmatch(run) and (math := typeset(run)):
            parts += [escape(text[done : match.start()]), f"${math}$"]
            done = match.end()
    return "".join([*parts, escape(text[done:])])


def typeset(formula: str) -> str | None:
    """Return a formula such as "P(2..n)" or "mean/n" as LaTeX mathematics, or None if it holds anything unfamiliar."""
    tokens, parts, closers = _TOKEN.findall(formula.replace("**", "^")), [], []
    for before, token, after in zip(["", *tokens], tokens, [*tokens[1:], ""], strict=False):
        if token in _BRACKETS:
            opener, closer = _BRACKETS[token]
            parts.append(opener)
            closers.append(closer)
        elif token == ")":
            parts.append(closers.pop() if closers else ")")  # In prose, its partner may stand among the words.
        elif token == "^":
            parts.append("^")
        elif before == "^":
            is_whole_exponent = token.isalnum() and after != "("
            if not is_whole_exponent or not (exponent := _symbol(token)):
                return None
            parts.append(f"{{{exponent}}}")
        elif (symbol := _symbol(token)) is not None:
            parts.append(symbol)
        else:
            return None
    math = " ".join("".join(parts).split())
    is_unfinished = tokens[-1:] == ["^"] or any(closer != ")" for closer in closers)
    return None if is_unfinished or _stacks_scripts(math.replace(" ", "")) else math


def _stacks_scripts(math: str) -> bool:
    """Whether one thing has two superscripts or two subscripts, at which TeX would stop."""
    groups = 1
    while groups:
        if re.search(r"\^\^|\^[^{](_[^{])?\^|_[^{](\^[^{])?_", math):
            return True
        math, groups = re.subn(r"\{[^{}]*\}", "x", math, count=1)
    return False


def _symbol(token: str) -> str | None:
    if token[0] in RAISED:
        return f"^{{{token.translate(_DIGITS)}}}"
    if token[0] in LOWERED:
        return f"_{{{token.translate(_DIGITS)}}}"
    if token.startswith("P("):
        return rf"P(\mbox{{{prose(token[2:-1])}}})"
    if token in _SIGNS:
        return _SIGNS[token]
    if re.fullmatch(_NUMBER, token):
        return decimal(token)
    if token[0] in MATH_SIGNS and token[1:] in MATH_ACCENTS:
        return rf"\{MATH_ACCENTS[token[1]]}{{{MATH_SIGNS[token[0]]}}}"
    if not re.fullmatch(_NAME, token):
        return None
    if len(token) == 1:
        return token
    if token in SYMBOLS:
        return typeset(SYMBOLS[token])
    if token in _FUNCTIONS:
        return _FUNCTIONS[token] + " "
    return rf"\mbox{{{token.replace('_', ' ')}}}"


def decimal(text: str) -> str:
    """Return a decimal such as "1.5e-7" as LaTeX mathematics."""
    mantissa, _, power = text.partition("e")
    return rf"{mantissa}\times10^{{{int(power)}}}" if power else mantissa
