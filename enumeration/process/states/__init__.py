"""Sets of states, and the rules carried over to them. Every engine rests on these, so they must be trusted."""
