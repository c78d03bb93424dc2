"""A user's own claim, from Python or from a TOML file."""

import os
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, TypeAlias, TypeVar

from exactepi.catalogue.models import MODELS
from exactepi.theory.claim_files import read_toml
from exactepi.theory.exactness import Expr
from exactepi.theory.language.fields import (
    KEYS,
    Trees,
    Written,
    formula_text,
    law_texts,
    one_line,
    parsed,
    place,
)
from exactepi.theory.language.symbolic import to_sympy
from exactepi.theory.pieces import Piece
from exactepi.values.console import prints_anywhere
from exactepi.values.errors import InputError, quote
from exactepi.values.numbers import choice

Outcomes = TypeVar("Outcomes")  # A formula, or a pair of them.
Saved: TypeAlias = dict[str, str | dict[str, str]]


class Symbolic(NamedTuple):
    """A claim in SymPy. Either `law` has pieces, or `claim` is a condition."""

    when: Expr
    law: tuple[Piece[Expr], ...]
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
    model: str
    when: str | None
    law: Mapping[str, str] | None = field(hash=False)
    claim: str | None
    about: str | None
    _trees: Trees = field(repr=False, compare=False)

    def __init__(
        self,
        name: str = "claim",
        *,
        law: "Mapping[Outcomes, Written] | None" = None,
        claim: "Written | None" = None,
        when: "Written | None" = None,
        model: str = "process",
        about: str | None = None,
    ) -> None:
        with place(f"the claim {quote(one_line(name, 'the name of a claim'))}"):
            texts = {
                "name": name,
                "model": choice(model, "model", tuple(MODELS)),
                "when": None if when is None else formula_text(when, "when"),
                "law": None if law is None else law_texts(law),
                "claim": None if claim is None else formula_text(claim, "claim"),
                "about": None if about is None else one_line(about, "about"),
            }
            vars(self).update(texts)
            vars(self)["_trees"] = parsed(MODELS[self.model], self.when, self.law, self.claim)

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
            return _from_mapping({"name": Path(path).stem} | read_toml(path))

    def to_sympy(self) -> Symbolic:
        """The formulas as SymPy expressions. SymPy may simplify them, and a verdict never rests on that.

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
            pieces = tuple(Piece(*map(to_sympy, (line.first, line.last, line.value))) for line in law.values())
            return Symbolic(to_sympy(when), pieces, to_sympy(claim) if claim else None)


OneClaim: TypeAlias = Claim | str | os.PathLike[str] | Mapping[str, object]
Claims: TypeAlias = OneClaim | Iterable[OneClaim]


def read_claims(claims: Claims | None, model: str | None = None) -> tuple[Claim, ...]:
    """Return claims from paths, `Claim`s or the mappings of `saved_claims`. With `model`, all must be about it."""
    if claims is None:
        return ()
    single = isinstance(claims, str | bytes | Mapping) or not isinstance(claims, Iterable)
    found = tuple(map(_one_claim, [claims] if single else claims))  # type: ignore[arg-type]
    if repeated := [name for name, count in Counter(claim.name for claim in found).items() if count > 1]:
        raise InputError(f"two claims are named {quote(repeated[0])}")
    if other := next((claim for claim in found if model not in (None, claim.model)), None):
        raise InputError(f'the claim {quote(other.name)} has model = "{other.model}", and this needs "{model}"')
    return found


def saved_claims(claims: Claims | None, model: str | None = None) -> list[Saved]:
    """Return claims as plain JSON values that name no file, for the `input` of a result."""
    return [{key: getattr(claim, key) for key in KEYS if getattr(claim, key)} for claim in read_claims(claims, model)]


def _one_claim(given: object) -> Claim:
    if isinstance(given, Claim):
        return given
    if isinstance(given, Mapping):
        return _from_mapping(given)
    if isinstance(given, str | os.PathLike):
        return Claim.read(given)
    raise InputError(f"a claim is a Claim or the path of a TOML file, not {quote(given)}")


def _from_mapping(fields: Mapping[str, object]) -> Claim:
    if unknown := [key for key in fields if key not in KEYS]:
        raise InputError(f"a claim has no key {quote(unknown[0])}; its keys are {', '.join(KEYS)}")
    return Claim(**fields)  # type: ignore[arg-type]
