"""Runs a compiled Program on columns of numbers. Needs NumPy, and not sympy, pint or pydantic."""
