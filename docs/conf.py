"""Sphinx builds these pages, and the API reference from the docstrings: sphinx-build -W docs build/site"""

from exactepi import __version__

project, author, release = "exactepi", "The exactepi developers", __version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx.ext.viewcode"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
default_role = "literal"
autodoc_default_options = {"members": True, "member-order": "bysource"}
autodoc_preserve_defaults = True
napoleon_use_ivar = True
html_theme = "furo"
html_show_copyright = False
