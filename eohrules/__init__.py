"""Equivalent operating hours from auditable YAML rulesets."""
