"""Calls made by name: the table of commands, and loading, checking and sweeping their results."""
