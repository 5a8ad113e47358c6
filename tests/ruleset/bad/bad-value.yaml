# Expected at 9:12
format: 1
id: bad
edition: "1"
title: One fault
sources:
  s: {title: A source}
inputs:
  x: {min: low}
formulas:
  y:
    expr: x
    cite: s 1
outputs: [y]
