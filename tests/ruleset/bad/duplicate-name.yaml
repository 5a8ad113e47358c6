# Expected at 10:15
format: 1
id: bad
edition: "1"
title: One fault
sources:
  s: {title: A source}
inputs:
  x: {}
  z: {symbol: x}
formulas:
  y:
    expr: x + z
    cite: s 1
outputs: [y]
