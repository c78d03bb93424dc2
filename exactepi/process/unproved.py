"""An estimate that keeps what a pass has proved, and samples only what it gave up."""

import contextlib
import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import cast

import numpy as np

from enumeration.budget import Budget
from enumeration.process.states.lumping import Census
from enumeration.rationals import fraction
from exactepi.process.inputs import LawRequest, Setup
from exactepi.process.outcomes import Key, Outcomes, arranged, mean_census, sizes, totals
from exactepi.process.sampled_limits import MOST_SECONDS_BESIDE
from exactepi.process.tallies import Tally
from exactepi.results.distribution import Distribution, Sampled
from exactepi.running.work import budgeted, stage
from exactepi.values import estimates
from exactepi.values.errors import BudgetError
from exactepi.values.labels import ByLabel
from exactepi.values.quantities import Estimate, Quantity


@dataclass(frozen=True)
class _Runs:
    """The runs stand for a `share` of the probability. The rest of the `undecided` is neither proved nor sampled."""

    finished: Counter[Census]
    unfinished: int
    share: Fraction
    undecided: Fraction

    @property
    def total(self) -> int:
        return self.finished.total() + self.unfinished

    def narrower_than(self, plain_runs: int) -> bool:
        """Whether the widest interval is narrower than that of so many runs from the start. Each is about 2/√runs."""
        unknown = self.undecided - self.share * self.finished.total() / self.total
        return float(unknown) + 2 * float(self.share) / math.sqrt(self.total) < 2 / math.sqrt(plain_runs)

    def tally(self, outcome: Callable[[Census], Key], budget: Budget) -> Tally:
        counts: Counter[Key] = Counter()
        for census, count in self.finished.items():
            budget.check()
            counts[outcome(census)] += count
        return Tally(np.zeros(0, np.int64), counts, self.unfinished)

    def whole(self, proved: Fraction, sampled: Estimate, least: int = 0, most: int = 1) -> Estimate:
        """The mean of a quantity from `least` to `most`: what is proved of it, and its mean over these runs."""
        unsampled = self.undecided - self.share
        return estimates.estimate(
            float(proved + self.undecided * Fraction(sampled.value)),
            proved + self.share * Fraction(sampled.lower) + unsampled * least,
            proved + self.share * Fraction(sampled.upper) + unsampled * most,
        )


def with_estimate_of_the_rest(
    result: Distribution, setup: Setup, plan: LawRequest, outcomes: Outcomes[Census]
) -> Distribution | None:
    """The result with such an estimate beside it, or None if runs from the start would give a narrower one."""
    found = outcomes.explored
    if not found.remainder or not (sampler := found.remainder.sampler):
        return None
    with (
        contextlib.suppress(BudgetError),
        stage(f"{float(found.undecided):.1e} undecided, estimating"),
        budgeted(MOST_SECONDS_BESIDE, "") as budget,
    ):
        endings = sampler.run(budget)
        unfinished = endings.pop(None, 0)
        runs = _Runs(cast(Counter[Census], endings), unfinished, sampler.probability, found.undecided)
        if runs.finished and runs.narrower_than(plan.samples):
            note = f"The estimate adds {runs.total:,} random runs of the undecided part to the rest, and is not proved."
            return replace(
                result, estimate=_estimated(setup, plan, outcomes, runs, budget), notes=(*result.notes, note)
            )
    return None


def _estimated(setup: Setup, plan: LawRequest, outcomes: Outcomes[Census], runs: _Runs, budget: Budget) -> Sampled:
    proved = {key: fraction(p) for key, p in totals(plan.of, setup, outcomes, budget).decided.items()}
    tally = runs.tally(partial(outcomes.key, plan.of), budget)
    masses: dict[Key, Quantity] = {
        key: runs.whole(proved.get(key, Fraction(0)), tally.chance(tally.outcomes[key]))
        for key in {**proved, **tally.outcomes}
    }
    possible = sizes(setup)
    all_seen = plan.of == "size" and len(masses) == len(possible)
    unseen = Fraction(0) if all_seen else runs.whole(Fraction(0), tally.chance(0))
    mean = None
    if plan.of in ("size", "action-sum"):
        ends = (possible[0], possible[-1]) if plan.of == "size" else (0, setup.n)
        # Floats will do for an estimate, and an exact sum of so many unrelated fractions would be very long.
        part = Fraction(math.fsum(p * cast(Fraction, key) for key, p in proved.items()))
        mean = runs.whole(part, tally.mean(*ends), *ends)
    law, risks = arranged(plan.of, setup, masses, unseen, plan.expand), _risks(setup, outcomes, runs, budget)
    return Sampled(law=law, mean=mean, infection=risks, runs=runs.total, share=runs.share)


def _risks(setup: Setup, outcomes: Outcomes[Census], runs: _Runs, budget: Budget) -> ByLabel[Quantity]:
    """Each agent's risk, which is the mean share of its class of twins that is infected."""
    risks: dict[int, Quantity] = {}
    expected = mean_census(setup, outcomes, budget)
    for c, group in enumerate(setup.classes.members):
        shares = runs.tally(partial(_share_infected, c, len(group)), budget)
        risks.update(dict.fromkeys(group, runs.whole(expected[c] / len(group), shares.mean(0, 1))))
    return ByLabel(setup.network.labels, [risks[i] for i in range(setup.n)])


def _share_infected(c: int, members: int, census: Census) -> Fraction:
    return Fraction(census[c], members)
