# Expected at 16:23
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
    expr: x * c
    cite: s 1
outputs: [y]
constants:
  c: {value: 1, cite: manual 4}
