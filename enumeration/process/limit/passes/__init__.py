"""One pass of probability through buckets of boxes, as in "Passes" of docs/methods-process.md.

The same code runs two ways. Interpreted, the ends of a box are rationals. Compiled, they are machine integers.
"""
