"""What the public calls return: frozen records that can be shown, saved, loaded and recomputed.

The classes are here for annotations and `isinstance`. Only the calls make them.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
