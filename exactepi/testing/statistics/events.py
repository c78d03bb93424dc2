"""The events whose frequencies are tested.

Single outcomes show a local error. A small drift over many outcomes shows in "at most x". A law that lists classes of
outcomes treats some agents alike, and a simulator that does not is shown by the events of each agent.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from typing import Literal, NamedTuple

from exactepi.output.cells import text
from exactepi.output.tables import outcome_cell
from exactepi.testing.statistics.truth import ONE, ZERO, Truth
from exactepi.values.laws import Law, Outcome
from exactepi.values.quantities import Quantity, between, span

CUTS = 20  # "At most x" is tested where the law passes each of so many equal steps.
MOST_MEMBERS = 1000  # The members of classes are also tested one by one, if the law has no more outcomes than this.


class Event(NamedTuple):
    """A set of outcomes. `which` is an outcome's key in the law, or for an agent's event that agent's position."""

    family: Literal["outcome", "at most", "agent", "member"]
    which: Outcome


UNLISTED = Event("outcome", ...)  # No outcome is the ellipsis.


class Events:
    """The events of one law, with their probabilities. They are chosen without a look at any data."""

    def __init__(self, truth: Truth) -> None:
        self.truth, self.law = truth, truth.law
        self.probabilities = {Event("outcome", key): entry.probability for key, entry in self.law._index.items()}
        if self.law.unlisted != 0:
            self.probabilities[UNLISTED] = self.law.unlisted
        self.cuts = _cuts(self.law) if self.law._is_of_numbers else []
        self.probabilities |= {Event("at most", x): self.law.cdf(x) for x in self.cuts}
        if truth.is_of_agents:
            self.probabilities |= {Event("agent", i): p for i, p in enumerate(_chances_of_agents(self.law))}
        outcomes = sum(entry.count for entry in self.law.entries)
        if len(self.law.entries) < outcomes <= MOST_MEMBERS:
            self.probabilities |= {Event("member", truth.read(x)): self.law[x] for x in self.law}

    def share(self, event: Event) -> Fraction:
        """Return an event's share of the chance of a false alarm. Families have equal shares, as have their events."""
        return Fraction(1, len(self._family_sizes) * self._family_sizes[event.family])

    def counts(self, tally: Mapping[Outcome, int]) -> Counter[Event]:
        """Return how often each event happened, given how often each outcome did."""
        counts = Counter[Event]()
        for outcome, count in tally.items():
            for event in self._holding(outcome):
                counts[event] += count
        return counts

    def label(self, event: Event) -> object:
        """Return what a table calls an event: a whole number, or text."""
        match event.family:
            case "at most":
                return f"at most {outcome_label(self.law, event.which)}"
            case "agent":
                return f"agent {self.law.agents[event.which]} {'infected' if self.law.of == 'set' else 'plays 1'}"
            case "member":
                return outcome_label(self.law, event.which)
        if event == UNLISTED:
            return "any other"
        entry = self.law._index[event.which]
        first = outcome_label(self.law, entry.outcome)
        return first if entry.count == 1 else f"{first} or {text(entry.count - 1)} like it"

    @cached_property
    def _family_sizes(self) -> Counter[str]:
        return Counter(event.family for event in self.probabilities)

    def _holding(self, outcome: Outcome) -> Iterator[Event]:
        key = self.law._key(outcome)
        yield Event("outcome", key) if key in self.law._index else UNLISTED
        yield from (Event("at most", x) for x in self.cuts if outcome <= x)
        if self.truth.is_of_agents:
            yield Event("member", outcome)
            yield from (Event("agent", i) for i in _marked(self.law, outcome))


def outcome_label(law: Law, outcome: Outcome) -> object:
    """Return an outcome as a whole number if it is one, and otherwise as text."""
    if isinstance(outcome, Fraction):
        return int(outcome) if outcome.denominator == 1 else text(outcome_cell(Law((), "action-sum"), outcome))
    return outcome if type(outcome) is int else text(outcome_cell(law, outcome))


def _cuts(law: Law) -> list[Outcome]:
    """The outcomes at which the law passes a step. At the first and the last, "at most x" would say nothing new."""
    ordered = sorted(law._index)
    telling = set(ordered[1:] if law.unlisted != 0 else ordered[1:-2])
    cuts, total, step = [], 0.0, 0
    for x in ordered:
        total += float(law._index[x].probability)  # Any choice of cuts gives a valid test.
        if x in telling and int(total * CUTS) > step:
            cuts.append(x)
            step = int(total * CUTS)
    return cuts


def _marked(law: Law, outcome: Outcome) -> list[int]:
    """The positions of the agents who are in a set, or who play 1 in a profile of actions."""
    if law.of == "set":
        return [law._positions[str(label)] for label in outcome]
    return [i for i, action in enumerate(outcome) if action == 1]


def _chances_of_agents(law: Law) -> list[Quantity]:
    """Each agent's probability of being marked. Within a class, the marks of a group fall evenly on its members."""
    grouped = {i for group in law._groups for i in group}
    groups = [*law._groups, *([i] for i in range(len(law.agents)) if i not in grouped)]
    marks = [(set(_marked(law, entry.outcome)), span(entry.probability)) for entry in law.entries]
    chances: dict[int, Quantity] = {}
    for group in groups:
        lower, upper = ZERO, span(law.unlisted)[1]
        for marked, (least, most) in marks:
            share = Fraction(len(marked.intersection(group)), len(group))
            lower, upper = lower + share * least, upper + share * most
        chances |= dict.fromkeys(group, between(lower, min(ONE, upper)))
    return [chances[i] for i in range(len(law.agents))]
