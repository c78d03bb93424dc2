"""Exact geometry of polynomial inequalities on the square 0 ≤ a ≤ 1, 0 < τ ≤ 1. It knows nothing of the process."""
