"""The SIS empathy game of Eksin, Shamma and Weitz."""
