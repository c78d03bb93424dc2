"""Where a saved result and its recomputation disagree. docs/format.md gives the rules."""
