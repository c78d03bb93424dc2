"""Epochs on a state of groups, whose actions and sizes are formulas, and the two ways of following them to the end."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TypeAlias

from exactepi.derivation.facts import Facts
from exactepi.derivation.inequalities import at_most
from exactepi.derivation.ratios import ONE, OutOfReach, Ratio, a, k, n, total
from exactepi.derivation.rules import Rules

MAX_EPOCHS = 8  # With the paper's rules no finite tree is half as deep.
K_RANGE = (at_most(0, k), at_most(k, n - 1))


class EndlessTree(OutOfReach):
    """The states that a run can reach are not a finite tree."""


@dataclass(frozen=True)
class Group:
    """`count` agents, perhaps none, who are alike. `name` is for the reader."""

    name: str
    infected: bool
    action: Ratio
    count: Ratio


State: TypeAlias = tuple[Group, ...]


@dataclass(frozen=True)
class Ending:
    """With this probability `draws` are the next moves that change anything, and `size` agents end up infected."""

    size: Ratio
    probability: Ratio
    draws: tuple[str, ...] = ()


def start(first: Ratio) -> State:
    """The state S₀, in which agent 1 plays `first`."""
    return Group("agent 1", True, first, ONE), Group("the others", False, a, n - 1)


def waited(first: Ratio) -> State:
    """The state in which k healthy agents have moved to 1, and agent 1 has not yet moved."""
    leader, others = start(first)
    return leader, Group("the early movers", False, ONE, k), replace(others, count=n - 1 - k)


@dataclass(frozen=True)
class Run:
    """The rules, applied under some facts. Each method forks the facts where they leave its answer open."""

    rules: Rules
    facts: Facts

    def present(self, state: State) -> Iterator[Group]:
        """The groups that hold somebody."""
        return (group for group in state if self.facts.less(0, group.count))

    def healthy(self, state: State) -> Iterator[Group]:
        """The healthy groups that hold somebody."""
        return self.present(tuple(group for group in state if not group.infected))

    def response(self, state: State, group: Group) -> Ratio:
        """The best response of one agent of the group."""
        if group.infected:
            return self.rules.infected_response()
        return self.rules.healthy_response(self.facts, *_neighbours(state, group))

    def over_exposed(self, state: State, group: Group, when: str) -> bool:
        """Whether a healthy group is over-exposed. `when` words the moment, for the reasoning."""
        since = len(self.facts.known)
        answer = self.rules.over_exposed(self.facts, group.action, *_neighbours(state, group))
        self.facts.explain(since, f"{group.name} are over-exposed {when}", f"{group.name} are safe {when}")
        return answer

    def calm(self, state: State) -> bool:
        """Whether nobody is over-exposed."""
        when = "once the early movers are infected" if sum(group.infected for group in state) > 1 else "as things stand"
        return not any(self.over_exposed(state, group, when) for group in self.healthy(state))

    def stays(self, state: State, group: Group) -> bool:
        """Whether the group already plays its best response."""
        return self.facts.equal(self.response(state, group), group.action)

    def epoch(self, state: State, drawn: Group) -> State:
        """The state after one agent of this group moves, and all who are then over-exposed are infected at once."""
        mover = replace(drawn, action=self.response(state, drawn), count=ONE)
        if drawn.count != ONE:
            mover = replace(mover, name="the same agent")
        rest = (replace(group, count=group.count - 1) if group is drawn else group for group in state)
        midway = (*(group for group in rest if group.count), mover)
        when = f"when {_one_of(drawn)} moves"
        caught = [group for group in self.healthy(midway) if self.over_exposed(midway, group, when)]
        return tuple(replace(group, infected=True) if group in caught else group for group in midway)

    def settled(self, state: State) -> bool:
        """Whether nobody is ever infected again, given that the state is calm. `settled_states` proves both tests."""
        infected = [group for group in state if group.infected]
        healthy = total(group.count for group in state if not group.infected)
        if self.facts.implies(at_most(healthy, 0)):
            return True

        def alone() -> bool:
            return not self.facts.less(1, healthy) and self.facts.less(0, total(g.action * g.count for g in infected))

        def at_rest() -> bool:
            return all(self.stays(state, group) or not self.facts.less(0, group.count) for group in infected)

        # The test that is likely to need no fork comes first.
        if self.facts.implies(at_most(healthy, 1)):
            return alone() or at_rest()
        return at_rest() or alone()

    def endings(self, state: State, epochs: int = MAX_EPOCHS) -> list[Ending]:
        """The leaves of the finite tree from a state.

        A move that changes nothing is left out, and the other moves share its probability.
        """
        calm = self.calm(state)
        if calm and self.settled(state):
            return [Ending(self._size(state), ONE)]
        movers = [group for group in self.present(state) if not (calm and self.stays(state, group))]
        healthy_can_rise = calm and not all(group.infected for group in movers)
        if not epochs or not movers or healthy_can_rise:
            raise EndlessTree("the healthy can keep raising their actions before agent 1 moves")
        agents = total(group.count for group in movers) if calm else n
        return [
            Ending(ending.size, ending.probability * group.count / agents, (_one_of(group), *ending.draws))
            for group in movers
            for ending in self.endings(self.epoch(state, group), epochs - 1)
        ]

    def waits(self, first: Ratio) -> bool:
        """Whether, for every k, a healthy agent's move leads from the state with k early movers only to k or k + 1."""
        state = waited(first)

        def step(facts: Facts) -> bool:
            run = Run(self.rules, facts)
            return run.calm(state) and all(facts.equal(run.response(state, g), 1) for g in run.healthy(state))

        return all(branch.value for branch in self.facts.given(*K_RANGE).branches(step))

    def after_waiting(self, first: Ratio) -> list[Ending]:
        """The leaves of the tree from agent 1's first move, which follows k others."""
        state = waited(first)
        return self.endings(self.epoch(state, state[0]))

    def _size(self, state: State) -> Ratio:
        """The number infected. Two ways to count it differ by empty groups alone, and one free of k is preferred."""
        spared = n - total(group.count for group in self.healthy(state))
        return total(group.count for group in state if group.infected) if "k" in spared.names else spared


def _neighbours(state: State, group: Group) -> tuple[Ratio, Ratio]:
    """The total action of a healthy agent's infected neighbours, and of all of them."""
    sick = total(each.action * each.count for each in state if each.infected)
    return sick, total(each.action * each.count for each in state) - group.action


def _one_of(group: Group) -> str:
    return group.name if group.count == ONE else f"one of {group.name}"
