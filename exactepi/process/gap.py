"""The limit in the gap: the theorem's statement, with the race's chances put in."""

from fractions import Fraction

from gmpy2 import mpq

from enumeration.budget import Budget, OutOfBudget
from enumeration.process.states.explored import Explored, explored
from enumeration.process.states.lumping import Census
from exactepi.process.inputs import Setup
from exactepi.process.limits import census_of, is_papers_case
from exactepi.process.outcomes import Outcomes, at_rest
from exactepi.theory import gap

SILENT = "the reduction is silent on some runs at so small an a"
EXHAUSTED = "no method narrows these bounds further at this n"
# Beside the runs on which the theorem is silent, a width of less than this share of theirs would hardly show.
VISIBLE_SHARE = mpq(1, 1000)


def reduction_at(setup: Setup) -> gap.Reduction | None:
    """The theorem, if this is the paper's case and in the gap."""
    if setup.a is None or setup.recovery or not is_papers_case(setup):
        return None
    return gap.reduction(setup.n, setup.a[0], setup.tau[0])


def by_reduction(
    setup: Setup, theorem: gap.Reduction, tolerance: Fraction, budget: Budget, brief: bool = False
) -> Outcomes[Census]:
    """The limit from the theorem. If `brief`, bounds that a short effort leaves too wide are no shortfall."""
    # These load NumPy and FLINT, which a point outside the gap must not wait for.
    from enumeration.process.gap.narrowing import WeightedSum, narrow, total, width
    from enumeration.process.gap.race import Race

    n, classes, silent = setup.n, setup.lumped(budget), mpq(theorem.silent)
    terms = [
        WeightedSum(Race(n, mpq(theorem.coupling), mpq(goal)), *weights)
        for goal, weights in zip(theorem.goals, gap.weights(n, theorem.early), strict=True)
    ]
    budget.status = lambda: f"narrowing the reduction, {float(width(terms) + silent):.1e} undecided"
    reason = None
    if not brief:
        reason = OutOfBudget(SILENT if silent else EXHAUSTED)
    try:
        narrow(terms, max(mpq(tolerance), silent * VISIBLE_SHARE), budget, brief)
    except OutOfBudget as stop:
        reason = stop
    lower, upper = total(terms)
    masses = {1: mpq(theorem.alone), n - 1: lower, n: 1 - mpq(theorem.alone) - upper - silent}
    decided = {census_of(setup, size): p for size, p in masses.items()}
    candidates = [census_of(setup, size) for size in range(2 if silent else n - 1, n + 1)]
    within = upper - lower + silent <= tolerance
    return at_rest(classes, explored(decided, None if within else reason), budget, candidates)


def combined(reduced: Outcomes[Census], enumerated: Explored[Census], tolerance: Fraction) -> Outcomes[Census]:
    """The outcomes with the greater of the two sides' lower bounds for each."""
    first, second = reduced.explored.decided, enumerated.decided
    decided = {key: max(first.get(key, Fraction(0)), second.get(key, Fraction(0))) for key in first | second}
    undecided = 1 - sum(decided.values(), Fraction(0))
    both = Explored(decided, undecided, enumerated.stopped if undecided > tolerance else None)
    return Outcomes(both, reduced.census, reduced.profile, reduced.candidates)
