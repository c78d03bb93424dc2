"""Karmakar, Podder, Roy and Sadhukhan, "The spread of an epidemic: a game-theoretic approach"."""
