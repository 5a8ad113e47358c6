# yaml-language-server: $schema=../schemas/ruleset.schema.json
format: 1
id: company-generator
edition: "1"
title: VGB 2021 with a fictional service contract's limits
extends: vgb-generator@2021
sources:
  contract: {title: A fictional service contract, author: The eohrules project}
remove: [inputs.generator_case, tables.major_window, notes.windows]
constants:
  contract_hours: {value: 60000, unit: h, description: EOH between major outages, cite: contract clause 1}
  contract_starts: {value: 1500, description: Starts between major outages, cite: contract clause 2}
outages:
  major:
    rank: 3
    resets_counters: true
    limits:
      eoh:
        earliest: 50000
        latest: contract_hours
        first: {earliest: 8000, latest: 10000}
      starts: contract_starts
    first_after: [rewind]
    calendar: 12
    duration: 42
    price: 900000
    cite: contract clauses 1 to 3
examples:
  - name: Hours govern a base-load unit
    origin: calculated
    inputs: {S: 800, T1: 7500, T2: 0, "n": 0, KTypS: 1, KTypR: 1, LK: 0, last_major: 2020-01-01}
    plan:
      as_of: 2021-01-01
      due: [short 2023-01-01 2023-01-01, medium 2026-01-01 2026-01-01, major 2026-09-01 2028-01-01 900000]
  - name: Starts govern a peaker
    origin: calculated
    inputs: {S: 200, T1: 1000, T2: 0, "n": 300, KTypS: 1, KTypR: 1, LK: 0, last_major: 2020-01-01}
    plan:
      as_of: 2021-01-01
      until: 2025-06-01
      due: [short 2023-01-01 2023-01-01, major 2025-01-01 2025-01-01 900000]
  - name: The calendar governs a reserve unit
    origin: calculated
    inputs: {S: 200, T1: 100, T2: 0, "n": 0, KTypS: 1, KTypR: 1, LK: 0, last_major: 2020-01-01}
    plan:
      as_of: 2021-01-01
      due: [short 2023-01-01 2023-01-01, medium 2026-01-01 2026-01-01, major 2032-01-01 2032-01-01 900000]
  - name: The first major outage
    origin: calculated
    inputs: {S: 200, T1: 2000, T2: 0, "n": 0, KTypS: 1, KTypR: 1, LK: 0, commissioned: 2020-01-01}
    plan:
      as_of: 2021-01-01
      until: 2025-06-01
      due: [short 2023-01-01 2023-01-01, major 2024-01-01 2025-01-01 900000]
