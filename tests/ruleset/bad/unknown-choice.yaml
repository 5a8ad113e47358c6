# Expected at 13:22
format: 1
id: bad
edition: "1"
title: One fault
sources:
  s: {title: A source}
inputs:
  x: {choices: [gas]}
tables:
  y:
    by: x
    values: {gas: 1, coal: 2}
    cite: s 1
outputs: [y]
