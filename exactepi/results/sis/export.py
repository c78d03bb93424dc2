"""The chain or the stage game, written out in full for other tools."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Literal, TypeAlias

from exactepi.output.atomic import write_text
from exactepi.output.render import FORMATS, Format, format_of
from exactepi.output.tables import Table, label_set
from exactepi.results.base import Result, record
from exactepi.results.sis import peers
from exactepi.values.errors import InputError
from exactepi.values.labels import Label
from exactepi.values.numbers import choice
from exactepi.values.quantities import Quantity

ExportFormat: TypeAlias = Format | Literal["drn", "nfg"]
PEER_FORMATS: tuple[ExportFormat, ...] = ("drn", "nfg")


@dataclass(frozen=True)
class ChainState:
    """A state of the chain.

    Attributes
    ----------
    sick : tuple of labels
        Who is sick in it.
    targets : tuple of int
        The states that can follow it, as positions in ``Export.states``.
    probabilities : tuple of Fraction
        The chance of each of those.
    """

    sick: tuple[Label, ...]
    targets: tuple[int, ...]
    probabilities: tuple[Quantity, ...]


@dataclass(frozen=True)
class Outcome:
    """A profile of the stage game.

    Attributes
    ----------
    social : tuple of labels
        Who socialises. The others isolate.
    payoffs : tuple of Fraction
        Each person's payoff, in the network's order.
    """

    social: tuple[Label, ...]
    payoffs: tuple[Quantity, ...]


@record
class Export(Result):
    """The chain for the model checker Storm, or the stage game for the game solver Gambit.

    Attributes
    ----------
    states : tuple of ChainState or None
        For the chain, every state that can be reached, the initial one first.
    profiles : tuple of Outcome or None
        For the stage game, every profile, with the first person's action changing fastest.

    Examples
    --------
    >>> import exactepi
    >>> chain = exactepi.SISGame("path:2", beta="1/2", delta="1/4", c1=0, c2=0).export()
    >>> [state.sick for state in chain.states]
    [(1,), (), (2,), (1, 2)]
    >>> chain.states[0].probabilities
    (Fraction(3, 8), Fraction(1, 8), Fraction(1, 8), Fraction(3, 8))
    """

    states: tuple[ChainState, ...] | None = None
    profiles: tuple[Outcome, ...] | None = None

    def render(
        self,
        format: ExportFormat = "text",
        *,
        digits: int | str | None = None,
        table: str | None = None,
        wide: bool = False,
    ) -> str:
        """Return the export as text.

        Parameters
        ----------
        format : str
            "drn" for a chain, "nfg" for a game, or any format that other results have.
        digits : int, optional
            The significant digits of decimals in text, LaTeX and Markdown. The other formats hold exact fractions.
        table : str, optional
            The name of the one table to give, as for other results.
        wide : bool
            As for other results. Only a sweep has a wide layout.

        Returns
        -------
        str

        Examples
        --------
        >>> import exactepi
        >>> print(exactepi.SISGame("path:2", c1="0.9", c2="0.2").export(of="game").render("nfg"))
        NFG 1 R "The stage game of the SIS empathy game" { "1" "2" }
        { { "isolate" "socialise" } { "isolate" "socialise" } }
        "Sick: 1"
        <BLANKLINE>
        0 0
        1 0
        0 1
        4/5 1/10
        """
        form = choice(format, "format", (*FORMATS, *PEER_FORMATS))
        if form not in PEER_FORMATS:
            return super().render(choice(form, "format", FORMATS), digits=digits, table=table, wide=wide)
        if table is not None or wide:
            raise InputError(f"{form} is one whole model, and has no choice of tables")
        labels = _texts(self.input["network"].labels)
        if form == "drn" and self.states is not None:
            rows = [(_texts(s.sick), zip(s.targets, _exact(s.probabilities), strict=True)) for s in self.states]
            return "\n".join(peers.drn(labels, rows)) + "\n"
        if form == "nfg" and self.profiles is not None:
            payoffs = (_exact(profile.payoffs) for profile in self.profiles)
            return "\n".join(peers.nfg(labels, self.input["infected"], payoffs)) + "\n"
        raise InputError(f"the chain is written as drn and the game as nfg, and this export is not for {form}")

    def save(
        self,
        path: str | os.PathLike[str],
        format: ExportFormat | None = None,
        *,
        digits: int | str | None = None,
        table: str | None = None,
        wide: bool = False,
    ) -> None:
        """Write the export to a file, whole or not at all.

        Parameters
        ----------
        path : str or path
            Where to write.
        format : str, optional
            As for `render`. By default the one that the extension names, such as ``.drn`` or ``.nfg``.
        digits : int, optional
            As for `render`.
        table : str, optional
            As for `render`.
        wide : bool
            As for `render`.

        Examples
        --------
        >>> import exactepi
        >>> exactepi.SISGame("star:3", beta="0.4", delta="0.2", c1="0.4", c2="0.25").export().save("chain.drn")
        """
        extension = Path(path).suffix[1:].lower()
        named = next((form for form in PEER_FORMATS if form == extension), None)
        write_text(path, self.render(format or named or format_of(path), digits=digits, table=table, wide=wide))

    def _tables(self) -> list[Table]:
        if self.states is None:
            headers = ["social", *(f"payoff of {label}" for label in self.input["network"].labels)]
            return [Table("The stage game", headers, [(label_set(p.social), *p.payoffs) for p in self.profiles or ()])]
        names = [label_set(state.sick) for state in self.states]
        rows = [
            (name, names[target], chance)
            for name, state in zip(names, self.states, strict=True)
            for target, chance in zip(state.targets, state.probabilities, strict=True)
        ]
        return [Table("The chain", ("sick", "sick next", "probability"), rows)]


def _texts(labels: Iterable[Label]) -> list[str]:
    return list(map(str, labels))


def _exact(values: tuple[Quantity, ...]) -> list[Fraction]:
    numbers = [value for value in values if isinstance(value, Fraction)]
    if len(numbers) < len(values):
        raise InputError("this export is damaged: it holds a number that is not exact")
    return numbers
