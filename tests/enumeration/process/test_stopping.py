"""Work that is stopped at any stage leaves valid bounds, and extinction shows its present width throughout."""

import re
from fractions import Fraction as F

import pytest
from reference import holds, population

from enumeration.budget import Budget, Cause, OutOfBudget, Stop
from enumeration.process.after.horizon import infected_after
from enumeration.process.recovery import extinction as engine
from enumeration.process.recovery import finite
from enumeration.process.states.lumping import lump
from exactepi import Process
from exactepi.process.outcomes import Outcomes, totals

TOLERANCE = F(1, 10)
INTERRUPTED = Stop("interrupted", Cause.INTERRUPT)
BOXED = ["listing states", "bounding the mean", "following chances"]
CYCLING = Process("bipartite:2,3", a=["1/2", "1/5", 1, 1, 1], tau="1/4", recovery=1, infected=[2, 4, 5])


class Impatient(Budget):
    """Interrupted after so many polls. It keeps the line of progress at each."""

    def __init__(self, polls=10**9, seconds=0.1):
        super().__init__(seconds)  # This sets the effort of the searches, and is not otherwise heeded.
        self.polls, self.lines = polls, []

    def check(self, elsewhere=0):
        if len(self.lines) >= self.polls:
            raise OutOfBudget(INTERRUPTED.message, INTERRUPTED.cause)
        self.lines.append(self.status())


@pytest.fixture(autouse=True)
def short_stages(monkeypatch):
    monkeypatch.setattr(finite, "GRAPH_STATES", 100)
    monkeypatch.setattr(engine, "GLANCE", 1 / 8)
    monkeypatch.setattr(engine, "FIRST_PASS", 1 / 16)


def moments(lines):
    """The first, a middle and the last poll of each stage."""
    stages = {}
    for poll, line in enumerate(lines):
        stages.setdefault(line.split(",")[0], []).append(poll)
    return [poll for polls in stages.values() for poll in (polls[0], polls[len(polls) // 2], polls[-1])]


@pytest.mark.parametrize(
    ("process", "stages"),
    [
        (CYCLING, ["listing states", "solving for the mean", "listing times"]),
        (Process(n=4, a="0.5", tau="0.3", recovery=2), BOXED),
        pytest.param(Process(n=4, a="0.5", tau="0.3", recovery=3), BOXED, marks=pytest.mark.thorough),
    ],
    ids=["finite", "infinite", "infinite-larger"],
)
def test_an_interrupt_at_any_stage_leaves_valid_bounds(process, stages):
    classes = lump(population(process))
    over = [infected_after(classes, t, Budget()).decided.get((0,) * len(classes.members), 0) for t in range(9)]
    whole = engine.extinction(classes, TOLERANCE, watcher := Impatient())
    assert all(any(line.startswith(stage) for line in watcher.lines) for stage in stages)
    for poll in moments(watcher.lines):
        found = engine.extinction(classes, TOLERANCE, Impatient(poll))
        times, (lower, upper) = found.times, found.mean
        assert times.stopped == INTERRUPTED
        assert 0 <= times.undecided <= 1
        for t in range(1, 9):
            slack = 0 if found.finite and t <= max(times.decided, default=0) else times.undecided
            assert 0 <= over[t] - over[t - 1] - times.decided.get(t, 0) <= slack
        assert process.recovery <= lower <= whole.mean[0] <= whole.mean[1] <= upper
        undecided, width = re.search(r"(\S+) undecided, mean to within (\S+)$", watcher.lines[poll]).groups()
        assert times.undecided <= float(undecided) * 1.06
        assert upper - lower <= float(width) * 1.06
    assert float(undecided) < 1


def test_an_interrupted_search_for_a_certificate_claims_no_certainty():
    classes = lump(population(Process(n=4, a="0.5", tau="0.3", recovery=3)))
    watcher = Impatient()
    assert not engine.dying_out(classes, TOLERANCE, watcher).undecided
    assert all(line.endswith("undecided") for line in watcher.lines)
    for poll in moments(watcher.lines):
        found = engine.dying_out(classes, TOLERANCE, Impatient(poll))
        assert found.stopped == INTERRUPTED
        assert found.decided[0, 0] < 1


def test_the_effort_spent_on_a_certificate_follows_the_time_allowed():
    classes = lump(population(Process(n=4, a="0.5", tau="0.3", recovery=3)))
    assert 0 < engine.dying_out(classes, TOLERANCE, Impatient(seconds=1e-6)).undecided <= TOLERANCE


def test_an_interrupted_law_after_some_epochs_is_rounded_down_and_its_mean_still_enclosed():
    process = Process(n=3, a=0, tau="0.1")
    classes, watcher = lump(population(process)), Impatient()
    exact = infected_after(classes, 60, watcher).decided
    found = infected_after(classes, 60, Impatient(len(watcher.lines) - 1))
    assert found.stopped == INTERRUPTED
    assert 0 < found.undecided < 1e-9
    assert all(0 <= p - found.decided.get(outcome, 0) <= found.undecided for outcome, p in exact.items())
    sizes = totals("size", process._setup, Outcomes(found, lambda counts: counts, lambda _: ()), Budget())
    assert holds(sizes.mean(process.n), process.after(60).mean)


@pytest.mark.parametrize("polls", [2, 4], ids=["finding twins", "linking classes"])
def test_lumping_can_be_interrupted(polls):
    budget = Impatient(polls)
    with pytest.raises(OutOfBudget):
        lump(population(Process(n=3, a=0, tau=1)), poll=budget.check)


def test_too_many_agents_to_enclose_are_refused_unless_interrupted_first():
    classes = lump(population(Process(n=300, a="0.5", tau="0.002", recovery=30)))
    found = engine.extinction(classes, TOLERANCE, budget := Impatient(5))
    assert (found.times.undecided, found.times.stopped, found.mean[0]) == (1, INTERRUPTED, 30)
    assert re.search(r"within \d\.\de\+\d{3}$", budget.lines[0])
    with pytest.raises(OutOfBudget, match="more than 256 agents"):
        engine.extinction(classes, TOLERANCE, Impatient())
