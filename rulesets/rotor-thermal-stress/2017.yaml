# yaml-language-server: $schema=../../schemas/ruleset.schema.json
format: 1
id: rotor-thermal-stress
edition: "2017"
revision: 1
title: Thermal stress at a steam turbine rotor's surface (Müller 2017)
description: The stress from a temperature difference, the margin to the permissible one, and the fastest start within it.
sources:
  mueller:
    title: EOH - Equivalent operating hours of steam turbines
    author: Jan Müller
    year: 2017
    publisher: Diploma thesis, University of West Bohemia
inputs:
  youngs_modulus: {symbol: E, unit: GPa, above: 0, description: Young's modulus}
  expansion_coefficient: {symbol: alpha, unit: 1/K, above: 0, description: Coefficient of thermal expansion}
  poisson_ratio: {symbol: nu, min: 0, max: 0.5, description: Poisson's ratio}
  stress_concentration: {symbol: kc, min: 1, default: 2, description: Stress concentration factor, cite: mueller section 4.3}
  temperature_difference:
    symbol: dT
    unit: delta_K
    default: surface_temperature - mean_temperature
    description: Surface temperature less the mean over the section
    cite: mueller equation 2
  surface_temperature: {unit: degC, min: -50, max: 800, description: Temperature of the rotor's surface}
  mean_temperature:
    unit: degC
    min: -50
    max: 800
    default: >-
      centre_temperature + 2 / R^2 * integral(r * (surface_temperature - centre_temperature) * (r / R)^2, r, 0, R)
    description: Mean temperature over the section
    cite: mueller equations 2 and 35
  centre_temperature: {unit: degC, min: -50, max: 800, description: "Temperature on the axis, in place of the mean"}
  start_type: {choices: [cold, warm, hot], description: "Kind of start, for the permissible difference"}
  rotor_radius: {symbol: R, unit: m, above: 0, description: Radius of the rotor}
  diffusivity: {symbol: kappa, unit: m^2/s, above: 0, description: Thermal diffusivity}
  temperature_rise: {unit: delta_K, min: 0, description: Rise in temperature over the start}
  ramp_time: {unit: min, min: 0, description: Time since a constant heat flux began}
  dimensionless_time: {symbol: tau, min: 0, default: kappa * ramp_time / R^2, description: That time in the rotor's own scale, cite: mueller appendix D}
tables:
  permissible_table:
    by: [start_type, surface_temperature]
    unit: delta_K
    points:
      cold: {200: 60.1, 400: 48.3, 500: 48.3, 600: 27.4}
      warm: {200: 60.1, 400: 48.3, 500: 48.3, 600: 27.4}
      hot: {200: null, 400: 43.0, 500: 32.6, 600: 23.7}
    description: Permissible temperature difference for symmetric cycles
    cite: mueller table 3
formulas:
  surface_stress:
    expr: -kc * E * alpha * dT / (1 - nu)
    unit: MPa
    description: Axial and hoop stress at the surface; negative is compression
    cite: mueller equation 4
  permissible_difference:
    when: given(start_type)
    expr: permissible_table
    unit: delta_K
    description: Permissible temperature difference
    cite: mueller table 3
  margin:
    when: given(start_type)
    expr: permissible_difference - abs(dT)
    unit: delta_K
    description: What is left of the permissible difference
    cite: mueller section 4.2
  fastest_ramp:
    when: given(start_type) and given(diffusivity)
    expr: 8 * kappa * permissible_difference / R^2
    unit: K/min
    description: Fastest steady change of temperature within it
    cite: mueller equations 42 and 43
  shortest_start:
    when: given(temperature_rise)
    expr: temperature_rise / fastest_ramp
    unit: min
    description: Time that the rise takes at that rate
    cite: mueller section 4
  transient_difference:
    when: given(dimensionless_time) or given(ramp_time)
    # The terms left out are below exp(-40).
    expr: >-
      -1/4 + 2 * sum(exp(-besselj_zero(1, n)^2 * tau) / besselj_zero(1, n)^2, n, 1, ceil(sqrt(40 / tau) / pi))
      if tau > 0 else 0
    description: Temperature difference under a constant cooling flux F, in units of F R / K
    cite: mueller equation 43
outputs: [surface_stress, permissible_difference, margin, fastest_ramp, shortest_start, transient_difference]
checks:
  within-permissible:
    when: given(start_type)
    require: margin >= 0
    severity: warning
    message: The temperature difference exceeds the permissible one.
    cite: mueller table 3
notes:
  radius:
    about: [rotor_radius]
    text: The thesis calls R a diameter, but its equations hold for the radius, which is what this ruleset takes.
    cite: mueller equation 2
  one-rotor:
    about: [permissible_table]
    text: >-
      Table 3 is for the thesis's example rotor. It is interpolated linearly here. It has no value for a hot start at
      200 °C, so a hot start below 400 °C is outside it.
    cite: mueller table 3
  steady-ramp:
    about: [fastest_ramp, centre_temperature]
    text: >-
      A steady ramp has a parabolic profile and a difference of rate * R^2 / (8 * kappa). The permissible difference is
      taken at the given surface temperature: give the start's final temperature for a rate that holds throughout.
    cite: mueller equations 35, 42 and 43
examples:
  - name: Surface stress
    origin: calculated
    inputs: {E: 180, alpha: 1.3e-5, nu: 0.3, dT: 48.3}
    expect: {surface_stress: -322.92, margin: null}
  - name: A cold start, between two points of table 3
    origin: calculated
    inputs: {E: 180, alpha: 1.3e-5, nu: 0.3, start_type: cold, surface_temperature: 300, centre_temperature: 220, R: 0.3, kappa: 8.0e-6, temperature_rise: 400}
    expect: {dT: 40, margin: 14.2, fastest_ramp: 2.31253333333, shortest_start: 172.970479705}
    warns: []
  - name: Too large a difference
    origin: calculated
    inputs: {E: 180, alpha: 1.3e-5, nu: 0.3, start_type: hot, surface_temperature: 600, mean_temperature: 570}
    expect: {margin: -6.3}
    warns: [within-permissible]
  - name: A hot start at 300 °C
    origin: calculated
    inputs: {E: 180, alpha: 1.3e-5, nu: 0.3, dT: 10, start_type: hot, surface_temperature: 300}
    fails: outside-table
  - name: Table 3, cold at 200 °C
    origin: printed
    cite: mueller table 3
    inputs: {E: 180, alpha: 1.3e-5, nu: 0.3, dT: 0, start_type: cold, surface_temperature: 200}
    expect: {permissible_difference: 60.1}
  - name: Table 3, cold at 400 °C
    origin: printed
    cite: mueller table 3
    inputs: {E: 180, alpha: 1.3e-5, nu: 0.3, dT: 0, start_type: cold, surface_temperature: 400}
    expect: {permissible_difference: 48.3}
  - name: Table 3, cold at 500 °C
    origin: printed
    cite: mueller table 3
    inputs: {E: 180, alpha: 1.3e-5, nu: 0.3, dT: 0, start_type: cold, surface_temperature: 500}
    expect: {permissible_difference: 48.3}
  - name: Table 3, cold at 600 °C
    origin: printed
    cite: mueller table 3
    inputs: {E: 180, alpha: 1.3e-5, nu: 0.3, dT: 0, start_type: cold, surface_temperature: 600}
    expect: {permissible_difference: 27.4}
  - name: Table 3, warm at 200 °C
    origin: printed
    cite: mueller table 3
    inputs: {E: 180, alpha: 1.3e-5, nu: 0.3, dT: 0, start_type: warm, surface_temperature: 200}
    expect: {permissible_difference: 60.1}
  - name: Table 3, warm at 400 °C
    origin: printed
    cite: mueller table 3
    inputs: {E: 180, alpha: 1.3e-5, nu: 0.3, dT: 0, start_type: warm, surface_temperature: 400}
    expect: {permissible_difference: 48.3}
  - name: Table 3, warm at 500 °C
    origin: printed
    cite: mueller table 3
    inputs: {E: 180, alpha: 1.3e-5, nu: 0.3, dT: 0, start_type: warm, surface_temperature: 500}
    expect: {permissible_difference: 48.3}
  - name: Table 3, warm at 600 °C
    origin: printed
    cite: mueller table 3
    inputs: {E: 180, alpha: 1.3e-5, nu: 0.3, dT: 0, start_type: warm, surface_temperature: 600}
    expect: {permissible_difference: 27.4}
  - name: Table 3, hot at 400 °C
    origin: printed
    cite: mueller table 3
    inputs: {E: 180, alpha: 1.3e-5, nu: 0.3, dT: 0, start_type: hot, surface_temperature: 400}
    expect: {permissible_difference: 43.0}
  - name: Table 3, hot at 500 °C
    origin: printed
    cite: mueller table 3
    inputs: {E: 180, alpha: 1.3e-5, nu: 0.3, dT: 0, start_type: hot, surface_temperature: 500}
    expect: {permissible_difference: 32.6}
  - name: Table 3, hot at 600 °C
    origin: printed
    cite: mueller table 3
    inputs: {E: 180, alpha: 1.3e-5, nu: 0.3, dT: 0, start_type: hot, surface_temperature: 600}
    expect: {permissible_difference: 23.7}
  - name: Equation 43 at 0
    origin: calculated
    inputs: {E: 180, alpha: 1.3e-5, nu: 0.3, dT: 0, tau: 0}
    expect: {transient_difference: 0}
    tolerance: 0.000001
  - name: Equation 43 at 0.001
    origin: calculated
    inputs: {E: 180, alpha: 1.3e-5, nu: 0.3, dT: 0, tau: 0.001}
    expect: {transient_difference: -0.034192}
    tolerance: 0.000001
  - name: Equation 43 at 0.01
    origin: calculated
    inputs: {E: 180, alpha: 1.3e-5, nu: 0.3, dT: 0, tau: 0.01}
    expect: {transient_difference: -0.09814}
    tolerance: 0.000001
  - name: Equation 43 at 0.05
    origin: calculated
    inputs: {E: 180, alpha: 1.3e-5, nu: 0.3, dT: 0, tau: 0.05}
    expect: {transient_difference: -0.181043}
    tolerance: 0.000001
  - name: Equation 43 at 0.2
    origin: calculated
    inputs: {E: 180, alpha: 1.3e-5, nu: 0.3, dT: 0, tau: 0.2}
    expect: {transient_difference: -0.24277}
    tolerance: 0.000001
