"""One epoch of one ordering, in the terms of the paper's lemmas. `verification/` fills these in from the rules."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from exactepi.theory.exactness import Expr, value_at


class Snapshot(NamedTuple):
    """Who is infected, and what everyone plays."""

    infected: frozenset[int]
    actions: tuple[Fraction, ...]

    @property
    def healthy(self) -> list[int]:
        """The agents who are not infected."""
        return [i for i in range(len(self.actions)) if i not in self.infected]

    @property
    def infected_play_one(self) -> bool:
        """Whether every infected agent plays 1."""
        return all(self.actions[i] == 1 for i in self.infected)


@dataclass(frozen=True)
class ChosenAction:
    """An agent's action, with all else that its utility depends on."""

    infected: bool
    immunity: Fraction
    exposure: Fraction
    action: Fraction

    def utility(self, action: Fraction) -> tuple[bool, Fraction]:
        """A key that orders actions as the utility (2.1) does.

        That is 1 for staying healthy, plus f(action) in [0, 1], and the order is the same for any increasing f.
        """
        return not self.infected and action * self.exposure <= self.immunity, action

    def is_best(self) -> bool:
        """Whether no action in [0, 1] is better. Utility rises on each side of τ/r, so only τ/r and 1 could be."""
        rivals = [Fraction(1), self.immunity / self.exposure] if self.exposure > self.immunity else [Fraction(1)]
        return 0 <= self.action <= 1 and all(self.utility(self.action) >= self.utility(x) for x in rivals)


class Past(NamedTuple):
    """What the lemmas need to know of the epochs so far."""

    quiet: bool = False  # The last epoch left the infected set as it was.
    waiting: bool = True  # None of the first infected has moved.
    just_moved: bool = False  # The last epoch ended that wait.
    sealed: bool = False  # The premise of Lemma 8 has been met.
    fading: bool = False  # That of Lemma 5 has.


@dataclass(frozen=True)
class Transition:
    """One epoch, from S_t, `before`, to S_(t+1), `after`. `point` has the common parameters and the thresholds."""

    point: Mapping[Expr, Expr]
    immunities: tuple[Fraction, ...]
    start: Snapshot
    past: Past
    before: Snapshot
    mover: int
    choice: ChosenAction
    after: Snapshot

    @property
    def midway(self) -> Snapshot:
        """The state Ŝ_t, in which the mover has chosen, and nobody has yet fallen ill or recovered."""
        actions = self.before.actions
        return Snapshot(self.before.infected, (*actions[: self.mover], self.choice.action, *actions[self.mover + 1 :]))

    @property
    def infects(self) -> bool:
        """Whether anyone is newly infected."""
        return not self.after.infected <= self.before.infected

    @property
    def changes_no_action(self) -> bool:
        """Whether the mover keeps its action."""
        return self.choice.action == self.before.actions[self.mover]

    @property
    def waiting(self) -> bool:
        """Whether, even after this epoch, none of the first infected has moved."""
        return self.past.waiting and self.mover not in self.start.infected

    @property
    def sealed(self) -> bool:
        """Whether the premise of Lemma 8 has been met, now or earlier."""
        cautious = all(self.before.actions[i] <= self.immunities[i] for i in self.before.healthy)
        return self.past.sealed or (cautious and self.before.infected_play_one)

    @property
    def remembered(self) -> Past:
        """The past of the next epoch."""
        return Past(
            quiet=self.after.infected == self.before.infected,
            waiting=self.waiting,
            just_moved=self.past.waiting and not self.waiting,
            sealed=self.sealed,
            fading=self.past.fading or (self.midway.infected_play_one and not self.infects),
        )

    def value(self, symbol: Expr) -> Fraction:
        """The value of a parameter or a threshold."""
        return value_at(symbol, self.point)
