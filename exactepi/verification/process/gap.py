"""The reduction of the gap, against an enumeration that does not use it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from enumeration.budget import Budget, Cause, OutOfBudget
from enumeration.process.states.lumping import Census
from exactepi.output.cells import text
from exactepi.process.gap import by_reduction, combined, reduction_at
from exactepi.process.inputs import Setup
from exactepi.process.limits import by_enumeration
from exactepi.process.outcomes import Outcomes, law_of
from exactepi.results.ranges import Range
from exactepi.results.report import Check, Comparison
from exactepi.theory.gap import ABOUT, NAME
from exactepi.values.laws import Law
from exactepi.values.quantities import span
from exactepi.verification.verdicts import equality, judge

# In the corner, enumeration is the only way to a narrow law, and up to this n it gets all the time there is.
CORNER_AGENTS = 10
# Elsewhere it is only the judge, and gets STEPS / n steps, since a step costs more as n grows.
STEPS, FEWEST_STEPS = 60_000, 2_000


@dataclass(frozen=True)
class Examined:
    """The limit for `verify` to report and to judge claims by, with the verdict on the reduction if it has one."""

    outcomes: Outcomes[Census]
    checks: tuple[Check, ...] = ()
    notes: tuple[str, ...] = ()


class _Rationed(Budget):
    """A budget that ends after so many polls, or with the one that it draws on. Unlike seconds, polls repeat."""

    rationed = True

    def __init__(self, whole: Budget, polls: int) -> None:
        super().__init__(memory=whole.memory)
        self._whole, self._polls = whole, polls

    def check(self, elsewhere: int = 0) -> None:
        self._whole.check(elsewhere)
        self._polls -= 1
        if self._polls < 0:
            raise OutOfBudget("the steps allowed are spent", Cause.EFFORT)


def rationed(budget: Budget, n: int) -> Budget:
    """Return the share of a budget that enumeration gets where it only confirms, and could go on for ever."""
    return _Rationed(budget, max(FEWEST_STEPS, STEPS // n))


def examine(setup: Setup, tolerance: Fraction, budget: Budget, brief: bool = True) -> Examined:
    """Return the limit, from enumeration and in the gap from the reduction too, which is then judged.

    If `brief`, the reduction's bounds are not narrowed for long.
    """
    theorem = reduction_at(setup)
    if not theorem:
        return Examined(by_enumeration(setup, tolerance, budget))
    reduced = by_reduction(setup, theorem, tolerance, budget, brief)
    unrationed = theorem.silent and (setup.n <= CORNER_AGENTS or not brief)
    enumerated = by_enumeration(setup, tolerance, budget if unrationed else rationed(budget, setup.n)).explored
    if enumerated.stopped and enumerated.stopped.cause is Cause.EFFORT:
        enumerated = replace(enumerated, stopped=reduced.explored.stopped)
    budget.overtime()
    alone = replace(reduced, explored=enumerated, candidates=())
    stated, found = (law_of("size", setup, outcomes, False, budget) for outcomes in (reduced, alone))
    check = judge(NAME, ABOUT, _comparisons(stated, found, tolerance), tolerance)
    if check.verdict == "fails" or not enumerated.undecided:
        return Examined(alone, (check,))
    notes = ["The law rests on the reduction of the gap, which is proved for every n."]
    both = combined(reduced, enumerated, tolerance)
    if check.verdict == "undecided":
        notes.append("Enumeration is consistent with it here, but too rough to confirm it.")
    if both.explored.undecided > tolerance and not both.explored.stopped:
        notes.append("`limit` spends longer on narrowing it.")
    return Examined(both, () if check.verdict == "undecided" else (check,), (" ".join(notes),))


def _comparisons(stated: Law, found: Law, tolerance: Fraction) -> Iterator[Comparison]:
    """Yield each outcome's comparison. Where the theorem gives bounds, enumeration confirms them by lying inside."""
    for m in sorted({*stated, *found}):
        row = equality(f"P({m} infected)", stated[m], found[m], tolerance)
        (least, most), (low, high) = span(stated[m]), span(found[m])
        yield replace(row, agrees=True) if least <= low and high <= most else row


def check_ranges(stated: Sequence[Range], proved: Iterable[Range]) -> tuple[Check, ...]:
    """Return the verdict on the reduction's laws against those proved by enumeration, where both have one."""
    values = [
        equality(f"P({m} infected) for τ in {text(row)}", claim.law[m], row.law[m], Fraction(0))
        for row in proved
        for claim in stated
        if row.law and claim.law and row.overlaps(claim)
        for m in sorted({*claim.law, *row.law})
    ]
    return (judge(NAME, ABOUT, dict.fromkeys(values), Fraction(0)),) if values else ()
