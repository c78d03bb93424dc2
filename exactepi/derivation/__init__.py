"""The rules of the best-response process, run on symbols. docs/derivation.md argues the method.

Read these in order: `rules`, `runs`, `settled_states`, `summation`, `regimes`. The rest is algebra, logic and notation.
"""
