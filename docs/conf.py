"""Sphinx builds these pages, and the API reference from the docstrings: sphinx-build -W docs build/site"""

from exactepi import __version__

project, author, release = "exactepi", "The exactepi developers", __version__
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx.ext.viewcode"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
default_role = "literal"

# The notebook is kept without its output. Building the site runs it, and fails if a cell does.
nb_execution_mode = "force"
nb_execution_raise_on_error = True
nb_execution_in_temp = True
nb_execution_timeout = 600

autodoc_default_options = {"members": True, "member-order": "bysource"}
# The docstrings say what each parameter takes, more readably than the unions in the signatures do.
autodoc_typehints = "none"
napoleon_google_docstring = False
# In this style, several parameters or attributes can share one line.
napoleon_custom_sections = [("Attributes", "params_style")]
napoleon_use_param = False
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_show_copyright = False
html_static_path = ["static"]
html_css_files = ["manual.css"]


def _without_constructor(app, what, name, item, options, signature, returns):
    """Only the calls make these, so their long constructors are left out."""
    made_by_calls = ("exactepi.results.", "exactepi.Result", "exactepi.Network", "exactepi.Law", "exactepi.Formula")
    if what == "class" and name.startswith(made_by_calls):
        return "", None
    return None


def _untyped_property(app, what, name, item, options, lines):
    """Napoleon takes whatever precedes a property's first colon for its type, so give it an empty one."""
    if what == "property" and lines:
        lines[0] = f": {lines[0]}"


def setup(app):
    app.connect("autodoc-process-signature", _without_constructor)
    app.connect("autodoc-process-docstring", _untyped_property, priority=400)  # Before Napoleon, at 500.
