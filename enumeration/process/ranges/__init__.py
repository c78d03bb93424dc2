"""Prove one limiting law for a whole range of τ, by running the same rules with τ as a variable."""
