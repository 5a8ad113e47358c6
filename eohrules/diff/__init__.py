"""Compares two rulesets by what they mean, and shows what the difference does to a fleet."""
