"""Puts a fleet's data through a Program: its inputs, results, faults and the trace of each unit."""
