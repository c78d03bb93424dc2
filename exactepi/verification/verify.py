"""The one place where a claim meets an enumeration."""

from typing import Any

from exactepi.process.model import Process
from exactepi.results.report import Report
from exactepi.running.work import TIMEOUT, TOLERANCE
from exactepi.sis.model import SISGame
from exactepi.values.errors import InputError
from exactepi.values.numbers import Numeric


def verify(model: Any, *, tolerance: Numeric = TOLERANCE, timeout: Numeric = TIMEOUT) -> Report:
    """Check each claim whose hypotheses a `Process` or an `SISGame` meets."""

    if isinstance(model, Process):
        from exactepi.verification.karmakar import verify_process

        return verify_process(model._setup, tolerance, timeout)

    if isinstance(model, SISGame):
        from exactepi.verification.eksin import verify_game

        return verify_game(model._setup, tolerance, timeout)
    raise InputError(f"verify takes a Process or an SISGame, not a {type(model).__name__}")
