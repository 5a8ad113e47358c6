# Expected at 12:15
format: 1
id: bad
edition: "1"
title: One fault
sources:
  s: {title: A source}
inputs:
  x: {unit: delta_K}
formulas:
  y:
    expr: x / 6[degC]
    cite: s 1
outputs: [y]
