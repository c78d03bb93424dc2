"""The process's theorems, lemmas and ranges of τ, against enumeration."""
