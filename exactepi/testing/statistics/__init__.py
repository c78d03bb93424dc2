"""Tests of samples against a law, valid at any sample size. docs/testing.md gives the argument."""
