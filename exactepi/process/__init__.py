"""The best-response process for users: validate, choose a method, wrap the answer."""
