# Expected at 12:12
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
    expr: x: 1
    cite: s 1
outputs: [y]
