"""A user's samples, counts or printed probabilities, from files and from Python."""
