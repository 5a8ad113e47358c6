"""Formula text to sympy, with units checked; and the printers. Importing the package loads nothing heavy."""
