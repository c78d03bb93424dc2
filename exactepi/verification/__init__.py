"""The one place where a claim meets an enumeration."""

from typing import Any

from exactepi.errors import InputError
from exactepi.numbers import Numeric
from exactepi.results.common import Report
from exactepi.work import TIMEOUT, TOLERANCE


def verify(model: Any, *, tolerance: Numeric = TOLERANCE, timeout: Numeric = TIMEOUT) -> Report:
    """Check each claim whose hypotheses a `Process` or an `SISGame` meets."""
    from exactepi.process.model import Process

    if isinstance(model, Process):
        from exactepi.verification.karmakar import verify_process

        return verify_process(model._setup, tolerance, timeout)
    from exactepi.sis.model import SISGame

    if isinstance(model, SISGame):
        from exactepi.verification.eksin import verify_game

        return verify_game(model._setup, tolerance, timeout)
    raise InputError(f"verify takes a Process or an SISGame, not a {type(model).__name__}")
