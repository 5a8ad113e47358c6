# Expected at 9:13
format: 1
id: bad
edition: "1"
title: One fault
sources:
  s: {title: A source}
formulas:
  y: {expr: z + 1, cite: s 1}
  z: {expr: y, cite: s 1}
outputs: [y]
