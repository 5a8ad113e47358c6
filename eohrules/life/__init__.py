"""Scatter and its consequences: intervals, failure probability, the best year to act, and lifetime fits."""
