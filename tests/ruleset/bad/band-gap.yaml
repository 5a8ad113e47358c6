# Expected at 13:26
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
    bands: {"[0, 5)": 1, "(5, 9)": 2}
    cite: s 1
outputs: [y]
