"""The SIS empathy game for users: validate, choose a method, wrap the answer."""
