"""Budgets, and the cores and machines that work runs on."""
