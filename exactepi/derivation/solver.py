"""The one place where z3 is asked. Only its answer "impossible" is ever taken as proof."""

import contextlib
import math
import re
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction

import z3
from gmpy2 import mpq

from exactepi.derivation.ratios import NAMES, WHOLE, OutOfReach

# In z3's own steps, which unlike seconds are the same on every machine.
EFFORT = 400_000
# A step can take very long if the numbers in it have grown. So a question also gets only so much processor time,
# which is several times what its steps usually take.
LONGEST_QUESTION = 2.0  # seconds
PATIENCE = 5  # For work that can be left undone. So many hard questions take a few seconds.
_GRACE = 0.1  # seconds, so that z3 stops only after the budget has ended
_LONGEST_WAIT = 2**32 - 2  # milliseconds


class Solver:
    """z3, for one thread. `poll` raises when the work must stop, and otherwise gives the seconds left.

    `give_ups` counts the calls of `refutes` that ended with neither a proof nor a point.
    """

    def __init__(self, poll: Callable[[], float] = lambda: _LONGEST_WAIT, effort: int = EFFORT) -> None:
        self.poll, self.give_ups = poll, 0
        self._effort, self._patience = effort, math.inf
        self._context = context = z3.Context()
        self._real = {name: z3.Real(name, context) for name in NAMES}
        self._mixed = self._real | {name: z3.Int(name, context) for name in WHOLE}
        # The third step refuses an "and", and nlsat what is left to simplify after one pass, such as a product's sign.
        without_and = z3.With(z3.Tactic("simplify", context), elim_and=True)
        self._nlsat = z3.Then(without_and, without_and, "tseitin-cnf-core", "simplify", "nlsat", ctx=context)
        self._parsed: dict[tuple[str, bool], z3.BoolRef] = {}
        self._possible: dict[str, list[frozenset[str]]] = defaultdict(list)
        self._too_hard: set[frozenset[str]] = set()
        self._impossible: dict[str, list[frozenset[str]]] = defaultdict(list)

    @contextlib.contextmanager
    def impatient(self) -> Iterator[None]:
        """Raise `OutOfReach` once z3 has left more than `PATIENCE` questions unanswered in this context."""
        before, self._patience = self._patience, PATIENCE
        try:
            yield
        finally:
            self._patience = before

    def refutes(self, assertions: Sequence[str]) -> bool:
        """Return True if it is proved that no real numbers meet them all. Answers are kept under the last one."""
        asked, key = frozenset(assertions), assertions[-1]
        if any(earlier <= asked for earlier in self._impossible[key]):
            return True
        if any(earlier >= asked for earlier in self._possible[key]):
            return False
        answer = z3.unknown if asked in self._too_hard else self._check(self._nlsat.solver(), assertions, whole=False)
        if answer == z3.unknown:
            self._too_hard.add(asked)
            self.give_ups += 1
            return False
        (self._impossible if answer == z3.unsat else self._possible)[key].append(asked)
        return answer == z3.unsat

    def solve(self, assertions: Sequence[str]) -> dict[str, Fraction] | None:
        """Return None if it is impossible with whole numbers kept whole, and otherwise any rational values found."""
        solver = z3.SimpleSolver(self._context)
        answer = self._check(solver, assertions, whole=True)
        if answer != z3.sat:
            return None if answer == z3.unsat else {}
        model = solver.model()
        values = {name.name(): model[name] for name in model.decls()}
        return {
            name: Fraction(*map(int, mpq(value.as_string()).as_integer_ratio()))
            for name, value in values.items()
            if z3.is_int_value(value) or z3.is_rational_value(value)
        }

    def _check(self, solver: z3.Solver, assertions: Sequence[str], whole: bool) -> z3.CheckSatResult:
        for text in assertions:
            z3.Z3_solver_assert(self._context.ref(), solver.solver, self._expression(text, whole).as_ast())
        answer = self._answer(solver)
        if answer == z3.unknown:
            self._patience -= 1
            if self._patience < 0:
                raise OutOfReach("the solver gives up too often")
        return answer

    def _answer(self, solver: z3.Solver) -> z3.CheckSatResult:
        """z3 can only watch the clock, so on a busy machine it is asked again, with longer to wait."""
        wait = LONGEST_QUESTION
        while True:
            milliseconds = 1000 * min(wait, self.poll() + _GRACE)
            solver.set(rlimit=self._effort, timeout=int(min(milliseconds, _LONGEST_WAIT)), ctrl_c=False)
            started, used = time.monotonic(), time.thread_time()
            answer = solver.check()
            self.poll()  # An answer that the end of the budget cut short must not be used.
            was_cut_short = answer == z3.unknown and time.monotonic() - started >= wait
            used = time.thread_time() - used
            if not was_cut_short or used >= LONGEST_QUESTION / 2:
                return answer
            wait *= LONGEST_QUESTION / max(used, _GRACE)

    def _expression(self, text: str, whole: bool) -> z3.BoolRef:
        if (text, whole) not in self._parsed:
            declared = self._mixed if whole else self._real
            names = {name: declared[name] for name in re.findall(r"\w+", text) if name in declared}
            (self._parsed[text, whole],) = z3.parse_smt2_string(f"(assert {text})", decls=names, ctx=self._context)
        return self._parsed[text, whole]
