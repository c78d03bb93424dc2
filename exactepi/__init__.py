"""Exact analysis of game-theoretic epidemic models. The names in `__all__` are the public API."""

import importlib
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

__all__ = [
    "Algebraic",
    "BudgetError",
    "Enclosure",
    "Estimate",
    "ExactEpiError",
    "Formula",
    "InputError",
    "Law",
    "Network",
    "Process",
    "Result",
    "SISGame",
    "check",
    "load",
    "network",
    "reproduce",
    "sweep",
    "table",
    "thresholds",
    "verify",
]

if TYPE_CHECKING:
    from exactepi.errors import BudgetError, ExactEpiError, InputError
    from exactepi.files.saved import load
    from exactepi.formulas import Algebraic, Formula
    from exactepi.laws import Law
    from exactepi.networks import Network, network
    from exactepi.papers import reproduce
    from exactepi.process.model import Process
    from exactepi.process.tables import table, thresholds
    from exactepi.quantities import Enclosure, Estimate
    from exactepi.regression import check
    from exactepi.results.base import Result
    from exactepi.sis.model import SISGame
    from exactepi.sweeps import sweep
    from exactepi.verification import verify
else:
    # Each module loads on first use, so that `exactepi --help` does not wait for SymPy.
    _HOMES = {
        "errors": ["BudgetError", "ExactEpiError", "InputError"],
        "files.saved": ["load"],
        "formulas": ["Algebraic", "Formula"],
        "laws": ["Law"],
        "networks": ["Network", "network"],
        "papers": ["reproduce"],
        "process.model": ["Process"],
        "process.tables": ["table", "thresholds"],
        "quantities": ["Enclosure", "Estimate"],
        "regression": ["check"],
        "results.base": ["Result"],
        "sis.model": ["SISGame"],
        "sweeps": ["sweep"],
        "verification": ["verify"],
    }

    def __getattr__(name: str) -> Any:
        for module, names in _HOMES.items():
            if name in names:
                return getattr(importlib.import_module(f"exactepi.{module}"), name)
        raise AttributeError(f"module 'exactepi' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
