# Expected at 8:10
format: 1
id: bad
edition: "1"
title: One fault
sources:
  s: {title: A source}
extends: nothing@1
