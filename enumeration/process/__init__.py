"""The best-response process of Karmakar, Podder, Roy and Sadhukhan."""
