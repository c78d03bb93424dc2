"""Evidence that adds up across cases: the wealth of a gambler who bets, at fair odds, that a simulator is wrong.

A bet names an event, such as "the outcome is 1", and a factor θ. In each run its stake is multiplied by θ if the event
happens, and always divided by 1 + p(θ − 1), where p is the event's true probability in that run's case. If the
simulator is right, that has mean 1. So by Ville's inequality the wealth, which starts at 1, ever reaches 1/α with a
chance of at most α, however many runs there are and whichever cases they go to.
"""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction

from enumeration.balls import ball, precision
from exactepi.testing.statistics.binomial import BITS
from exactepi.testing.statistics.events import UNLISTED, Event, Events
from exactepi.values.quantities import span

# The best factor is the ratio of the wrong odds to the true ones. These come within a factor of two of any from 1.008.
_RISES = [1 + Fraction(2) ** k for k in range(-7, 5)]
FACTORS = [*_RISES, *(1 / factor for factor in _RISES)]
MOST_EVENTS = 64


class PooledEvidence:
    """Equal stakes on each factor, for each of the events that say most in these cases."""

    def __init__(self, cases: Sequence[Events]) -> None:
        from flint import arb

        self._named = [_named_events(events) for events in cases]
        self._cases = cases
        variance: Counter[Hashable] = Counter()
        for events, named in zip(cases, self._named, strict=True):
            for name, event in named.items():
                lower, upper = span(events.probabilities[event])
                variance[name] += float(lower * (1 - upper))  # type: ignore[assignment]
        self._gains = {name: [arb(1)] * len(FACTORS) for name, _ in variance.most_common(MOST_EVENTS)}

    def add(self, case: int, counts: Mapping[Event, int], runs: int) -> None:
        """Settle the bets on new runs of one case, given how often each of its events happened in them."""
        with precision(BITS):
            factors = [ball(factor) for factor in FACTORS]
            for name, event in self._named[case].items():
                if name not in self._gains:
                    continue
                lower, upper = map(ball, span(self._cases[case].probabilities[event]))
                gains = self._gains[name]
                for k, factor in enumerate(factors):
                    probability = upper if k < len(_RISES) else lower  # The end that pays the least.
                    gains[k] *= factor ** counts[event] / (1 + probability * (factor - 1)) ** runs

    def reaches(self, wealth: Fraction) -> bool:
        """Return whether the wealth is proved to be at least so much."""
        if not self._gains:
            return False
        with precision(BITS):
            total = sum(gain for gains in self._gains.values() for gain in gains)
            return bool(total >= ball(wealth * len(self._gains) * len(FACTORS)))


def _named_events(events: Events) -> dict[Hashable, Event]:
    """A case's events, by names that mean the same in other cases. "Everyone is infected" is not one outcome."""
    named: dict[Hashable, Event] = {event: event for event in events.probabilities if event != UNLISTED}
    if events.law._is_of_numbers and events.law.entries:
        named["least"] = Event("outcome", min(events.law._index))
        named["greatest"] = Event("outcome", max(events.law._index))
    if events.cuts:
        named["lower half"] = Event("at most", events.cuts[(len(events.cuts) - 1) // 2])
    return named
