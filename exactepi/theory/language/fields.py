"""From the fields of a claim to text, and from that to trees. Each error names its field."""

import contextlib
import numbers
import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import sympy

from exactepi.catalogue.descriptions import Model
from exactepi.theory.language import evaluation, reals
from exactepi.theory.language.grammar import ALWAYS, Node, parse
from exactepi.theory.language.names import thresholds_in
from exactepi.theory.language.symbolic import from_sympy
from exactepi.theory.pieces import Piece
from exactepi.values.errors import InputError, quote
from exactepi.values.formulas import Formula
from exactepi.values.numbers import exact, fraction_text

KEYS = ("name", "model", "when", "law", "claim", "about")
MAX_PIECES, MAX_NAME = 200, 200

Written: TypeAlias = "str | float | Fraction | Decimal | Formula | sympy.Basic"

_JOINERS = "\N{ZERO WIDTH NON-JOINER}\N{ZERO WIDTH JOINER}\N{SOFT HYPHEN}"  # Invisible, and part of ordinary words.
# The two ways in which a printed law gives its outcomes: "m = 1" and "2 ≤ m ≤ α".
_PRINTED_OUTCOME = re.compile(r"^\s*m\s*=(?!=)")
_PRINTED_RANGE = re.compile(r"(?:≤|<=)\s*m\s*(?:≤|<=)")


class Trees(NamedTuple):
    """A claim's formulas, parsed. Either `law` has pieces, under their keys as written, or there is a `claim`."""

    when: Node
    law: Mapping[str, Piece[Node]]
    claim: Node | None

    @property
    def names(self) -> set[str]:
        """All that the formulas name."""
        nodes = [self.when, self.claim or ALWAYS]
        for piece in self.law.values():
            nodes += [piece.first, piece.last, piece.value, piece.when]
        return {name for node in nodes for name in node.names}


@contextlib.contextmanager
def place(name: str) -> Iterator[None]:
    """Put a place before the message of any `InputError`."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{name}: {error}") from None


def one_line(given: object, what: str) -> str:
    """Return a short line of text as it is, and refuse anything else."""
    if not isinstance(given, str) or not given.strip() or len(given) > MAX_NAME or not all(map(_is_text, given)):
        raise InputError(f"{what} must be one line of at most {MAX_NAME} characters, not {quote(given)}")
    return given


def _is_text(character: str) -> bool:
    is_space = unicodedata.category(character) == "Zs"
    return character.isprintable() or is_space or character in _JOINERS


def formula_text(given: object, what: str) -> str:
    """Return a text, a number or a SymPy expression as text in the language of claims."""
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
    """Return a law with its outcomes and its probabilities as text."""
    if not isinstance(law, Mapping) or not 0 < len(law) <= MAX_PIECES:
        raise InputError(f"law must be a table of 1 to {MAX_PIECES} outcomes and their probabilities, not {quote(law)}")
    texts: dict[str, str] = {}
    for outcomes, probability in law.items():
        ends = outcomes if isinstance(outcomes, tuple) else [outcomes]
        key = "..".join(formula_text(end, "an outcome") for end in ends)
        if key in texts:
            raise InputError(f"law has {quote(key)} twice")
        if key in KEYS:  # In TOML, whatever follows [law] belongs to it.
            raise InputError(f"{key} must come before [law]")
        if isinstance(probability, Mapping):  # TOML reads the key 2.5 as the table 2 with the key 5.
            raise InputError(f"the key of law that starts with {quote(key)} has a dot, so it must be in quotes")
        texts[key] = formula_text(probability, f"law {quote(key)}")
    return texts


def parsed(model: Model, when: str | None, law: Mapping[str, str] | None, claim: str | None) -> Trees:
    """Return the trees of a claim's formulas, in the names that its model has."""
    if law is None and claim is None:
        raise InputError("it needs either a law or a claim")
    if law is not None and claim is not None:
        raise InputError("it needs either a law or a claim, not both")
    names = (*model.claim_parameters, *thresholds_in(model.claim_parameters))
    measured = model.claim_quantities
    if "P" in measured:
        measured = (*measured, "m")
    elif law:
        raise InputError(f'{model.title} has no limiting law to state; write claim = "..."')
    return Trees(
        ALWAYS if when is None else _tree("when", when, names, condition=True),
        {key: _piece(key, text, names) for key, text in (law or {}).items()},
        None if claim is None else _tree("claim", claim, (*names, *measured), condition=True),
    )


def _tree(where: str, text: str, names: Collection[str], condition: bool = False) -> Node:
    with place(where):
        tree = parse(text, names, condition=condition)
        evaluation.constant(tree)
    return tree


def _piece(key: str, text: str, names: Collection[str]) -> Piece[Node]:
    where = f"law {quote(key)}"
    texts = _PRINTED_RANGE.sub("..", _PRINTED_OUTCOME.sub("", key)).split("..")
    if len(texts) > 2 or "..." in key or not all(map(str.strip, texts)):
        raise InputError(f"{where}: an outcome is written like n-1, and a range like 2..alpha")
    ends = [_tree(where, end, names) for end in texts]
    known = [x for x in map(evaluation.constant, ends) if x is not None and not isinstance(x, reals.Bounded)]
    if any(x < 0 or x.denominator != 1 for x in known) or known != sorted(known):
        raise InputError(f"{where}: outcomes are whole numbers from 0 to n, and a range runs upward")
    return Piece(ends[0], ends[-1], _tree(where, text, (*names, "m")), ALWAYS)
