"""Sets of states, carried through the rules with exact interval arithmetic. `step` assumes no recovery.

A box gives each agent a status and an interval for its action, and stands for every state inside those intervals
whose SAFE agents are not over-exposed. That last fact cannot be read from intervals (a mover sits exactly on
a r = τ), so it is carried along. Best responses rise with H and fall with I, so corners give their exact range.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from enumeration.budget import Budget
from enumeration.process.states.fixed_point import capped_fixed_point
from enumeration.process.states.lumping import ONE, ZERO, Census, Classes, Lumped, response
from enumeration.rationals import Number

# AT_RISK agents may be over-exposed. RETIRED ones are healthy for good, and no longer affect any infection.
SAFE, AT_RISK, INFECTED, RETIRED = range(4)


class AgentRange(NamedTuple):
    """One agent's status, and the least and greatest action that it may have."""

    status: int
    low: Number
    high: Number


Box: TypeAlias = tuple[AgentRange, ...]

SPENT = AgentRange(INFECTED, ONE, ONE)
_GONE = AgentRange(RETIRED, ZERO, ZERO)


def finished(box: Box) -> bool:
    """Whether nobody can be infected any more. The box that holds one state is finished iff the state is settled."""
    return all(cell.status >= INFECTED for cell in box)


def is_calm(box: Box) -> bool:
    """Whether every state of the box is known to be calm."""
    return AT_RISK not in [cell.status for cell in box]


