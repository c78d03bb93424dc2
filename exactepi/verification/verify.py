"""Judge claims against enumeration, at one point of either model."""

from pkgutil import resolve_name
from typing import TYPE_CHECKING

from exactepi.catalogue.descriptions import Model
from exactepi.catalogue.models import MODELS
from exactepi.results.report import Report
from exactepi.running.work import TIMEOUT, TOLERANCE
from exactepi.values.errors import InputError
from exactepi.values.numbers import Numeric

if TYPE_CHECKING:
    from exactepi.process.model import Process
    from exactepi.sis.model import SISGame
    from exactepi.theory.claims import Claims


def verify(
    model: "Process | SISGame",
    *,
    claims: "Claims | None" = None,
    all: bool = False,
    tolerance: Numeric = TOLERANCE,
    timeout: Numeric = TIMEOUT,
) -> Report:
    """Check each claim whose hypotheses the model meets, against what its rules give.

    Parameters
    ----------
    model : Process or SISGame
        The point at which to check.
    claims : Claim, path, or several of them, optional
        Your own claims, to be judged in place of the papers'. A path names a TOML file.
    all : bool
        Also check the papers' minor statements: the lemmas on single orderings, the remarks and the steps of proofs.
    tolerance : number
        How wide an enclosure may be, and still confirm an equality.
    timeout : number
        Seconds. What is not settled by then is ``"undecided"``.

    Returns
    -------
    Report
        A verdict on each claim, with the values compared.

    Examples
    --------
    >>> import exactepi
    >>> process = exactepi.Process(n=5, a="0.35", tau="0.255")
    >>> exactepi.verify(process).verdicts["karmakar/theorem-7"]
    'erratum'
    >>> exactepi.verify(process, claims=exactepi.Claim("mine", claim="P(n) >= 0.55")).verdicts
    {'mine': 'fails'}

    References
    ----------
    Karmakar, Podder, Roy and Sadhukhan, Advances in Applied Probability 57 (2025) 749–810.

    Eksin, Shamma and Weitz, Scientific Reports 7 (2017) 44122.
    """
    described = _description(model)
    from exactepi.theory.claims import read_claims  # It loads SymPy, which start-up must not wait for.

    mine = read_claims(claims, described.name)  # type: ignore[arg-type]
    if not mine:
        return resolve_name(described.judge_paper)(model._setup, tolerance, timeout, minor=all)
    if all:
        raise InputError("--all adds to the papers' claims, and --claim replaces them; give one or the other")
    return resolve_name(described.judge_claims)(model._setup, mine, tolerance, timeout)


def _description(model: object) -> Model:
    """The catalogue's entry for a model. No class is loaded beyond the one that matches."""
    for described in MODELS.values():
        if isinstance(model, resolve_name(described.public_class)):
            return described
    raise InputError(f"verify takes a Process or an SISGame, not a {type(model).__name__}")
