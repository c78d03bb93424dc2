"""What the rules really do.

This package runs the two models and knows none of the papers' theorems. It takes and returns plain values,
with agents numbered from 0. It is internal: the supported API is `exactepi`.
"""
