# Expected at 12:16
format: 1
id: bad
edition: "1"
title: One fault
sources:
  s: {title: A source}
inputs:
  x: {}
formulas:
  y:
    expr: 1 if x else 0
    cite: s 1
outputs: [y]
