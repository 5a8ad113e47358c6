# Expected at 12:14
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
    expr: "2 x"
    cite: s 1
outputs: [y]
