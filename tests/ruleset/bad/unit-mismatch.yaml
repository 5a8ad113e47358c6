# Expected at 12:15
format: 1
id: bad
edition: "1"
title: One fault
sources:
  s: {title: A source}
inputs:
  x: {unit: h}
formulas:
  y:
    expr: x + 2 * 25
    cite: s 1
outputs: [y]
