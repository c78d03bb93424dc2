"""Text that `print` can write, whatever the console's encoding."""

import sys
import unicodedata
from typing import TypeVar

_SPELT = {"≈": "~", "≤": "<=", "≥": ">=", "≠": "!=", "∞": "inf", "−": "-", "–": "-", "’": "'", "×": "x", "∅": "{}"}
_SPELT |= {"→": "->", "∈": "in", "⌊": "floor(", "⌋": ")", "⌈": "ceil(", "⌉": ")", "·": "*", "√": "sqrt", "λ": "lambda"}
_SPELT |= {"\u0302": "_hat", "\u0303": "_tilde", "\u0304": "_bar"}
_SPELT |= {"Σ": "sum"}
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"

Class = TypeVar("Class", bound=type)


def for_console(text: str) -> str:
    """Spell out what standard output cannot encode, such as τ and ≈ under Windows-1252."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    if _encodes(text, encoding):
        return text
    pairs = zip(" " + text, text, strict=False)
    return "".join(c if c not in _RAISED and _encodes(c, encoding) else _spelt(c, before) for before, c in pairs)


def prints_anywhere(cls: Class) -> Class:
    """Make a dataclass's repr safe for any console, though it holds Greek letters. It goes above `@dataclass`."""
    plain = vars(cls)["__repr__"]
    cls.__repr__ = lambda self: for_console(plain(self))  # type: ignore[method-assign, assignment, misc]
    return cls


def _encodes(text: str, encoding: str) -> bool:
    try:
        text.encode(encoding)
    except UnicodeError:
        return False
    return True


def _spelt(character: str, before: str) -> str:
    if character in _SPELT:
        return _SPELT[character]
    if character in _RAISED:
        return f"{'' if before in _RAISED else '^'}{_RAISED.index(character)}"
    if "α" <= character <= "ω":
        return unicodedata.name(character).split()[-1].lower()
    return unicodedata.normalize("NFKC", character).encode("ascii", "backslashreplace").decode()
