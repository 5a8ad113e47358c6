# Expected at 10:3
format: 1
id: bad
edition: "1"
title: One fault
sources:
  s: {title: A source}
inputs:
  x: {}
  spare: {}
formulas:
  y:
    expr: x
    cite: s 1
outputs: [y]
