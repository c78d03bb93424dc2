"""Results for the SIS empathy game."""
