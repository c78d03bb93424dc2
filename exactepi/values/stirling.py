"""Stirling numbers as a SymPy function, which a saved formula may hold."""

import sympy
from sympy.printing.latex import LatexPrinter


class Stirling2(sympy.Function):  # type: ignore[misc]
    """Stirling numbers of the second kind, which stay symbolic until both arguments are integers."""

    @classmethod
    def eval(cls, items: sympy.Expr, blocks: sympy.Expr) -> sympy.Expr | None:
        if items.is_Integer and blocks.is_Integer:
            return sympy.functions.combinatorial.numbers.stirling(items, blocks)
        return None

    def _latex(self, printer: LatexPrinter) -> str:
        items, blocks = map(printer._print, self.args)
        return rf"\left\{{{{{items} \atop {blocks}}}\right\}}"
