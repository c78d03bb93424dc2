"""The SIS game's theorems and the steps of their proofs, against enumeration."""
