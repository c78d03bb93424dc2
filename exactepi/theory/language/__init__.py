"""The language of users' claims: its grammar, its arithmetic, and its translation to and from SymPy."""
