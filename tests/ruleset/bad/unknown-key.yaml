# Expected at 9:7
format: 1
id: bad
edition: "1"
title: One fault
sources:
  s: {title: A source}
inputs:
  x: {mni: 0}
formulas:
  y:
    expr: x
    cite: s 1
outputs: [y]
