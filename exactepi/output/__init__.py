"""Tables and values as text, JSON, CSV, LaTeX and figures. Nothing here knows a result."""
