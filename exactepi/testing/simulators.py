"""Put a simulator to many cases, with one bound on the chance of a false alarm. docs/testing.md gives the argument.

The search decides whether the simulator is wrong. Only then does shrinking look for the simplest case that shows it,
so shrinking adds nothing to that chance.
"""

import random
import warnings
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Generic

from hypothesis.errors import UnsatisfiedAssumption
from hypothesis.strategies import SearchStrategy

from exactepi.output.cells import parameter
from exactepi.output.plain_text import aligned
from exactepi.results.comparison import counts_finding, counts_tables
from exactepi.testing.shrinking import Case, Counterexample, arguments_of, simplest
from exactepi.testing.statistics import binomial
from exactepi.testing.statistics.events import Event, Events
from exactepi.testing.statistics.evidence import PooledEvidence
from exactepi.testing.statistics.samples import SampleTest, farthest, rounded_up
from exactepi.testing.statistics.truth import ZERO, Truth, hashable, is_sampled, law_of
from exactepi.values import interval_arithmetic as intervals
from exactepi.values.errors import InputError, quote
from exactepi.values.laws import Outcome
from exactepi.values.numbers import Numeric, counted
from exactepi.values.quantities import span

ROUNDS = 4  # Each after the first doubles the runs of the cases that look wrong.
# What is worth another round. A right simulator gives either about once in so many searches, which only costs time.
SUSPICION = 5
RUNS_TO_REPEAT = 20  # An impossible outcome that came after r runs is all but sure to come again within this times r.


@dataclass
class CaseTrial(Generic[Case]):
    """One case, with its true answer and what the simulator has given there so far."""

    case: Case
    true: object
    events: Events
    tally: Counter[Outcome] = field(default_factory=Counter)
    as_returned: Counter[Outcome] = field(default_factory=Counter)  # The same, in the simulator's own terms.
    unreadable: str | None = None  # What was wrong with an outcome that is not of the law's kind.

    def run(self, simulator: Callable[..., object], rng: random.Random, runs: int) -> SampleTest:
        """Run the simulator so many more times, or until an outcome is impossible. Return the test of the new runs."""
        arguments, truth = arguments_of(self.case), self.events.truth
        read: dict[Outcome, Outcome] = {}
        batch = Counter[Outcome]()
        for _ in range(runs):
            given = simulator(*arguments, rng)
            key = hashable(given)
            is_new = key not in read
            if is_new:
                try:
                    read[key] = truth.read(given)
                except InputError as error:
                    self.unreadable = f"The simulator returned {quote(given)}, which is impossible: {error}."
                    break
            batch[read[key]] += 1
            self.as_returned[key] += 1
            if is_new and truth.is_impossible(read[key]):
                break
        self.tally += batch
        return SampleTest(self.events, batch)

    def fails(self, level: Fraction) -> bool:
        """Return whether this case's own runs refute the simulator at that level."""
        return self.unreadable is not None or self.test().fails(level)

    def test(self) -> SampleTest:
        """Return the test of all the runs so far."""
        return SampleTest(self.events, self.tally)

    def counterexample(self, level: Fraction, opening: str | None = None) -> Counterexample[Case]:
        """Return the case with a table of its runs."""
        test = self.test()
        frequencies = {outcome: Fraction(count, test.runs) for outcome, count in self.as_returned.items()}
        if self.unreadable:
            return Counterexample(self.case, frequencies, self.true, self.unreadable)
        rows, others = test.outcome_rows(level), test.other_rows(level)
        opening = opening or counts_finding([*rows, *others], test.runs, level)
        tables = [aligned(table) for table in counts_tables("outcome", rows, others, test.runs)]
        return Counterexample(self.case, frequencies, self.true, "\n".join([opening, *tables]))


