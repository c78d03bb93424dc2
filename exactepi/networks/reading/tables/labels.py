"""Labels in a table that are not what they seem: two spellings of one node, and ids that stand for nobody."""

import re
from collections import Counter, defaultdict
from collections.abc import Set

from exactepi.networks.limits import watched
from exactepi.networks.options import NONE
from exactepi.networks.reading.builder import Builder, listed
from exactepi.networks.reading.refusals import Refusal
from exactepi.networks.reading.weights import MISSING
from exactepi.values.errors import quote
from exactepi.values.numbers import counted

_NEGATIVE = re.compile(r"[-−]\d+(\.0)?")
_WHOLE_FLOAT = re.compile(r"-?\d+\.0")
_MOST_CODES = 3  # A file has few codes for nobody. With more negative ids than this, they are ids.


def find_nobody(pairs: Set[tuple[str, str]], labels: Set[str], events: bool, builder: Builder) -> None:
    """Tell the builder which of the labels stand for nobody. `pairs` has every pair with a suspect in it.

    In a list of `events`, such as scans for nearby devices, a negative id that is only ever seen is surely a code.
    """
    negative = sorted(filter(_NEGATIVE.fullmatch, suspects(labels)))
    others = labels - MISSING - set(negative)
    nobody = {mark for mark in labels & MISSING if not any(_same_style(mark, label) for label in others)}
    linked = any(source in negative and target in negative and source != target for source, target in pairs)
    if negative and len(negative) < len(others) and not linked:
        if not events or any(source in negative for source, _ in pairs):
            raise Refusal(
                f"{listed(negative)} may stand for nobody, or be ids",
                f"give --nobody {','.join(negative)} or --nobody {NONE}",
            )
        nobody.update(negative)
    builder.nobody = frozenset(nobody)


def suspects(labels: Set[str]) -> set[str]:
    negative = {label for label in labels if label[:1] in "-−" and _NEGATIVE.fullmatch(label)}
    return set(labels & MISSING) | (negative if len(negative) <= _MOST_CODES else set())


def _same_style(mark: str, label: str) -> bool:
    """As NA is among the codes of countries."""
    alike = (mark.isupper(), mark.islower(), mark.istitle()) == (label.isupper(), label.islower(), label.istitle())
    return alike and len(mark) == len(label) and mark.isalpha() and label.isalpha()


def merge_spellings(rows: list[list[str]], ends: tuple[int, int], labels: Set[str], builder: Builder) -> None:
    """Bob, BOB and bob are one person, and 7 and 7.0 one id, unless a row links them.

    Codes such as a and A, or xK9 and Xk9, are not.
    """
    if len({label.casefold().removesuffix(".0") for label in labels}) == len(labels):
        return
    counts = Counter(row[k] for row in watched(rows) for k in ends if k < len(row))
    always, (s, t) = builder.options.case == "ignore", ends
    # A column of ids with a gap in it becomes floats. Beside 7.1, though, 7.0 is a label of its own.
    floats = all(_WHOLE_FLOAT.fullmatch(label) for label in counts if "." in label)
    spellings = defaultdict(list)
    for label in watched(counts):
        if floats and (label.lstrip("-").isdigit() or "." in label):
            spellings[label.removesuffix(".0")].append(label)
        elif always or (len(label) > 2 and (label.islower() or label.isupper() or label.istitle())):
            spellings[label.casefold()].append(label)
    renamed = {
        label: max(same, key=lambda spelling: (not spelling.endswith(".0"), counts[spelling]))
        for same in spellings.values()
        if len(same) > 1
        for label in same
    }
    if not renamed:
        return
    pairs = ((row[s], row[t]) for row in rows if max(ends) < len(row))
    if not always and any(u != v and renamed.get(u, u) == renamed.get(v, v) for u, v in pairs):
        return
    for row in watched(rows):
        for k in ends:
            if k < len(row):
                row[k] = renamed.get(row[k], row[k])
    changes = [(label, kept) for label, kept in renamed.items() if label != kept]
    first = "{} for {}".format(*map(quote, changes[0]))
    builder.remarks.append(f"took {first}, of {counted(len(changes), 'such spelling')} (else use --case keep)")
