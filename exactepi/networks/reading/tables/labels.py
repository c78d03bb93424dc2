"""Labels in a table that are not what they seem: two spellings of one node, parts of one name, and ids for nobody."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence, Set

from exactepi.networks.limits import watched
from exactepi.networks.options import NONE
from exactepi.networks.reading.builder import Builder
from exactepi.networks.reading.refusals import Refusal, listed
from exactepi.networks.reading.weights import MISSING
from exactepi.values.errors import quote
from exactepi.values.numbers import counted

_NEGATIVE = re.compile(r"[-−]\d+(\.0)?")
_WHOLE_FLOAT = re.compile(r"-?\d+\.0")
_MOST_CODES = 3  # A file has few codes for nobody. With more negative ids than this, they are ids.
_LONGEST_CODE = 2  # Letter case tells codes apart, such as a and A. Longer labels are names.
_CAPITALS = re.compile(r"[A-Z]{2,}")
_REGIONS = frozenset(["EMEA", "APAC", "LATAM", "MENA"])  # Beside these, NA is North America.


def suspects(labels: Set[str]) -> set[str]:
    """The labels that may stand for nobody: marks of a missing value, and a few negative numbers."""
    negative = {label for label in labels if label[:1] in "-−" and _NEGATIVE.fullmatch(label)}
    return set(labels & MISSING) | (negative if len(negative) <= _MOST_CODES else set())


def find_nobody(pairs: Set[tuple[str, str]], labels: Set[str], events: bool, builder: Builder) -> None:
    """Tell the builder which of the labels stand for nobody. `pairs` has every pair with a suspect in it.

    In a list of `events`, such as infections or scans for nearby devices, an end is often unknown. There a negative id
    that is only ever seen is surely a code for that.
    """
    negative = sorted(filter(_NEGATIVE.fullmatch, suspects(labels)))
    others = labels - MISSING - set(negative)
    nobody = {mark for mark in labels & MISSING if not any(_same_style(mark, label) for label in others)}
    if "NA" in nobody and _is_a_code(others, pairs, events):
        nobody.remove("NA")
    linked = any(source in negative and target in negative and source != target for source, target in pairs)
    if negative and len(negative) < len(others) and not linked:
        if not events or any(source in negative for source, _ in pairs):
            raise Refusal(
                f"{listed(negative)} may stand for nobody, or be ids",
                f"give --nobody {','.join(negative)} or --nobody {NONE}",
            )
        nobody.update(negative)
    builder.nobody = frozenset(nobody)


def _is_a_code(labels: Set[str], pairs: Set[tuple[str, str]], events: bool) -> bool:
    """Whether NA is a label among longer codes in capitals, as it is for a region."""
    if not _REGIONS.isdisjoint(labels):
        return True
    # Animals too have such codes. But there it is the partner who is missing, and not the one observed.
    is_a_source = any(source == "NA" and target in labels for source, target in pairs)
    return is_a_source and not events and all(map(_CAPITALS.fullmatch, labels))


def _same_style(mark: str, label: str) -> bool:
    """Whether both are words of one length in the same letter case, as NA and ZA are among countries."""
    alike = (mark.isupper(), mark.islower(), mark.istitle()) == (label.isupper(), label.islower(), label.istitle())
    return alike and len(mark) == len(label) and mark.isalpha() and label.isalpha()


def join_parts(rows: list[list[str]], places: Sequence[int]) -> None:
    """Write a label made of several columns, such as "H3/2" for a household and a member, into the first of them."""
    width = max(places) + 1
    for row in watched(rows):
        row += [""] * (width - len(row))
        parts = [row[k] for k in places]
        if all(not part or part in MISSING for part in parts):
            row[places[0]] = ""
        else:  # The brackets keep a/b and c apart from a and b/c.
            row[places[0]] = "/".join(f"({part})" if "/" in part else part for part in parts)


def merge_spellings(rows: list[list[str]], ends: tuple[int, int], labels: Set[str], builder: Builder) -> bool:
    """Respell labels so that Bob, BOB and bob are one person, and 7 and 7.0 one id, unless a row links them.

    Codes such as a and A, or xK9 and Xk9, stay apart. Returns whether any label was changed.
    """
    if len({label.casefold().removesuffix(".0") for label in labels}) == len(labels):
        return False
    always = builder.options.case == "ignore"
    renamed = _usual_spellings(Counter(row[k] for row in watched(rows) for k in ends if k < len(row)), always)
    if not renamed:
        return False
    pairs = ((row[ends[0]], row[ends[1]]) for row in rows if max(ends) < len(row))
    if not always and any(u != v and renamed.get(u, u) == renamed.get(v, v) for u, v in pairs):
        return False
    for row in watched(rows):
        for k in ends:
            if k < len(row):
                row[k] = renamed.get(row[k], row[k])
    changes = [f"{quote(label)} for {quote(kept)}" for label, kept in renamed.items() if label != kept]
    builder.remarks.append(f"took {changes[0]}, of {counted(len(changes), 'such spelling')} (else use --case keep)")
    return True


def _usual_spellings(counts: Counter[str], always: bool) -> dict[str, str]:
    """For each label that is spelt in several ways, the commonest of them. With `always`, codes are included."""
    # A column of ids with a gap in it becomes floats. Beside 7.1, though, 7.0 is a label of its own.
    floats = all(_WHOLE_FLOAT.fullmatch(label) for label in counts if "." in label)
    spellings = defaultdict(list)
    for label in watched(counts):
        is_a_name = len(label) > _LONGEST_CODE and (label.islower() or label.isupper() or label.istitle())
        if floats and (label.lstrip("-").isdigit() or "." in label):
            spellings[label.removesuffix(".0")].append(label)
        elif always or is_a_name:
            spellings[label.casefold()].append(label)
    usual = {}
    for same in spellings.values():
        if len(same) > 1:
            usual.update(dict.fromkeys(same, max(same, key=lambda label: (not label.endswith(".0"), counts[label]))))
    return usual
