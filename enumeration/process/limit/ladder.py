"""Ever finer passes. Each is chosen from what the last one lost, and its count of moves, so results repeat."""

import math
from dataclasses import replace
from fractions import Fraction

from enumeration import machine
from enumeration.budget import Budget, clock
from enumeration.process.limit.passes.keys import GRADE_MASS_BITS
from enumeration.process.limit.passes.layout import MASS
from enumeration.process.limit.passes.pushing import Effort, finest_bits, row_bytes, run_pass
from enumeration.process.limit.passes.setting_up import Encoded
from enumeration.process.limit.passes.totals import Fineness, Pass
from enumeration.process.pace import Pace
from enumeration.process.states.explored import NO_RUNS, RunsWanted

FIRST = Fineness(grid_bits=3, lightest=2.0**-7)
# Each pass is meant to take this many times the moves of the one before. Smaller steps would repeat more work, and
# larger ones would leave more of the time unused.
GROWTH = 2.7
# A stride of s divides `lightest` by 2^s, and the cells by 2^(s × GRID_SHARE).
FIRST_STRIDE, SHORTEST_STRIDE, LONGEST_STRIDE = 2.0, 1.0, 8.0
GRID_SHARE = 0.6
# Boxes this many times heavier than the lightest are few, so that buckets of their own cost little.
HEAVY = 2**7
# A loss is left alone while the other is this many times as large. In large passes a finer grid costs little.
LIGHT_MARGIN, UNDECIDED_MARGIN, COMPILED_UNDECIDED_MARGIN = 2, 4, 16
# A pass that grew by less than this is running out of buckets, and one that gives up none is tried, within a limit.
LEVELLING_OFF, LAST_TRY = 2, 4
# A finer grid makes buckets lighter, so the width may stand still for two passes. The trend is taken over three.
TREND_SPAN = GROWTH**3
# Threads pay from about so many moves. Beyond so many threads, reading each other's mail outweighs the work.
MOVES_FOR_THREADS, MOST_THREADS = 100_000, 8


class Ladder:
    """The passes made in one arithmetic. `best` is the narrowest, and `last` the latest."""

    def __init__(self, model: Encoded, tolerance: Fraction, budget: Budget, sampling: RunsWanted = NO_RUNS) -> None:
        self.model, self._budget, self._sampling = model, budget, sampling
        self.best: Pass | None = None
        self.last: Pass | None = None
        self.next: Fineness | None = FIRST  # None once no finer pass would help.
        self._pace = Pace(budget, float(tolerance), TREND_SPAN)
        self._stride, self._growth, self._seconds = FIRST_STRIDE, GROWTH, 0.0

    @property
    def width(self) -> Fraction:
        """The probability that the best pass left undecided."""
        return self.best.width if self.best else Fraction(1)

    @property
    def next_moves(self) -> float:
        """About how many moves the next pass will take."""
        return self.last.moves * GROWTH if self.last else 0

    def check_worthwhile(self, width: Fraction) -> None:
        """Raise if the budget is too small for further passes to halve this width."""
        self._pace.check(self._seconds * min(GROWTH, max(self._growth, LEVELLING_OFF)), float(width))
        if self.last:
            self._budget.reserve(self.last.rows * min(self._growth, LEVELLING_OFF) * row_bytes(self.model))

    def climb(self) -> None:
        """Make the next pass."""
        assert self.next
        started = clock.now()
        made = run_pass(self.model, self.next, self._budget, self._effort(math.inf))
        assert made
        self._seconds = clock.now() - started
        if self.last:
            self._growth = made.moves / max(1, self.last.moves)
            wanted = self._stride * math.log(GROWTH) / math.log(max(self._growth, math.sqrt(GROWTH)))
            self._stride = min(max(wanted, SHORTEST_STRIDE), LONGEST_STRIDE)
        self._keep(made)
        self._pace.record(self._seconds, float(self.width))
        self.next = self._refined(made)

    def try_to_complete(self) -> None:
        """If the last pass came close to giving up nothing, make one that gives up no light bucket."""
        last = self.last
        if last and last.decided_every_test and not last.complete and self._growth < LEVELLING_OFF:
            fineness = replace(last.fineness, lightest=0)
            if made := run_pass(self.model, fineness, self._budget, self._effort(LAST_TRY * last.moves)):
                self._keep(made)

    def _keep(self, made: Pass) -> None:
        self.last = made
        if made.complete or made.width <= self.width:
            self.best = made

    def _effort(self, most_moves: float) -> Effort:
        shared = self.model.compiled and self.next_moves > MOVES_FOR_THREADS
        return Effort(
            rows=int(self.last.rows * GROWTH * LEVELLING_OFF) if self.last else 1,
            threads=min(machine.cores(), MOST_THREADS) if shared else 1,
            most_moves=most_moves,
            rate=self._sampling.rate(self.width) if self.model.compiled else 0,
            seed=self._sampling.seed,
        )

    def _refined(self, made: Pass) -> Fineness | None:
        """A pass that loses less where this one lost most, if the arithmetic allows one."""
        finer = made.fineness
        if made.light * LIGHT_MARGIN > made.undecided and finer.lightest * int(self.model.start[MASS]) >= 1:
            finer = replace(finer, lightest=finer.lightest / 2**self._stride)
        if made.undecided * (COMPILED_UNDECIDED_MARGIN if self.model.compiled else UNDECIDED_MARGIN) > made.light:
            finer = self._with_finer_grids(finer)
        return None if finer == made.fineness else finer

    def _with_finer_grids(self, fineness: Fineness) -> Fineness:
        """Finer grids for more of the heavy boxes, and unless that is a whole grade's worth, for all boxes."""
        finer_from = min(fineness.finer_from, HEAVY * fineness.lightest)
        if finer_from * 2**GRADE_MASS_BITS <= fineness.finer_from:
            return replace(fineness, finer_from=finer_from)
        grid_bits = min(finest_bits(self.model), fineness.grid_bits + math.ceil(self._stride * GRID_SHARE))
        return Fineness(grid_bits, fineness.lightest, finer_from)
