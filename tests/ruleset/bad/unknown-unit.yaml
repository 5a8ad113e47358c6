# Expected at 9:13
format: 1
id: bad
edition: "1"
title: One fault
sources:
  s: {title: A source}
inputs:
  x: {unit: horus}
formulas:
  y:
    expr: x
    cite: s 1
outputs: [y]
