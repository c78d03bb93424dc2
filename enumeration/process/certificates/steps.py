"""The proofs that the two exact searches find, as steps on boxes with counts. docs/certificates.md defines them."""

import graphlib
import itertools
from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from gmpy2 import mpq

from enumeration.budget import Budget
from enumeration.process.limit.box_search import BoxSearch, Law, Proved
from enumeration.process.states.boxes import AT_RISK, INFECTED, RETIRED, SAFE, SPENT, Box, BoxRules, finished, is_calm
from enumeration.process.states.lumping import ONE, ZERO, Census, Classes, Lumped, View, census
from enumeration.rationals import Number

STATUSES = ("immune", "safe", "healthy", "infected")  # in the order in which the checker deals agents to cells
_NAMES = {SAFE: "safe", AT_RISK: "healthy", INFECTED: "infected"}
IDLE = "idle"


@dataclass(frozen=True)
class Settled:
    """The target of a move after which nobody more is infected."""

    census: Census


class ProposedMove(NamedTuple):
    """A cell of a step. `target` is IDLE, a `Settled`, or the key of another step."""

    home: int
    status: str
    low: Number
    high: Number
    size: int
    target: Hashable


class ProposedStep(NamedTuple):
    """A step of a certificate, before the checker has seen it."""

    lines: list[ProposedMove]
    after_idle: Hashable = None

    @property
    def exits(self) -> list[tuple[Hashable, int]]:
        """Each target that leaves the step, with its number of movers."""
        pairs = ((self.after_idle if line.target == IDLE else line.target, line.size) for line in self.lines)
        return [(target, size) for target, size in pairs if target is not None]


class Proof(NamedTuple):
    """The first state's target, and the steps by their keys. Each step comes before all that it leads to."""

    start: Hashable
    steps: dict[Hashable, ProposedStep]

    def law(self) -> Law:
        """The law of who is infected in the limit, as the steps give it."""
        masses: dict[Hashable, mpq] = defaultdict(mpq, {self.start: ONE})
        for key, step in self.steps.items():
            exits = step.exits
            share = masses.pop(key) / sum(size for _, size in exits)
            for target, size in exits:
                masses[target] += share * size
        return {target.census: p for target, p in masses.items() if isinstance(target, Settled)}


class PlainWalk:
    """All the lumped states, breadth first. Where they are finitely many, each is a step."""

    def __init__(self, classes: Classes, budget: Budget) -> None:
        self.classes, self.budget = classes, budget
        self._targets: dict[Lumped, Hashable] = {}
        self._views: list[View] = []
        self._steps: dict[Hashable, ProposedStep] = {}
        self._start = self._target(classes.start)

    def proof(self, states: float) -> Proof | None:
        """The proof with a step for each state, or None if there are more than `states` of them."""
        while len(self._steps) < len(self._views):
            if len(self._targets) > states:
                return None
            key = len(self._steps)
            self._steps[key] = self._step(self._views[key])
        return _ordered(self._start, self._steps)

    def _target(self, state: Lumped) -> Hashable:
        self.budget.check()
        if state not in self._targets:
            view = View(self.classes, state)
            if view.settled():
                self._targets[state] = Settled(census(self.classes, state))
            else:
                self._targets[state] = len(self._views)
                self._views.append(view)
        return self._targets[state]

    def _step(self, view: View) -> ProposedStep:
        lines, after_idle = [], None
        for k, (entry, (_, following)) in enumerate(zip(view.state, view.moves(), strict=True)):
            status = "healthy" if k in view.exposed else "safe"
            if entry.clock:
                status = "infected"
            target = IDLE if following == view.state else self._target(following)
            if view.exposed and entry.clock and entry.action == ONE:  # The move is idle, but infections follow it.
                target, after_idle = IDLE, target
            lines.append(ProposedMove(entry.home, status, entry.action, entry.action, entry.size, target))
        return ProposedStep(_arranged(lines), after_idle)


def box_proof(search: BoxSearch, start: Box) -> Proof:
    """The part of a recording search that proves the law of `start`."""
    rules = search.rules
    needed: list[Proved] = []
    keys: dict[int, int] = {}

    def target(box: Box | None) -> Hashable:
        assert box is not None, "the search decided every test in a box that it solved"
        if finished(box):
            return Settled(rules.census(box))
        proved = search.proofs[box]
        if id(proved) not in keys:
            keys[id(proved)] = len(needed)
            needed.append(proved)
        return keys[id(proved)]

    first, steps = target(start), dict[Hashable, ProposedStep]()
    for key, (box, group, _) in enumerate(needed):
        rules.budget.check()
        targets: dict[int, Hashable] = {}
        for following, movers in rules.exits(box, group):
            targets |= dict.fromkeys(movers, target(following))
        idle = [] if is_calm(box) else [i for i, cell in enumerate(box) if cell.status == RETIRED or cell == SPENT]
        after_idle = targets[idle[0]] if idle else None
        targets |= dict.fromkeys(idle, IDLE)
        lines = (
            ProposedMove(rules.home[i], *known, 1, targets.get(i, IDLE)) for i, known in enumerate(_known(rules, box))
        )
        steps[key] = ProposedStep(_arranged(lines), after_idle)
    return _ordered(first, steps)


def _known(rules: BoxRules, box: Box) -> Iterable[tuple[str, Number, Number]]:
    """Each agent's status and actions. What the search has forgotten, and marks as 0 or 1, may be any action."""
    immune = [
        cell.status == RETIRED and {box[j].status for j in others} == {INFECTED}
        for cell, others in zip(box, rules.neighbours, strict=True)
    ]
    for i, cell in enumerate(box):
        if cell.status == RETIRED:
            yield "immune" if immune[i] else "safe", ZERO, ONE
        elif cell.status == INFECTED and all(immune[j] or box[j].status == INFECTED for j in rules.neighbours[i]):
            yield "infected", ZERO, ONE
        else:
            yield _NAMES[cell.status], cell.low, cell.high


def _arranged(lines: Iterable[ProposedMove]) -> list[ProposedMove]:
    """The cells sorted by class and status, and otherwise as given, with equal neighbours counted together."""
    ordered = sorted(lines, key=lambda line: (line.home, STATUSES.index(line.status)))
    runs = itertools.groupby(ordered, key=lambda line: line._replace(size=0))
    return [line._replace(size=sum(equal.size for equal in run)) for line, run in runs]


def _ordered(start: Hashable, steps: dict[Hashable, ProposedStep]) -> Proof:
    later = {key: [target for target, _ in step.exits if target in steps] for key, step in steps.items()}
    return Proof(start, {key: steps[key] for key in [*graphlib.TopologicalSorter(later).static_order()][::-1]})