@dataclass
class SimulatorSearch(Generic[Case]):
    """The arguments of `find_counterexample`, and the runs that it has made."""

    simulator: Callable[..., object]
    truth: Callable[..., object]
    cases: SearchStrategy[Case]
    samples: int
    examples: Numeric
    seed: int
    false_alarm: Fraction
    _trials: list[CaseTrial[Case]] = field(default_factory=list)
    _first_round: list[SampleTest] = field(default_factory=list)

    def counterexample(self) -> Counterexample[Case] | None:
        """Return the simplest case that shows the simulator to be wrong, or None if it passes."""
        # Hypothesis resets the global generators for each case. A simulator that uses them would repeat its draws, and
        # the same luck would count many times. So the cases are drawn first, and run afterwards.
        drawn: list[tuple[Case, object]] = []
        simplest(lambda case: drawn.append(self._admitted(case)), self.cases, self.examples, self.seed)
        level = self.false_alarm / 2 if any(is_sampled(law_of(true)) for _, true in drawn) else self.false_alarm
        self._trials = [_trial(case, true, level / len(drawn)) for case, true in drawn]
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Using `(assume|reject)` outside")
            return self._search(self._trials, level)

    def summary(self) -> str:
        """Return what a pass means. It rests on the first round, whose number of runs was fixed beforehand."""
        tests, level = self._first_round, self.false_alarm
        in_one = max((test.unseen_error(level) for test in tests), default=Fraction(1))
        shared = f", or {parameter(_shared_error(tests, level))} on average over the cases" if len(tests) > 1 else ""
        return (
            f"No counterexample in {counted(len(tests), 'case')} of {counted(self.samples, 'run')}, with a chance of "
            f"a false alarm of at most {parameter(level)}.\nAn error of up to {parameter(in_one)} in an outcome's "
            f"probability could have gone unseen{shared}."
        )

    def _admitted(self, case: Case) -> tuple[Case, object]:
        """The case with its true answer. One run, which is not counted, lets the simulator `assume` the case away."""
        true = self._true(case)
        self.simulator(*arguments_of(case), random.Random(self.seed))
        return case, true

    def _true(self, case: Case) -> object:
        return self.truth(*arguments_of(case))

    def _search(self, trials: list[CaseTrial[Case]], level: Fraction) -> Counterexample[Case] | None:
        """Half the level goes to the evidence of all cases, and half is shared by each case's tests of its own runs."""
        rng = random.Random(f"search {self.seed}")  # Not the stream that drew the cases.
        evidence = PooledEvidence([trial.events for trial in trials])
        own_level = level / 2 / len(trials) / ROUNDS
        suspects = list(range(len(trials)))
        for round_number in range(ROUNDS):
            for k in suspects:
                trial = trials[k]
                try:
                    batch = trial.run(self.simulator, rng, trial.tally.total() or self.samples)
                except UnsatisfiedAssumption:
                    continue
                if trial.unreadable or batch.impossible:
                    return self._shrunk(RUNS_TO_REPEAT * (trial.tally.total() + 1), 1) or trial.counterexample(level)
                if trial.fails(own_level):
                    return self._shrunk(trial.tally.total(), ROUNDS) or trial.counterexample(level)
                evidence.add(k, batch.counts, batch.runs)
                if evidence.reaches(2 / level):
                    return self._shown_by_all(level)
                if round_number == 0:
                    self._first_round.append(batch)
            all_look_wrong = evidence.reaches(Fraction(SUSPICION))
            loose = Fraction(1, SUSPICION * len(trials))
            suspects = [k for k, trial in enumerate(trials) if all_look_wrong or trial.fails(loose)]
        return None

    def _shown_by_all(self, level: Fraction) -> Counterexample[Case]:
        """The counterexample when no case has yet failed alone. One may, given as many runs as all had together."""
        tried = [trial for trial in self._trials if trial.tally]
        runs = sum(trial.tally.total() for trial in tried)
        found = self._shrunk(max(self.samples, runs // 2 ** (ROUNDS - 2)), ROUNDS)
        opening = f"No case fails alone, but {counted(runs, 'run')} in {counted(len(tried), 'case')} together do."
        return found or max(tried, key=_distance).counterexample(level, f"{opening} This case is the farthest off.")

    def _shrunk(self, runs: int, rounds: int) -> Counterexample[Case] | None:
        """The simplest case that fails alone, in so many runs, or in more if it looks wrong."""

        def attempt(case: Case) -> Counterexample[Case] | None:
            trial, rng = _trial(case, self._true(case), self.false_alarm), random.Random(f"shrink {self.seed}")
            for _ in range(rounds):
                trial.run(self.simulator, rng, trial.tally.total() or runs)
                if trial.fails(self.false_alarm):
                    return trial.counterexample(self.false_alarm)
                if not trial.fails(Fraction(1, SUSPICION)):
                    break
            return None

        return simplest(attempt, self.cases, self.examples, self.seed)


def _trial(case: Case, true: object, doubt: Fraction) -> CaseTrial[Case]:
    return CaseTrial(case, true, Events(Truth(law_of(true), doubt)))


def _distance(trial: CaseTrial[Case]) -> Fraction:
    """The greatest distance from an event's frequency to its probability."""
    test = trial.test()
    frequencies = ((Fraction(test.counts[e], test.runs), span(p)) for e, p in trial.events.probabilities.items())
    return max(max(lower - frequency, frequency - upper) for frequency, (lower, upper) in frequencies)


def _shared_error(tests: list[SampleTest], level: Fraction) -> Fraction:
    """A bound on the error in any one outcome's probability, averaged over cases that had equally many runs.

    Hoeffding showed that successes of unequal chances have thinner tails than those of their average chance.
    """
    runs = sum(test.runs for test in tests)
    counts, true = Counter[Event](), {Event("outcome", None): (ZERO, ZERO)}  # That one stands for the impossible.
    for test in tests:
        for event, probability in test.events.probabilities.items():
            if event.family == "outcome":
                counts[event] += test.counts[event]
                true[event] = intervals.add(true.get(event, (ZERO, ZERO)), span(probability))
    averages = {event: (lower / len(tests), upper / len(tests)) for event, (lower, upper) in true.items()}
    return rounded_up(max(farthest(binomial.likely_probabilities(counts[e], runs, level), averages[e]) for e in true))
