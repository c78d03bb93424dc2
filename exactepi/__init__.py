"""Exact analysis of game-theoretic epidemic models. `__init__.pyi` lists the public API."""

import lazy_loader

from exactepi.values.version import VERSION

__version__ = VERSION
# Each module loads on first use, so that `exactepi --help` does not wait for SymPy.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
