"""The one place where the witnesses meet: a claim, a derivation and an enumeration."""
