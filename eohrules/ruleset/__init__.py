"""YAML to a checked ruleset to a compiled Program. Importing the package loads nothing heavy."""
