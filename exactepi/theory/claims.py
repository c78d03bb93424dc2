"""A user's own claim, from Python or from a TOML file."""

import contextlib
import functools
import numbers
import os
import tomllib
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

import sympy

from exactepi.theory.exactness import Expr
from exactepi.theory.karmakar import thresholds
from exactepi.theory.karmakar.claims import Piece
from exactepi.theory.language import evaluation, reals
from exactepi.theory.language.grammar import Node, parse
from exactepi.theory.language.symbolic import from_sympy, to_sympy
from exactepi.values.console import prints_anywhere
from exactepi.values.errors import InputError, quote
from exactepi.values.formulas import Formula
from exactepi.values.numbers import choice, exact, fraction_text

MAX_FILE_BYTES, MAX_PIECES, MAX_NAME = 100_000, 200, 200
PARAMETERS = {
    "process": ("n", "a", "a1", "tau", "kappa", *thresholds.SYMBOLS, "max_degree", "mean_degree"),
    "sis": ("n", "beta", "delta", "c0", "c1", "c2", "max_degree", "mean_degree"),
}
MEASURED = {
    "process": ("mean", "P"),
    "sis": ("r0", "r_star", "expected_time", "price_of_anarchy", "price_of_stability"),
}
_KEYS = ("name", "model", "when", "law", "claim", "about")

Model: TypeAlias = Literal["process", "sis"]
Written: TypeAlias = "str | float | numbers.Rational | Decimal | Formula | sympy.Basic"
Saved: TypeAlias = dict[str, str | dict[str, str]]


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


class Symbolic(NamedTuple):
    """A claim in SymPy. Either `law` has pieces, or `claim` is a condition."""

    when: Expr
    law: tuple[Piece, ...]
    claim: Expr | None


@prints_anywhere
@dataclass(frozen=True, init=False)
class Claim:
    """A conjecture of your own, for `verify`, `sweep` and `derive` to judge.

    It states either a `law` or a `claim`. Each formula is text, a number or a SymPy expression, and is kept as text.

    Parameters
    ----------
    name : str
        What reports call it.
    law : mapping, optional
        The limiting law of the number infected. A key is an outcome, such as ``"n-1"``, or a range of them, such as
        ``"2..alpha"`` or the pair ``(2, "alpha")``. Its value is the probability of each, in which ``m`` stands for
        the outcome. Outcomes left out have probability 0, and where keys overlap their values add.
    claim : str or SymPy condition, optional
        Comparisons, joined by ``and``, ``or`` and ``not``, such as ``"P(n) >= 1/2"``.
    when : str or SymPy condition, optional
        The hypotheses. Where they are false, nothing is claimed.
    model : {"process", "sis"}
        The model that it is about.
    about : str, optional
        A few words to show beside the verdict.

    Raises
    ------
    InputError
        If a formula cannot be read. The message names the place.

    Examples
    --------
    >>> import exactepi
    >>> mine = exactepi.Claim("mine/isolation", when="a = 0", law={1: "1 - (alpha - 1)/n", "2..alpha": "1/n"})
    >>> exactepi.verify(exactepi.Process(n=6, a=0, tau="0.3"), claims=mine).verdicts
    {'mine/isolation': 'holds'}
    """

    name: str
    model: Model
    when: str | None
    law: Mapping[str, str] | None = field(hash=False)
    claim: str | None
    about: str | None
    _trees: Trees = field(repr=False, compare=False)

    def __init__(
        self,
        name: str = "claim",
        *,
        law: "Mapping[Written | tuple[Written, Written], Written] | Mapping[str, Written] | None" = None,
        claim: "Written | None" = None,
        when: "Written | None" = None,
        model: Model = "process",
        about: str | None = None,
    ) -> None:
        with place(f"the claim {quote(_words(name, 'the name of a claim'))}"):
            texts = {
                "name": name,
                "model": choice(model, "model", tuple(PARAMETERS)),
                "when": None if when is None else _text(when, "when"),
                "law": None if law is None else _law_texts(law),
                "claim": None if claim is None else _text(claim, "claim"),
                "about": None if about is None else _words(about, "about"),
            }
            vars(self).update(texts)
            vars(self)["_trees"] = _parsed(self)

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> "Claim":
        """Read a TOML file, whose keys are the parameters of `Claim`.

        Parameters
        ----------
        path : str or path
            The file. Its name, without the extension, names a claim that has no name.

        Returns
        -------
        Claim

        Examples
        --------
        >>> import exactepi, pathlib
        >>> _ = pathlib.Path("most.toml").write_text('claim = "mean >= n/2"')
        >>> exactepi.Claim.read("most.toml").name
        'most'
        """
        with place(quote(os.fspath(path))):
            try:
                with open(path, "rb") as file:
                    data = file.read(MAX_FILE_BYTES + 1)
                if len(data) > MAX_FILE_BYTES:
                    raise InputError(f"a claim's file may have {MAX_FILE_BYTES:,} bytes, and this has more")
                encoding = "utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
                fields = tomllib.loads(data.decode(encoding), parse_float=lambda text: text.replace("_", ""))
            except InputError:
                raise
            except OSError as error:
                raise InputError(f"it cannot be read: {error.strerror}") from None
            except (ValueError, RecursionError) as error:
                raise InputError(f"it is not valid TOML: {str(error)[:100]}") from None
            return _from_mapping({"name": Path(path).stem} | fields)

    def to_sympy(self) -> Symbolic:
        """The formulas as SymPy expressions.

        Returns
        -------
        Symbolic
            A named tuple of ``when``, ``law`` and ``claim``. Each piece of the law has ``first``, ``last`` and
            ``value``.

        Examples
        --------
        >>> import exactepi
        >>> exactepi.Claim(when="0 < a <= tau", claim="P(n) < 1/n^2").to_sympy()
        Symbolic(when=(a <= tau) & (0 < a), law=(), claim=P(n) < n**(-2))
        """
        when, law, claim = self._trees
        with place(f"the claim {quote(self.name)}"):
            pieces = tuple(Piece(*map(to_sympy, (line.first, line.last, line.value))) for line in law)
            return Symbolic(to_sympy(when) if when else sympy.true, pieces, to_sympy(claim) if claim else None)


