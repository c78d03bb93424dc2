"""Statements by the names that a reader knows them by, for use in a sentence."""

import re
from collections.abc import Sequence

_PAPERS = re.compile(r"(?:karmakar|eksin)/([a-z]+)-?([\d.]+[a-d]?)(?:-(.+))?")
MOST_NAMED = 6  # A longer list of statements is counted, and left to the table.


def titles(names: Sequence[str]) -> str:
    """The statements as a reader calls them, such as "Theorems 7 and 8". Those of no paper go by their names."""
    kinds: dict[str, list[str]] = {}
    for name in names:
        kind, label = _kind_and_label(name)
        kinds.setdefault(kind, []).append(label)
    return _joined([f"{kind}{'s' if len(labels) > 1 else ''} {_joined(labels)}" for kind, labels in kinds.items()])


def stating(names: Sequence[str], singular: str, plural: str) -> str:
    """The start of a sentence whose subject is these statements, with the form of the predicate that they take."""
    subject = titles(names) if len(names) <= MOST_NAMED else f"{len(names)} statements"
    return f"{subject[0].upper()}{subject[1:]} {singular if len(names) == 1 else plural}"


def _kind_and_label(name: str) -> tuple[str, str]:
    if not (parts := _PAPERS.fullmatch(name)):
        return "the claim", f"“{name}”"
    kind, number, part = parts.groups()
    if kind == "s":  # An equation of the supplement, or a range of them.
        kind, number = "equation", f"S{number}"
        if part and part[1:].isdigit():
            return "Equation", f"{number}–{part.upper()}"
    return kind.capitalize(), f"{number} ({part})" if part else number


def _joined(words: Sequence[str]) -> str:
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last
