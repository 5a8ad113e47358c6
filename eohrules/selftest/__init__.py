"""Runs a ruleset's own examples, and finds what they leave untested."""
