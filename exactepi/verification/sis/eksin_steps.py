"""The steps of the supplement's proofs, on cases drawn up from the literal rules. `sis verify --all` adds them."""

import functools
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias

from enumeration.budget import Budget
from enumeration.sis import rules
from enumeration.sis.rules import Game
from exactepi.results.report import Check
from exactepi.sis.inputs import Setup
from exactepi.theory.eksin import steps
from exactepi.theory.eksin.steps import Constants, Player, Switch, Transmission
from exactepi.theory.exactness import Expr
from exactepi.theory.properties import Case, Property
from exactepi.verification.verdicts import attempted, tally

MAX_PEOPLE, MAX_IN_CHAIN = 9, 6  # For all states or profiles, and for the law of a step from each state.
STEPS = 3  # For which a patient zero is followed.

People: TypeAlias = frozenset[int]


def step_checks(setup: Setup, applies: Callable[[Expr], bool], budget: Budget) -> tuple[list[Check], list[str]]:
    """The checks of the proofs' steps whose hypotheses hold, and notes on those left out."""
    if setup.n > MAX_PEOPLE:
        return [], [f"The steps of the proofs are checked for at most {MAX_PEOPLE} people."]

    def check(claims: Sequence[Property[Case]], cases: Iterable[tuple[Case, str]], scope: str) -> list[Check]:
        claims = [claim for claim in claims if applies(claim.hypotheses)]
        return attempted(claims, lambda: tally(claims, list(cases), scope))

    literal = _Literal(setup, setup.game(budget), budget)
    checks = check(steps.OF_PLAYERS, literal.players(), "all states")
    checks += check(steps.OF_SWITCHES, literal.switches(), "all profiles")
    if setup.n > MAX_IN_CHAIN:
        return checks, [f"S38 to S41, and S54 to S59, are checked for at most {MAX_IN_CHAIN} people."]
    return checks + check(steps.OF_TRANSMISSIONS, literal.transmissions(), f"{STEPS} steps"), []


@dataclass(frozen=True, eq=False)
class _Literal:
    """The cases that the literal rules give. Each comes with words that say where it is."""

    setup: Setup
    game: Game
    budget: Budget

    def players(self) -> Iterator[tuple[Player, str]]:
        for sick, social in self._played.items():
            for i in range(self.game.n):
                chance = None
                if self.game.n <= MAX_IN_CHAIN:
                    chance = sum((p for after, p in self._laws[sick].items() if i in after), Fraction(0))
                payoff = rules.payoff(self.game, sick, social, i)
                player = Player(*self._person(sick, social, i), i in social, payoff, chance)
                yield player, f"person {self._names([i])} with {{{self._names(sick)}}} sick"

    def switches(self) -> Iterator[tuple[Switch, str]]:
        game, sick = self.game, self.setup.infected
        welfare = {social: rules.welfare(game, sick, social) for social in self._subsets()}
        optimum = max(welfare.values())
        for social in self._subsets():
            contacts = sum(len(social.intersection(rules.rivals(game, sick, i))) for i in social & sick)
            after = functools.partial(
                Switch,
                welfare_after=welfare[social],
                socialising=len(social),
                contacts=contacts,
                equilibrium=rules.is_equilibrium(game, sick, social),
                optimum=optimum,
            )
            for i in sorted(social):
                gain = rules.payoff(game, sick, social, i) - rules.payoff(game, sick, social - {i}, i)
                switch = after(*self._person(sick, social, i), gain, welfare[social - {i}])
                yield switch, f"person {self._names([i])} with {{{self._names(social)}}} socialising"

    def transmissions(self) -> Iterator[tuple[Transmission, str]]:
        for zero, neighbours in enumerate(self.game.neighbours):
            # The chance of each state, on the paths along which patient zero has not healed.
            paths: Mapping[People, Fraction] = {frozenset([zero]): Fraction(1)}
            for t in range(1, STEPS + 1):
                for j in neighbours:
                    exposed = {sick: p for sick, p in paths.items() if j not in sick}
                    if total := sum(exposed.values()):
                        out = sum(p for sick, p in exposed.items() if zero in self._played[sick])
                        met = sum(p for sick, p in exposed.items() if {zero, j} <= self._played[sick])
                        chance = self._per_contact * met
                        case = Transmission(self._constants, len(neighbours), t, chance, chance / total, out / total)
                        yield case, f"step {t}, from {self._names([zero])} to {self._names([j])}"
                paths = self._onward(paths, zero)

    def _onward(self, paths: Mapping[People, Fraction], zero: int) -> dict[People, Fraction]:
        following: dict[People, Fraction] = defaultdict(Fraction)
        for sick, p in paths.items():
            for after, q in self._laws[sick].items():
                if zero in after:
                    following[after] += p * q
        return following

    def _person(self, sick: People, social: People, i: int) -> tuple[Constants, bool, int, int, int]:
        rivals = rules.rivals(self.game, sick, i)
        return self._constants, i in sick, len(self.game.neighbours[i]), len(rivals), len(social.intersection(rivals))

    def _names(self, people: Iterable[int]) -> str:
        return ", ".join(str(self.setup.network.labels[i]) for i in sorted(people))

    def _subsets(self) -> Iterator[People]:
        for people in rules.subsets(range(self.game.n)):
            self.budget.check()
            yield people

    @cached_property
    def _constants(self) -> Constants:
        return Constants(self.game.n, *(self.setup[name] for name in ("beta", "delta", "c0", "c1", "c2")))

    @cached_property
    def _per_contact(self) -> Fraction:
        """The chance that one contact infects, from the rules on a pair who have no reason to isolate."""
        pair = Game(2, [(0, 1)], Fraction(1), Fraction(0), Fraction(0))
        law = rules.step_law(pair, self._constants.beta, self._constants.delta, {0})
        return sum((p for sick, p in law.items() if 1 in sick), Fraction(0))

    @cached_property
    def _played(self) -> dict[People, People]:
        return {sick: rules.played(self.game, sick) for sick in self._subsets()}

    @cached_property
    def _laws(self) -> dict[People, dict[People, Fraction]]:
        beta, delta = self._constants.beta, self._constants.delta
        return {sick: rules.step_law(self.game, beta, delta, sick) for sick in self._subsets()}
