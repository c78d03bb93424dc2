"""Eksin, Shamma and Weitz, "Disease dynamics in a stochastic network game", and its supplement."""
