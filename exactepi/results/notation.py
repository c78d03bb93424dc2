"""Formulas as a person writes them."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import sympy
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from exactepi.output.cells import visible
from exactepi.output.latex_text import escape
from exactepi.values.formulas import Formula

Item = TypeVar("Item")

_GREEK = {"alpha": "α", "beta": "β", "gamma": "γ", "zeta": "ζ", "eta": "η", "tau": "τ"}
_ACCENTS = {"hat": "\N{COMBINING CIRCUMFLEX ACCENT}", "tilde": "\N{COMBINING TILDE}", "bar": "\N{COMBINING MACRON}"}
_SIGNS = {"<=": "≤", ">=": "≥", "*": "·", "-": "−"}
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹", "^")
_NAMES = {"a1": "a₁", "binomial": "C", "sum": "Σ", "dprime": "d′"}
_LETTER = re.compile(rf"({'|'.join(_GREEK)})(?:_({'|'.join(_ACCENTS)}))?(_1)?")
_BRACKETS = {"floor(": ("⌊", "⌋"), "ceil(": ("⌈", "⌉"), "(": ("(", ")")}
_TOKEN = re.compile(r"floor\(|ceil\(|[<>]=|\^\d+|\w+|.")


def _positive_first(expression: sympy.Expr) -> list[sympy.Expr]:
    return sorted(expression.as_ordered_terms(), key=lambda term: (term.could_extract_minus_sign(), term.is_number))


class _Text(StrPrinter):  # type: ignore[misc]
    """Prints in the language of claims, so that a formula can be pasted into one."""

    def _as_ordered_terms(self, expression: sympy.Expr, order: None = None) -> list[sympy.Expr]:
        return _positive_first(expression)

    def _print_Symbol(self, symbol: sympy.Symbol) -> str:
        name = re.sub(f"({'|'.join(_ACCENTS)})(?=1?$)", r"_\1", symbol.name).replace("eta_c", "eta_corrected")
        return re.sub(r"(eta|hat|tilde|bar)1$", r"\1_1", name)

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


class _Gathering:
    """Undoes what SymPy does to a formula once numbers are put in, such as 6/5 − α/5 for (6 − α)/5."""

    _print: Callable[[sympy.Basic], str]

    def _print_Add(self, total: sympy.Expr, order: None = None) -> str:
        fractional = [term for term in total.args if not term.as_coeff_Mul()[0].is_Integer]
        if len(fractional) > 1 and total.is_polynomial():
            return self._print(sympy.Mul(*total.primitive(), evaluate=False))
        return super()._print_Add(total, order)  # type: ignore[misc]

    def _print_ceiling(self, call: sympy.Expr, **options: str) -> str:
        top, bottom = sympy.fraction(call.args[0])  # This takes a leading minus sign into the numerator.
        return super()._print_ceiling(sympy.ceiling(top / bottom, evaluate=False), **options)  # type: ignore[misc]


class _ShownText(_Gathering, _Text):
    pass


class _ShownLatex(_Gathering, _Latex):
    def _print_Symbol(self, symbol: sympy.Symbol, style: str = "plain") -> str:
        """A symbol, whose name stays text if a saved file has made it anything but a word."""
        if not symbol.name.isidentifier():
            return rf"\text{{{escape(symbol.name)}}}"
        return super()._print_Symbol(symbol, style)


def written(expression: sympy.Basic) -> Formula:
    """The formula for an expression, as a person writes it. A condition must be an Or of Ands, or simpler."""
    return replace(Formula.of(expression), text=_Text().doprint(expression), latex=_Latex().doprint(expression))


def greek(text: str) -> str:
    """The text of a formula in the paper's letters and signs."""
    closers, result = [], []
    for token in _TOKEN.findall(text):
        if token in _BRACKETS:
            token, closer = _BRACKETS[token]
            closers.append(closer)
        elif token == ")" and closers:
            token = closers.pop()
        elif re.fullmatch(r"\^\d+", token):
            token = token.translate(_SUPERSCRIPTS)
        elif parts := _LETTER.fullmatch(token):
            letter, accent, subscript = parts.groups()
            token = _GREEK[letter] + _ACCENTS.get(accent, "") + ("₁" if subscript else "")
        result.append(_SIGNS.get(token) or _NAMES.get(token, token))
    return "".join(result)


@dataclass(frozen=True)
class Math:
    """Mathematics for a reader, in plain text and in LaTeX."""

    text: str
    latex: str

    def __add__(self, other: "Math") -> "Math":
        return Math(self.text + other.text, self.latex + other.latex)


EQUALS, LESS, AT_MOST = Math(" = ", " = "), Math(" < ", " < "), Math(" ≤ ", r" \le ")


def shown(formula: Formula | sympy.Basic) -> Math:
    """A formula or an expression in the paper's letters and signs. A saved formula's own text is never used."""
    expression = formula.expression if isinstance(formula, Formula) else formula
    return Math(visible(greek(_ShownText().doprint(expression))), _ShownLatex().doprint(expression))


def chained(relations: Sequence[sympy.Basic]) -> list[Math]:
    """The relations, with a lower and an upper bound on one variable made one chain, such as 0 < a < 1."""
    left = dict(enumerate(relations))
    pairs = [(i, j) for i in left for j in left if _meet(left[i], left[j])]
    chains = {}
    # Two relations that are both solved for the variable read best, so they are paired first.
    for i, j in sorted(pairs, key=lambda pair: relations[pair[0]].lhs != relations[pair[1]].lhs):
        if i in left and j in left:
            low, high = left.pop(i), left.pop(j)
            chains[min(i, j)] = shown(low.lts) + _sign(low) + shown(low.gts) + _sign(high) + shown(high.gts)
    every = chains | {place: shown(relation) for place, relation in left.items()}
    return [every[place] for place in sorted(every)]


def _meet(low: sympy.Basic, high: sympy.Basic) -> bool:
    """Whether the one is a lower bound and the other an upper bound, on the same variable."""
    if not all(each.is_Relational and each.rel_op[0] in "<>" for each in (low, high)):
        return False
    return low.gts == high.lts and low.gts.is_Symbol


def _sign(relation: sympy.Basic) -> Math:
    return AT_MOST if "=" in relation.rel_op else LESS


def in_words(conditions: Sequence[sympy.Basic]) -> list[str | Math]:
    """Conditions that all hold, as the parts of a clause: "x, y and z". A single one may be an Or of Ands."""
    if len(conditions) != 1:
        return listed(chained(conditions))
    parts: list[str | Math] = []
    for alternative in _simplest_first(sympy.Or.make_args(conditions[0])):
        relations = _simplest_first(sympy.And.make_args(alternative))
        parts += [*([", or "] if parts else []), *listed(chained(relations))]
    return parts


def _simplest_first(conditions: Iterable[sympy.Basic]) -> list[sympy.Basic]:
    return sorted(conditions, key=lambda each: (len(each.free_symbols), len(sympy.And.make_args(each)), str(each)))


def listed(items: Sequence[Item]) -> list[str | Item]:
    """The items with commas between them, and "and" before the last."""
    parts: list[str | Item] = []
    for number, item in enumerate(items, 1):
        if parts:
            parts.append(" and " if number == len(items) else ", ")
        parts.append(item)
    return parts


def plain(parts: Sequence[str | Math]) -> str:
    """The parts of a sentence, joined as plain text."""
    return "".join(part if isinstance(part, str) else part.text for part in parts)
