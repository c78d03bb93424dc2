"""Test your own claims, formulas and simulators against exact enumeration. `__init__.pyi` lists the public API.

The searches and the strategies need Hypothesis, which is the extra `testing`. Comparing laws and data does not.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
