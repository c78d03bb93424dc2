"""The rules of the best-response process, run on symbols. docs/derivation.md argues the method.

To be read in this order: `rules`, `runs`, `settling`, `summation`, `regimes`. The rest is algebra and logic.
"""
