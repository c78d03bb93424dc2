"""Networks and agent tables in; text, JSON, CSV, LaTeX, Markdown and plots out."""
