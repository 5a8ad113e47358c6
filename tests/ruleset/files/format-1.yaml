format: 1
id: acme-steam
edition: "2024"
revision: 1                 # raised when the file is corrected
title: Acme steam turbine, equivalent operating hours
sources:
  manual: {title: Acme service manual, author: Acme, year: 2024}
inputs:
  rated_mw: {symbol: P, unit: MW, min: 0, description: Nameplate power}
  service_hours: {symbol: T, unit: h, min: 0, description: Hours on load}
  starts: {symbol: N, min: 0, description: Starts}
  trips: {min: 0, default: 0, description: Trips from load}
  fuel: {choices: [gas, oil], default: gas, description: Fuel burnt}
constants:
  trip_penalty: {value: 100, unit: h, cite: manual 4.3}
tables:
  start_penalty:
    by: rated_mw
    unit: h
    bands: {"[0, 50)": 10, "[50, inf)": 25}
    cite: manual table 2
  fuel_factor:
    by: fuel
    values: {gas: 1, oil: 1.5}
    cite: manual table 3
formulas:
  eoh:
    expr: fuel_factor * T + N * start_penalty + min(trips * trip_penalty, 5000[h])
    unit: h
    cite: manual 4.1
outputs: [eoh]
examples:
  - name: Manual, worked example
    inputs: {rated_mw: 120, service_hours: 8000, starts: 10}
    expect: {eoh: 8250}
    tolerance: 0.5
