"""The sentences with which a derivation opens: which statement is wrong, where, and what the right value is."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from exactepi.output.cells import Cell, Plain
from exactepi.results.notation import greek, shown
from exactepi.results.regime_values import Place, masses
from exactepi.results.report import Check, names_with, right_value
from exactepi.results.statement_titles import stating, titles
from exactepi.theory.karmakar import claims as paper
from exactepi.theory.karmakar import thresholds
from exactepi.values.formulas import Formula


def for_every_n(
    checks: Sequence[Check], wrong_when: Mapping[str, Formula], points: Mapping[str, Mapping[str, Fraction]]
) -> list[Cell]:
    """Sentences on what is wrong, with one true value, and then on what is proved and what is undecided."""
    parts: list[Cell] = []
    if wrong := names_with(checks, "fails", "erratum"):
        parts.append(stating(wrong, "is wrong", "are wrong"))
        is_corrected = wrong == names_with(checks, "erratum")
        if is_corrected:
            parts.append(" as printed")
        condition, *others = {wrong_when.get(name) for name in wrong}
        if condition and not others and condition.text != "True":
            when = shown(condition)
            parts += [" when ", Formula(when.text, when.latex, None)]
        if is_corrected:
            parts.append(", and proved once corrected")
        # The example with the most agents is the least like a slip at an edge.
        name = max(wrong, key=lambda name: points.get(name, {}).get("n", 0))
        check = next(check for check in checks if check.claim == name)
        parts += [*_example(check, points.get(name), named=len(wrong) > 1), ". "]
    if proved := names_with(checks, "holds"):
        parts.append(f"{stating(proved, 'is', 'are')} proved. ")
    if undecided := names_with(checks, "undecided"):
        parts.append(f"{stating(undecided, 'is', 'are')} undecided. ")
    return parts


def at_a_point(checks: Sequence[Check], place: Place, of: str, point: Mapping[str, Fraction]) -> list[Cell]:
    """Which of the paper's theorems are wrong at this very point, with the value that one of them should give."""
    _, values = thresholds.evaluate(int(point["n"]), point["a"], point["tau"])
    errata = names_with(checks, "erratum")
    wrong = [claim for claim in paper.CLAIMS if claim.name in errata and claim.is_wrong_at(values)]
    if not wrong:
        right = names_with(checks, "holds", "erratum")
        elsewhere = ", though not at all others" if errata else ""
        return [f"{stating(right, 'is', 'are')} right at this point{elsewhere}. "] if right else []
    parts: list[Cell] = [stating([claim.name for claim in wrong], "is", "are"), " wrong at this point"]
    subject = paper.Subject.ACTIONS if of == "actions" else paper.Subject.SET
    counted = "play 1" if of == "actions" else "infected"
    for claim in (claim for claim in wrong if claim.subject is subject):
        for sizes, derived in masses(place, of):
            size = sizes[0]
            printed = paper.values(claim.printed, subject, values, only=[size]).get(size, Fraction(0))
            if printed != derived:
                return [*parts, f": P({size} {counted}) is ", Plain(derived), ", not ", Plain(printed), ". "]
    return [*parts, ". "]


def spelt(point: Mapping[str, Fraction]) -> str:
    """A point in words: "n = 3, a = 2/3, τ = 1/2"."""
    return ", ".join(f"{greek(name)} = {value}" for name, value in point.items())


def _example(check: Check, point: Mapping[str, Fraction] | None, named: bool) -> list[Cell]:
    """A clause on the counterexample to one statement, which is `named` if others are wrong too."""
    if not point:
        return []
    opening = f": {titles([check.claim]) if named else 'it'} fails at {spelt(point)}"
    value = next((value for value in check.values if value.agrees is False), None)
    return [opening, ", where ", *right_value(value)] if value else [opening]
