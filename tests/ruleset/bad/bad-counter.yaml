# Expected at 18:3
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
signals:
  speed: {}
counters:
  x: {crossings: speed, cite: s 2}
