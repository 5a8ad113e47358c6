# Expected at 13:5
format: 1
id: bad
edition: "1"
title: One fault
sources:
  s: {title: A source}
inputs:
  x: {choices: [gas, oil]}
tables:
  y:
    by: x
    values: {gas: 1}
    cite: s 1
outputs: [y]
