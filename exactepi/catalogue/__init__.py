"""Each model, command and option, described once.

The command line, its help, sweeps, headings, saved input, `load` and `check` all follow from these descriptions. They
name what they describe by its import path, and load none of it, so that `--help` is quick.
"""