OneClaim: TypeAlias = Claim | str | os.PathLike[str] | Mapping[str, object]
Claims: TypeAlias = OneClaim | Iterable[OneClaim]


def read_claims(claims: Claims | None, model: Model | None = None) -> tuple[Claim, ...]:
    """From paths, `Claim`s, or the mappings that `saved_claims` gives. With `model`, all must be about it."""
    if claims is None:
        return ()
    single = isinstance(claims, str | bytes | Mapping) or not isinstance(claims, Iterable)
    found = tuple(map(_one_claim, [claims] if single else claims))  # type: ignore[arg-type]
    if repeated := [name for name, count in Counter(claim.name for claim in found).items() if count > 1]:
        raise InputError(f"two claims are named {quote(repeated[0])}")
    if other := next((claim for claim in found if model not in (None, claim.model)), None):
        raise InputError(f'the claim {quote(other.name)} has model = "{other.model}", and this needs "{model}"')
    return found


def saved_claims(claims: Claims | None, model: Model | None = None) -> list[Saved]:
    """As plain JSON values, for the `input` of a result. They name no file."""
    return [{key: value for key in _KEYS if (value := getattr(c, key))} for c in read_claims(claims, model)]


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


def _one_claim(given: object) -> Claim:
    if isinstance(given, Claim):
        return given
    if isinstance(given, Mapping):
        return _from_mapping(given)
    if isinstance(given, str | os.PathLike):
        return Claim.read(given)
    raise InputError(f"a claim is a Claim or the path of a TOML file, not {quote(given)}")


def _from_mapping(fields: Mapping[str, object]) -> Claim:
    if unknown := [key for key in fields if key not in _KEYS]:
        raise InputError(f"a claim has no key {quote(unknown[0])}; its keys are {', '.join(_KEYS)}")
    return Claim(**fields)  # type: ignore[arg-type]


def _words(given: object, what: str) -> str:
    if not isinstance(given, str) or not given.strip() or len(given) > MAX_NAME or not given.isprintable():
        raise InputError(f"{what} must be one line of at most {MAX_NAME} characters, not {quote(given)}")
    return given


def _text(given: object, what: str) -> str:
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


def _law_texts(law: object) -> dict[str, str]:
    if not isinstance(law, Mapping) or not 0 < len(law) <= MAX_PIECES:
        raise InputError(f"law must be a table of 1 to {MAX_PIECES} outcomes and their probabilities, not {quote(law)}")
    texts: dict[str, str] = {}
    for outcomes, probability in law.items():
        key = "..".join(_text(end, "an outcome") for end in (outcomes if isinstance(outcomes, tuple) else [outcomes]))
        if key in texts or key in _KEYS:  # In TOML, whatever follows [law] belongs to it.
            raise InputError(f"law has {quote(key)} twice" if key in texts else f"{key} must come before [law]")
        texts[key] = _text(probability, f"law {quote(key)}")
    return texts


def _parsed(claim: Claim) -> Trees:
    if (claim.law is None) == (claim.claim is None):
        raise InputError("it needs either a law or a claim" + ("" if claim.law is None else ", not both"))
    if claim.law and claim.model == "sis":
        raise InputError('the SIS game has no limiting law to state; write claim = "..."')
    names = PARAMETERS[claim.model]
    measured = (*names, *MEASURED[claim.model], *(["m"] if claim.model == "process" else []))
    return Trees(
        None if claim.when is None else _tree("when", claim.when, names, condition=True),
        tuple(_line(key, text, names) for key, text in (claim.law or {}).items()),
        None if claim.claim is None else _tree("claim", claim.claim, measured, condition=True),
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
