"""Text to words. The paper's letters and signs, and SymPy's names, become the plain words of the grammar."""

import re
import unicodedata
from typing import NamedTuple

_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_TOKEN = re.compile(
    rf"""
      (?P<number> (?: [0-9]+ (?:\.(?!\.)[0-9]*)? | \.[0-9]+ ) (?:[eE][+-]?[0-9]+)? )   # 2..5 is a range
    | (?P<superscript> ⁻?[{_SUPERSCRIPTS}]+ )
    | (?P<name> (?: [A-Za-z_][A-Za-z0-9_]* | [^\W\d] ) [\u0300-\u036f]* [₀-₉]* )       # aτ is two names
    | \.\. | \*\* | [<>=!]= | \S
    """,
    re.VERBOSE,
)

_SIGNS = {"**": "^", "==": "=", "≤": "<=", "≥": ">=", "≠": "!=", "−": "-", "×": "*", "·": "*", "⋅": "*"}
_FUNCTIONS = {"ceiling": "ceil", "Min": "min", "Max": "max", "C": "binomial", "Σ": "sum", "∑": "sum"}
_OTHER_NAMES = {"eta_c": "eta_corrected", "c_0": "c0", "c_1": "c1", "c_2": "c2", "R0": "r0"}
_SPELLINGS = _SIGNS | _FUNCTIONS | _OTHER_NAMES
_LETTERS = {"α": "alpha", "β": "beta", "δ": "delta", "ζ": "zeta", "η": "eta", "κ": "kappa", "τ": "tau"}
_ACCENTS = {
    "\N{COMBINING CIRCUMFLEX ACCENT}": "_hat",
    "\N{COMBINING TILDE}": "_tilde",
    "\N{COMBINING MACRON}": "_bar",
    "\N{COMBINING OVERLINE}": "_bar",
}
_RUN_TOGETHER = re.compile(r"(alpha|beta|eta)_?(hat|tilde|bar)?(1)?")  # As SymPy, or a console without Greek, has it.


class Token(NamedTuple):
    """One word, and where it stands in the text. `kind` is "number", "superscript" or "name", and None for a sign."""

    word: str  # Empty at the end of the text.
    kind: str | None
    start: int
    end: int


def tokens(text: str) -> list[Token]:
    """Return the words of a text, and after them an empty one that marks its end."""
    found = [
        Token(_plain(match[0], match.lastgroup), match.lastgroup, *match.span()) for match in _TOKEN.finditer(text)
    ]
    return [*found, Token("", None, len(text), len(text))]


def _plain(word: str, kind: str | None) -> str:
    if kind is not None:
        # This parts a letter from its accent, and turns raised and lowered digits into ordinary ones.
        word = unicodedata.normalize("NFKD", word).replace("−", "-")
    if word[0] in _LETTERS:
        marks = (_ACCENTS.get(mark, f"_{mark}") for mark in word[1:])
        return _LETTERS[word[0]] + "".join(marks)
    if letter := _RUN_TOGETHER.fullmatch(word):
        return "_".join(part for part in letter.groups() if part)
    return _SPELLINGS.get(word, word)