class BoxRules:
    """The rules on boxes. Agents are laid out class by class, and twins are sorted by `order`.

    Any order of twins is sound. It only helps equal boxes to meet.
    """

    def __init__(
        self, classes: Classes, budget: Budget, order: Callable[[AgentRange], AgentRange] | None = None
    ) -> None:
        self.budget, self._order = budget, order
        home = [c for c, members in enumerate(classes.members) for _ in members]
        self.home, self.classes = home, len(classes.members)
        self.tau = [classes.tau[c] for c in home]
        weights = [{d: ONE if g == ONE else g for d, g in links.items()} for links in classes.links]
        self.links = [
            [(j, weights[c][d]) for j, d in enumerate(home) if j != i and d in weights[c]] for i, c in enumerate(home)
        ]
        self.neighbours = [[j for j, _ in links] for links in self.links]
        spans = [slice(home.index(c), home.index(c) + len(members)) for c, members in enumerate(classes.members)]
        self._twins = [span for span in spans if span.stop - span.start > 1]

    def point(self, state: Lumped) -> Box:
        """The box that holds one state."""
        cells = [AgentRange(INFECTED if clock else AT_RISK, x, x) for _, clock, x, size in state for _ in range(size)]
        return self._tidy(cells)

    def census(self, box: Box) -> Census:
        """The number infected in each class."""
        counts = [0] * self.classes
        for c, cell in zip(self.home, box, strict=True):
            if cell.status == INFECTED:
                counts[c] += 1
        return tuple(counts)

    def responses(self, box: Sequence[AgentRange], i: int) -> tuple[Number, Number]:
        """The least and greatest best response of the healthy agent i."""
        i_low = i_high = h_low = h_high = ZERO
        for j, g in self.links[i]:
            status, low, high = box[j]
            if g is not ONE:  # Most networks have no weights, and this is the searches' innermost loop.
                low, high = g * low, g * high
            if status == INFECTED:
                i_low += low
                i_high += high
            else:
                h_low += low
                h_high += high
        return response(self.tau[i], i_high, h_low), response(self.tau[i], i_low, h_high)

    def step(self, box: Box, mover: int) -> Box | None:
        """A box holding every state one epoch on, or None if the box leaves an infection undecided."""
        cells = list(box)
        if box[mover].status == SAFE and is_calm(box):
            self._move(cells, mover)  # A mere rise, which infects nobody and retires nobody.
            return self.sorted(cells)
        return self._tidy(cells) if self.play(cells, mover) else None

    def play(self, cells: list[AgentRange], mover: int, guesses: Sequence[bool] = ()) -> bool:
        """Play one epoch in place. Returns False if a test is undecided, beyond those that `guesses` answer in turn."""
        harmful = self._move(cells, mover)
        tested = {i for i, cell in enumerate(cells) if cell.status == AT_RISK}
        if harmful:
            tested.update(j for j in self.neighbours[mover] if cells[j].status == SAFE)
        caught = []
        for i in tested:
            _, low, high = cells[i]
            least, most = self.responses(cells, i)
            if not high > least:
                cells[i] = AgentRange(SAFE, low, high)
            elif low > most:
                caught.append(i)
            elif not guesses:
                return False
            else:
                if guesses[0]:
                    caught.append(i)
                    cells[i] = AgentRange(AT_RISK, max(low, least), high)
                else:
                    cells[i] = AgentRange(SAFE, low, min(high, most))
                guesses = guesses[1:]
        for i in caught:
            cells[i] = AgentRange(INFECTED, cells[i].low, cells[i].high)
        for j in {j for i in caught for j in self.neighbours[i]}:
            if cells[j].status == SAFE:
                cells[j] = AgentRange(AT_RISK, cells[j].low, cells[j].high)
        return True

    def _move(self, cells: list[AgentRange], mover: int) -> bool:
        """Move one agent in place, and say whether that may raise its neighbours' exposure."""
        status, low, _ = before = cells[mover]
        if status == INFECTED:
            cells[mover] = SPENT
            return before != SPENT
        if status != RETIRED:
            least, most = self.responses(cells, mover)
            cells[mover] = AgentRange(SAFE, low if status == SAFE and low > least else least, most)
        return status == AT_RISK

    def acquit(self, cells: list[AgentRange]) -> None:
        """Mark as safe, in place, those at risk who are over-exposed in no state of the box."""
        for i, cell in enumerate(cells):
            if cell.status == AT_RISK and not cell.high > self.responses(cells, i)[0]:
                cells[i] = AgentRange(SAFE, cell.low, cell.high)

    def alike(self, box: Box, movers: Iterable[int]) -> Iterable[list[int]]:
        """The movers, in groups whose members all lead to the same box, up to swapping twins."""
        groups: dict[tuple[int, AgentRange] | None, list[int]] = {}
        for mover in movers:
            cell = box[mover]
            idle = cell.status == RETIRED or cell == SPENT  # These change no action, whatever their class.
            groups.setdefault(None if idle else (self.home[mover], cell), []).append(mover)
        return groups.values()

    def exits(self, box: Box, closed: Collection[int] = ()) -> Iterator[tuple[Box | None, list[int]]]:
        """Each step with its movers, less the self-loops, which include the moves of the group `closed`."""
        active = [i for i in range(len(box)) if i not in closed]
        if is_calm(box):
            active = [i for i in active if box[i].status != RETIRED and box[i].low != ONE]
        # The infected first: theirs are the moves that can leave a test undecided.
        active.sort(key=lambda i: box[i].status != INFECTED)
        for movers in self.alike(box, active):
            if (following := self.step(box, movers[0])) != box:
                yield following, movers

    def widen(self, box: Box, group: Collection[int]) -> Box:
        """A box that holds this one and is closed under the moves of `group`. Nobody in `box` may be AT_RISK.

        The group then only rises, and never passes its fixed point against the most favourable corner.
        """
        pressure = {
            i: sum((g * box[j].low for j, g in self.links[i] if box[j].status == INFECTED), ZERO) for i in group
        }
        scales = {i: self.tau[i] / infected for i, infected in pressure.items() if infected}
        responses = {}
        for i, scale in scales.items():
            rest = ZERO
            for j, g in self.links[i]:
                if box[j].status == SAFE and j not in scales:
                    rest += g if j in group else g * box[j].high
            responses[i] = self.tau[i] + scale * rest, {j: scale * g for j, g in self.links[i] if j in scales}
        top = capped_fixed_point(responses, self.budget)
        return tuple(AgentRange(SAFE, cell.low, top.get(i, ONE)) if i in group else cell for i, cell in enumerate(box))

    def _tidy(self, cells: list[AgentRange]) -> Box:
        """The box, with what can no longer matter forgotten."""
        self.acquit(cells)
        healthy = {i for i, cell in enumerate(cells) if cell.status <= AT_RISK}
        # Danger starts with the over-exposed and beside the infected who may still rise, and spreads to the healthy.
        endangered = [i for i in healthy if cells[i].status == AT_RISK or self._threatened(cells, i, healthy)]
        retired = healthy.difference(endangered)
        for i in endangered:
            reached = retired.intersection(self.neighbours[i])
            retired -= reached
            endangered += reached
        for i in retired:
            cells[i] = _GONE
        healthy -= retired
        for i, cell in enumerate(cells):
            if cell.status == INFECTED and healthy.isdisjoint(self.neighbours[i]):
                cells[i] = SPENT
        return self.sorted(cells)

    def _threatened(self, cells: list[AgentRange], i: int, healthy: set[int]) -> bool:
        """Whether the safe agent i has a rising neighbour, and is not surrounded."""
        infected = [cells[j] for j in self.neighbours[i] if cells[j].status == INFECTED]
        if all(cell == SPENT for cell in infected):
            return False
        return not healthy.isdisjoint(self.neighbours[i]) or not any(cell.low for cell in infected)

    def sorted(self, cells: list[AgentRange]) -> Box:
        """The box with each class of twins put in order. The list is changed too."""
        for span in self._twins:
            cells[span] = sorted(cells[span], key=self._order)
        return tuple(cells)
