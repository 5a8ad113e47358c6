"""Exports that show where every number came from, and the check of such a record."""
