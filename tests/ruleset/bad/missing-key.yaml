# Expected at 16:3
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
checks:
  sign: {require: x > 0}
