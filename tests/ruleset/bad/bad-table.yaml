# Expected at 13:13
format: 1
id: bad
edition: "1"
title: One fault
sources:
  s: {title: A source}
inputs:
  x: {}
tables:
  y:
    by: x
    bands: {"0 to 5": 1}
    cite: s 1
outputs: [y]
