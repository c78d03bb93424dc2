"""Whom to protect: the same change given to each set of people, with the results in order. See docs/ranking.md."""
