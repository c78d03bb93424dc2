"""The tree of cases behind a derived law, in words."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import sympy

from exactepi.derivation.cases import is_tight
from exactepi.derivation.facts import Branch, Facts
from exactepi.derivation.inequalities import Inequality, equal
from exactepi.derivation.ratios import ONE, n
from exactepi.derivation.regimes import DerivedRegime, healthy_limit
from exactepi.derivation.runs import K_RANGE, Ending
from exactepi.derivation.summation import by_size
from exactepi.derivation.to_sympy import Writer
from exactepi.results.notation import written
from exactepi.results.regimes import ReasoningStep

_BEGINNINGS = {
    "waiting": (
        "Until agent 1 first moves, nobody is infected and each mover goes to 1.",
        "The number k of these early movers is equally likely to be any of 0, …, n − 1.",
    ),
    "over-exposed": ("The healthy are over-exposed from the start, so the first epoch infects all who do not move.",),
    "settled": ("Nobody is over-exposed, and agent 1 already plays 1.",),
    "still": ("Nobody is over-exposed, and no move changes anything until agent 1 goes to 1.",),
    "rising": ("Nobody is over-exposed, and a healthy mover rises to an action below 1.",),
}
_FIXED_POINT = "With m infected, the healthy rise to the fixed point of their response: γ if {}, and otherwise 1."


def reasoning(regime: DerivedRegime, facts: Facts, writer: Writer, of: str) -> Iterator[ReasoningStep]:
    """The steps by which a regime's law is found. `facts` are the regime's."""
    yield from (ReasoningStep(0, text) for text in _BEGINNINGS[regime.scheme])
    yield from _Tree(regime, writer).steps(facts.given(*K_RANGE), regime.leaves, 0)
    if regime.scheme == "waiting":
        yield ReasoningStep(0, "The law is the average over k.")
    if of == "actions":
        lowered = writer.relation(healthy_limit(facts.solver, regime.model).lowered, {}, "m")
        yield ReasoningStep(0, _FIXED_POINT, (written(lowered),))


@dataclass(frozen=True)
class _Tree:
    regime: DerivedRegime
    writer: Writer

    def steps(self, facts: Facts, leaves: Sequence[Branch[list[Ending]]], depth: int) -> Iterator[ReasoningStep]:
        if all(_agree(facts.given(*leaf.path), leaf.value, leaves[0].value) for leaf in leaves):
            yield from self._leaf(leaves[0].value, depth)
            return
        for fork in dict.fromkeys(leaf.path[0] for leaf in leaves):
            yield self._fork(facts, fork, depth)
            below = [Branch(leaf.path[1:], leaf.value) for leaf in leaves if leaf.path[0] == fork]
            yield from self.steps(facts.given(fork), below, depth + 1)

    def _fork(self, facts: Facts, fork: Inequality, depth: int) -> ReasoningStep:
        """The line for one side of a fork. It takes for granted only the facts before the fork."""
        pins = facts.pins() | ({"n": 2} if facts.implies(*equal(n, 2)) else {})
        text, formulas = "If {}", [self.writer.relation(fork, pins, equation=is_tight(facts.given(fork), fork))]
        for threshold in self.regime.thresholds:
            if threshold.condition in (fork, fork.negation):
                solved = threshold.bound.inequality
                formulas.append(
                    self.writer.relation(solved if fork == threshold.condition else solved.negation, {}, "k")
                )
                text += ", that is {}"
        if meaning := fork.meaning[0]:
            text += f", {meaning}"
        return ReasoningStep(depth, f"{text}:", tuple(map(written, formulas)))

    def _leaf(self, endings: list[Ending], depth: int) -> Iterator[ReasoningStep]:
        if not endings:
            yield ReasoningStep(depth, "The healthy can rise through infinitely many states, and the method stops.")
        for size, chance in sorted(by_size(endings).items(), key=lambda pair: pair[1].size):
            text, formulas = "The number infected is {}", [self.writer.expression(size)]
            if chance != ONE:
                text += " with probability {}"
                forms = self.writer.expression(chance), 1 - self.writer.expression(1 - chance)
                formulas.append(min(forms, key=sympy.count_ops))
                routes = [ending.draws for ending in endings if ending.size == size]
                if len(routes) == 1:
                    text += f", by drawing {' and then '.join(routes[0])}"
            yield ReasoningStep(depth, f"{text}.", tuple(map(written, formulas)))


def _agree(facts: Facts, endings: list[Ending], others: list[Ending]) -> bool:
    match endings, others:
        case [ending], [other]:
            return facts.implies(*equal(ending.size, other.size))
    return by_size(endings) == by_size(others)
