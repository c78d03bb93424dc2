"""The papers' statements, in SymPy. Nothing here runs a model, or imports anything that does."""
