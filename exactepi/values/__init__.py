"""Exact numbers, enclosures, estimates, laws, formulas, labels and errors."""
