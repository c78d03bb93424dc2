"""Formulas as a person writes them."""

import re
from dataclasses import replace

import sympy
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from exactepi.values.formulas import Formula

_GREEK = {"alpha": "α", "beta": "β", "gamma": "γ", "zeta": "ζ", "eta": "η", "tau": "τ"}
_ACCENTS = {"hat": "\N{COMBINING CIRCUMFLEX ACCENT}", "tilde": "\N{COMBINING TILDE}", "bar": "\N{COMBINING MACRON}"}
_SIGNS = {"<=": "≤", ">=": "≥", "*": "·", "-": "−", "^2": "²", "^3": "³", "a1": "a₁", "binomial": "C", "sum": "Σ"}
_BRACKETS = {"floor(": ("⌊", "⌋"), "ceil(": ("⌈", "⌉"), "(": ("(", ")")}
_TOKEN = re.compile(r"floor\(|ceil\(|[<>]=|\^\d+|\w+|.")


def _positive_first(expression: sympy.Expr) -> list[sympy.Expr]:
    return sorted(expression.as_ordered_terms(), key=lambda term: (term.could_extract_minus_sign(), term.is_number))


class _Text(StrPrinter):  # type: ignore[misc]
    """In the language of claims, so that a formula can be pasted into one."""

    def _as_ordered_terms(self, expression: sympy.Expr, order: None = None) -> list[sympy.Expr]:
        return _positive_first(expression)

    def _print_Symbol(self, symbol: sympy.Symbol) -> str:
        return re.sub(f"({'|'.join(_ACCENTS)})$", r"_\1", symbol.name).replace("eta_c", "eta_corrected")

    def _print_Pow(self, power: sympy.Expr, rational: bool = False) -> str:
        if power.exp.is_Integer and power.exp < -1:
            return f"1/{self._print(1 / power)}"
        return super()._print_Pow(power, rational).replace("**", "^")

    def _print_ceiling(self, call: sympy.Expr) -> str:
        return f"ceil({self._print(call.args[0])})"

    def _print_Min(self, call: sympy.Expr) -> str:
        return f"{type(call).__name__.lower()}({self.stringify(sympy.ordered(call.args), ', ')})"

    def _print_Sum(self, series: sympy.Expr) -> str:
        ranges = (f"{self._print(k)} = {self._print(low)}..{self._print(high)}" for k, low, high in series.limits)
        return f"sum({self._print(series.function)}, {', '.join(ranges)})"

    def _print_Relational(self, relation: sympy.Basic) -> str:
        return f"{self._print(relation.lhs)} {relation.rel_op.replace('==', '=')} {self._print(relation.rhs)}"

    def _print_And(self, condition: sympy.Basic) -> str:
        return " and ".join(map(self._print, condition.args))

    def _print_Or(self, condition: sympy.Basic) -> str:
        parts = (f"({self._print(p)})" if isinstance(p, sympy.And) else self._print(p) for p in condition.args)
        return " or ".join(parts)

    _print_Max = _print_Min


class _Latex(LatexPrinter):  # type: ignore[misc]
    def _as_ordered_terms(self, expression: sympy.Expr, order: None = None) -> list[sympy.Expr]:
        return _positive_first(expression)

    def _print_And(self, condition: sympy.Basic) -> str:
        return r" \text{ and } ".join(map(self._print, condition.args))

    def _print_Or(self, condition: sympy.Basic) -> str:
        return r"\text{, or } ".join(map(self._print, condition.args))


def written(expression: sympy.Basic) -> Formula:
    """Conditions must be an Or of Ands, or simpler."""
    return replace(Formula.of(expression), text=_Text().doprint(expression), latex=_Latex().doprint(expression))


def greek(text: str) -> str:
    """The text of a formula in the paper's letters and signs."""
    closers, result = [], []
    for token in _TOKEN.findall(text):
        letter, _, accent = token.partition("_")
        if token in _BRACKETS:
            token, closer = _BRACKETS[token]
            closers.append(closer)
        elif token == ")" and closers:
            token = closers.pop()
        elif letter in _GREEK and (not accent or accent in _ACCENTS):
            token = _GREEK[letter] + _ACCENTS.get(accent, "")
        result.append(_SIGNS.get(token, token))
    return "".join(result)
