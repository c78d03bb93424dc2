"""The one place where z3 is asked. Only its answer "impossible" is ever taken as proof."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction

import z3
from gmpy2 import mpq

from exactepi.derivation.ratios import NAMES, WHOLE

# In z3's own steps, which unlike seconds are the same on every machine.
EFFORT = 400_000
_LONGEST_WAIT = 2**32 - 2  # milliseconds


class Solver:
    """For one thread. `poll` raises when the work must stop, and otherwise gives the seconds left."""

    def __init__(self, poll: Callable[[], float] = lambda: _LONGEST_WAIT) -> None:
        self.poll = poll
        self._context = context = z3.Context()
        self._real = {name: z3.Real(name, context) for name in NAMES}
        self._mixed = self._real | {name: z3.Int(name, context) for name in WHOLE}
        self._nlsat = z3.Then("simplify", "tseitin-cnf-core", "simplify", "nlsat", ctx=context)
        self._parsed: dict[tuple[str, bool], z3.BoolRef] = {}
        self._possible: dict[str, list[frozenset[str]]] = defaultdict(list)
        self._impossible: dict[str, list[frozenset[str]]] = defaultdict(list)

    def refutes(self, assertions: Sequence[str]) -> bool:
        """Whether no real numbers meet them all. Answers are remembered under the last assertion."""
        asked, key = frozenset(assertions), assertions[-1]
        if any(earlier <= asked for earlier in self._impossible[key]):
            return True
        if any(earlier >= asked for earlier in self._possible[key]):
            return False
        refuted = self._check(self._nlsat.solver(), assertions, whole=False) == z3.unsat
        (self._impossible if refuted else self._possible)[key].append(asked)
        return refuted

    def solve(self, assertions: Sequence[str]) -> dict[str, Fraction] | None:
        """With whole numbers kept whole. None if it is impossible, and otherwise such rational values as were found."""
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
        wait = int(min(1000 * self.poll() + 100, _LONGEST_WAIT))
        solver.set(rlimit=EFFORT, timeout=wait, ctrl_c=False)
        for text in assertions:
            if (text, whole) not in self._parsed:
                declared = self._mixed if whole else self._real
                names = {name: declared[name] for name in re.findall(r"\w+", text) if name in declared}
                (self._parsed[text, whole],) = z3.parse_smt2_string(f"(assert {text})", decls=names, ctx=self._context)
            z3.Z3_solver_assert(self._context.ref(), solver.solver, self._parsed[text, whole].as_ast())
        answer = solver.check()
        self.poll()  # An answer that the clock cut short must not be used.
        return answer
