# Expected at 14:9
format: 1
id: bad
edition: "1"
title: One fault
sources:
  s: {title: A source}
inputs:
  hours: {}
formulas:
  y:
    expr: >-
      2 * hours
      + huors
    cite: s 1
outputs: [y]
