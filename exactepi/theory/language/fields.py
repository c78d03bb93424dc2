"""From the fields of a claim to text, and from that to trees. Each error names its field."""

import contextlib
import functools
import numbers
from collections.abc import Collection, Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import sympy

from exactepi.theory.karmakar import thresholds
from exactepi.theory.language import evaluation, reals
from exactepi.theory.language.grammar import Node, parse
from exactepi.theory.language.symbolic import from_sympy
from exactepi.values.errors import InputError, quote
from exactepi.values.formulas import Formula
from exactepi.values.numbers import exact, fraction_text

PARAMETERS = {
    "process": ("n", "a", "a1", "tau", "kappa", *thresholds.SYMBOLS, "max_degree", "mean_degree"),
    "sis": ("n", "beta", "delta", "c0", "c1", "c2", "max_degree", "mean_degree"),
}
MEASURED = {
    "process": ("mean", "P"),
    "sis": ("r0", "r_star", "expected_time", "price_of_anarchy", "price_of_stability"),
}
KEYS = ("name", "model", "when", "law", "claim", "about")
MAX_PIECES, MAX_NAME = 200, 200

Written: TypeAlias = "str | float | Fraction | Decimal | Formula | sympy.Basic"


class Line(NamedTuple):
    """One line of a law: `value` for each outcome m from `first` to `last`."""

    key: str
    first: Node
    last: Node
    value: Node


class Trees(NamedTuple):
    when: Node | None
    law: tuple[Line, ...]
    claim: Node | None

    @property
    def names(self) -> set[str]:
        nodes = [self.when, self.claim, *(node for line in self.law for node in (line.first, line.last, line.value))]
        return {name for node in nodes if node for name in node.names}


@functools.cache
def definition(threshold: str) -> Node:
    """A threshold is its formula in the paper, also outside the regime for which the paper defines it."""
    return parse(from_sympy(thresholds.DEFINITIONS[thresholds.SYMBOLS[threshold]]), PARAMETERS["process"])


@contextlib.contextmanager
def place(name: str) -> Iterator[None]:
    """Put a place before the message of any `InputError`."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def one_line(given: object, what: str) -> str:
    if not isinstance(given, str) or not given.strip() or len(given) > MAX_NAME or not given.isprintable():
        raise InputError(f"{what} must be one line of at most {MAX_NAME} characters, not {quote(given)}")
    return given


def formula_text(given: object, what: str) -> str:
    if isinstance(given, str):
        return given
    if isinstance(given, Formula | sympy.Basic):
        try:
            return from_sympy(given.expression if isinstance(given, Formula) else given)
        except (ValueError, RecursionError):
            raise InputError(f"{what} is too large a formula") from None
    if isinstance(given, bool):
        raise InputError(f"{what} must be a formula, not {given}; in SymPy an equation is Eq(x, y), not x == y")
    if isinstance(given, numbers.Real | Decimal):
        return fraction_text(exact(given, what))
    raise InputError(f"{what} must be a formula, not {quote(given)}")


def law_texts(law: object) -> dict[str, str]:
    if not isinstance(law, Mapping) or not 0 < len(law) <= MAX_PIECES:
        raise InputError(f"law must be a table of 1 to {MAX_PIECES} outcomes and their probabilities, not {quote(law)}")
    texts: dict[str, str] = {}
    for outcomes, probability in law.items():
        key = "..".join(
            formula_text(end, "an outcome") for end in (outcomes if isinstance(outcomes, tuple) else [outcomes])
        )
        if key in texts or key in KEYS:  # In TOML, whatever follows [law] belongs to it.
            raise InputError(f"law has {quote(key)} twice" if key in texts else f"{key} must come before [law]")
        texts[key] = formula_text(probability, f"law {quote(key)}")
    return texts


def parsed(model: str, when: str | None, law: Mapping[str, str] | None, claim: str | None) -> Trees:
    if (law is None) == (claim is None):
        raise InputError("it needs either a law or a claim" + ("" if law is None else ", not both"))
    if law and model == "sis":
        raise InputError('the SIS game has no limiting law to state; write claim = "..."')
    names = PARAMETERS[model]
    measured = (*names, *MEASURED[model], *(["m"] if model == "process" else []))
    return Trees(
        None if when is None else _tree("when", when, names, condition=True),
        tuple(_line(key, text, names) for key, text in (law or {}).items()),
        None if claim is None else _tree("claim", claim, measured, condition=True),
    )


def _tree(where: str, text: str, names: Collection[str], condition: bool = False) -> Node:
    with place(where):
        tree = parse(text, names, condition=condition)
        evaluation.constant(tree)
    return tree


def _line(key: str, text: str, names: Collection[str]) -> Line:
    where, texts = f"law {quote(key)}", key.split("..")
    if len(texts) > 2 or "..." in key or not all(map(str.strip, texts)):
        raise InputError(f"{where}: an outcome is written like n-1, and a range like 2..alpha")
    ends = [_tree(where, end, names) for end in texts]
    known = [x for x in map(evaluation.constant, ends) if x is not None and not isinstance(x, reals.Bounded)]
    if any(x < 0 or x.denominator != 1 for x in known) or known != sorted(known):
        raise InputError(f"{where}: outcomes are whole numbers from 0 to n, and a range runs upward")
    return Line(key, ends[0], ends[-1], _tree(where, text, (*names, "m")))
