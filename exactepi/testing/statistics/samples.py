"""The test of a fixed number of runs against one law."""

from collections.abc import Mapping
from decimal import ROUND_CEILING
from fractions import Fraction

from exactepi.results.comparison import Compared
from exactepi.testing.statistics import binomial
from exactepi.testing.statistics.events import Event, Events, outcome_label
from exactepi.testing.statistics.truth import ZERO
from exactepi.values.interval_arithmetic import Ends
from exactepi.values.laws import Outcome
from exactepi.values.numbers import rounded
from exactepi.values.quantities import span


class SampleTest:
    """How often each outcome came up, set against a law. A right simulator fails with a chance of at most `level`."""

    def __init__(self, events: Events, tally: Mapping[Outcome, int]) -> None:
        self.events, self.runs = events, sum(tally.values())
        self.impossible = {x: count for x, count in tally.items() if count and events.truth.is_impossible(x)}
        self.counts = events.counts({x: count for x, count in tally.items() if x not in self.impossible})

    def fails(self, level: Fraction) -> bool:
        """Return whether an outcome was impossible, or some event's count is too far out."""
        return bool(self.impossible) or any(self._is_unlikely(event, level) for event in self.events.probabilities)

    def outcome_rows(self, level: Fraction) -> list[Compared]:
        """Return a row for each outcome that the law lists, and for each impossible one that came up."""
        law = self.events.law
        rows = {e.which: self._row(e, level) for e in self.events.probabilities if e.family == "outcome"}
        unlisted = [rows.pop(...)] if ... in rows else []
        impossible = {
            x: Compared(outcome=outcome_label(law, x), true=ZERO, agrees=False, count=count, least=0, most=0)
            for x, count in self.impossible.items()
        }
        if law._is_of_numbers:
            return [row for _, row in sorted((rows | impossible).items())] + unlisted
        return [*rows.values(), *impossible.values(), *unlisted]

    def other_rows(self, level: Fraction) -> list[Compared]:
        """Return a row for each other event whose count is too far out."""
        others = (event for event in self.events.probabilities if event.family != "outcome")
        return [self._row(event, level) for event in others if self._is_unlikely(event, level)]

    def unseen_error(self, level: Fraction) -> Fraction:
        """Return a bound on the largest error in an outcome's probability, which is wrong with a chance of `level`.

        It fails only if the bound fails for the outcome, and on the side, where the error really is largest.
        """
        rows = {(self.counts[e], span(p)) for e, p in self.events.probabilities.items() if e.family == "outcome"}
        rows.add((0, (ZERO, ZERO)))  # The impossible outcomes, taken together.
        bounds = {count: binomial.likely_probabilities(count, self.runs, level) for count, _ in rows}
        return rounded_up(max(farthest(bounds[count], true) for count, true in rows))

    def _is_unlikely(self, event: Event, level: Fraction) -> bool:
        probability = span(self.events.probabilities[event])
        return binomial.is_unlikely(self.counts[event], self.runs, probability, level * self.events.share(event))

    def _row(self, event: Event, level: Fraction) -> Compared:
        true, count = self.events.probabilities[event], self.counts[event]
        least, most = binomial.likely_counts(self.runs, span(true), level * self.events.share(event))
        agrees = not self._is_unlikely(event, level)
        return Compared(outcome=self.events.label(event), true=true, agrees=agrees, count=count, least=least, most=most)


def farthest(first: Ends, second: Ends) -> Fraction:
    """Return the greatest distance between two numbers with these bounds."""
    return max(first[1] - second[0], second[1] - first[0])


def rounded_up(error: Fraction) -> Fraction:
    """Return a bound on an error to two figures."""
    return Fraction(rounded(error, 2, ROUND_CEILING))
