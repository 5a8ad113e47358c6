# Expected at 17:14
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
    expr: x
    cite: s 1
outputs: [y]
outages:
  major:
    limits: {y: 100}
    cite: s 2
