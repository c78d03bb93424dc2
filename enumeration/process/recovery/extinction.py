"""With recovery: the time T at which nobody is infected any more.

From a settled state T is the longest clock. If finitely many states are reachable, the law and the mean are exact.
Otherwise probability is pushed through merged boxes, as for the limit, and what is given up widens the enclosure.
"""

import contextlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from gmpy2 import mpfr, mpq

from enumeration.budget import Budget, OutOfBudget, Stop
from enumeration.process.recovery.finite import always_settles, exact_times, mean_time, whole_graph
from enumeration.process.recovery.outlines import surely_settles
from enumeration.process.recovery.timed_boxes import coarse_wait, hull_times
from enumeration.process.states.boxes import BoxRules
from enumeration.process.states.explored import Explored
from enumeration.process.states.lumping import Census, Classes
from enumeration.rationals import fraction

BOXED_AGENTS = 256  # A box lists its agents one by one, so larger ones would be too slow to be of use.
# Searches for a certificate get a quarter of the time allowed, counted in microseconds, of at most ten minutes.
EFFORT_PER_SECOND, MOST_SECONDS = 250_000, 600
CLOCK_MARGIN = 20  # With κ this far beyond 2n, the bound on the wait that grows as n^κ is surely the larger.
# The lightest box that a pass keeps. A glance comes before any long search, so that there is something to show.
GLANCE, FIRST_PASS, REFINEMENT = 2.0**-8, 2.0**-14, 16


@dataclass(frozen=True)
class ExtinctionTimes:
    """The law of the time of extinction, and bounds on its mean.

    If `finite`, extinction is proved certain, the listed times are exact, and the undecided mass lies later.
    """

    times: Explored[int]
    mean: tuple[Fraction, Fraction]
    finite: bool = False


class _Known:
    """What has been proved so far. It is valid at every moment, so the work may be stopped at any."""

    def __init__(self, classes: Classes, budget: Budget) -> None:
        self.classes, self.budget = classes, budget
        self.stage = "starting"
        self.times: dict[int, Fraction] = {}
        self.undecided = Fraction(1)
        # Pairs (m, p): the mean is at least m, and at most m + p × `wait`.
        self.means = [(Fraction(max(entry.clock for entry in classes.start)), Fraction(1))]
        self.finite = False
        self.stopped: Stop | None = None

    @cached_property
    def wait(self) -> Fraction:
        return Fraction(longest_wait(self.classes))

    @property
    def lower(self) -> Fraction:
        return max(spent for spent, _ in self.means)

    @property
    def upper(self) -> Fraction:
        return min(spent + given_up * self.wait for spent, given_up in self.means)

    def status(self) -> str:
        return f"{self.stage}, {float(self.undecided):.1e} undecided"

    @contextlib.contextmanager
    def attempt(self, stage: str) -> Iterator[None]:
        """Run a stage that may be stopped. If time is up the next stops at once, but it may need less memory."""
        self.stage, self.stopped = stage, None
        try:
            yield
        except OutOfBudget as reason:
            self.stopped = reason.stop

    def within(self, tolerance: Fraction) -> bool:
        return self.undecided <= tolerance and self.upper - self.lower <= tolerance * self.lower

    def solve_if_finite(self, tolerance: Fraction) -> None:
        graph = whole_graph(self.classes, self.budget)
        if not graph or not always_settles(graph):
            return
        self.stage = "solving for the mean"
        if (mean := mean_time(graph)) is None:
            return
        self.means.append((fraction(mean), Fraction(0)))
        self.finite, self.stage = True, "listing times"
        for t, p in exact_times(graph, mpq(tolerance)):
            self.times[t] = fraction(p)
            self.undecided -= self.times[t]

    def refine(self, enough: Callable[[], bool]) -> None:
        lightest = FIRST_PASS
        while True:
            self.stage = f"following chances above {lightest:.0e}"
            self.make_pass(lightest)
            if enough():
                return
            lightest /= REFINEMENT

    def make_pass(self, lightest: float) -> None:
        latest, spent = hull_times(BoxRules(self.classes, self.budget), self.classes, lightest)
        if latest.undecided <= self.undecided:
            self.times, self.undecided = latest.decided, latest.undecided
        self.means.append((spent, latest.undecided))
        if latest.stopped:
            raise OutOfBudget(latest.stopped.message, latest.stopped.cause)


def extinction(classes: Classes, tolerance: Fraction, budget: Budget) -> ExtinctionTimes:
    """The law to within `tolerance`, and the mean to within that share of itself, or else the bounds when stopped."""
    known = _Known(classes, budget)
    # The first bound on the mean can be far too large for a float.
    budget.status = lambda: f"{known.status()}, mean to within {mpfr(mpq(known.upper - known.lower)):.1e}"
    with known.attempt("listing states"):
        known.solve_if_finite(tolerance)
    if not known.finite and _can_enclose(known):
        with known.attempt("bounding the mean"):
            known.make_pass(GLANCE)
            known.wait = min(known.wait, coarse_wait(BoxRules(classes, budget), classes, _effort(budget)) or known.wait)
        with known.attempt("enclosing the law"):
            known.refine(lambda: known.within(tolerance))
    return ExtinctionTimes(
        Explored(known.times, known.undecided, known.stopped), (known.lower, known.upper), known.finite
    )


def dying_out(classes: Classes, tolerance: Fraction, budget: Budget) -> Explored[Census]:
    """The limiting law of the infected set. It makes no use of the bounds on the mean, which assume the answer."""
    known, nobody = _Known(classes, budget), (0,) * len(classes.members)
    budget.status = known.status
    with known.attempt("listing states"):
        graph = whole_graph(classes, budget)
        if graph and always_settles(graph):
            return Explored({nobody: Fraction(1)})
        del graph  # Its memory is needed for what follows.
        known.stage = "listing outlines"
        if surely_settles(classes, _effort(budget), budget):
            return Explored({nobody: Fraction(1)})
    if _can_enclose(known):
        with known.attempt("enclosing the law"):
            known.refine(lambda: known.undecided <= tolerance)
    return Explored({nobody: 1 - known.undecided}, known.undecided, known.stopped)


def longest_wait(classes: Classes) -> int:
    """A bound on the expected time to extinction from any state. The argument is in docs/methods-process.md."""
    n, kappa = classes.n, classes.recovery or 0
    by_settling = kappa + 2 * n ** (2 * n)
    if kappa > 2 * n + CLOCK_MARGIN:  # The other bound may then be too long to write down.
        return by_settling
    return min(by_settling, (n ** (n - 1 + kappa) - 1) // (n - 1))


def _can_enclose(known: _Known) -> bool:
    """Whether boxes can take so many agents. If not, work that was stopped stands, and any other is refused."""
    if known.classes.n > BOXED_AGENTS and not known.stopped:
        raise OutOfBudget(f"too many states to list, and more than {BOXED_AGENTS} agents to enclose")
    return known.classes.n <= BOXED_AGENTS


def _effort(budget: Budget) -> float:
    """The steps that a search for a certificate may take. They are counted, and not timed, so that results repeat."""
    return min(budget.seconds, MOST_SECONDS) * EFFORT_PER_SECOND
