# yaml-language-server: $schema=../../schemas/ruleset.schema.json
format: 1
id: hydro-stator-cycling
edition: "2021"
revision: 1
title: Ageing of a hydro generator's stator by thermal cycling (Savin et al. 2021)
description: How much faster the insulation ages under one pattern of starts than under a base pattern.
sources:
  savin:
    title: "Influence of starts and stops on the aging of hydroelectric generator stators by thermal cycling: empirical study and accelerated lifetime model"
    author: O. Savin, C. Badina, J.-L. Drommi, J. Baroth, S. Charbonnier and C. Bérenguer
    year: 2021
    publisher: Proceedings of ESREL 2021, pages 3214-3221
    doi: 10.3850/978-981-18-2016-8_315-cd
inputs:
  base_temperature: {symbol: T0, unit: degC, min: -50, max: 300, description: Mean stator temperature in the base pattern}
  temperature: {symbol: T1, unit: degC, min: -50, max: 300, description: Mean stator temperature}
  base_temperature_range: {symbol: ΔT0, unit: delta_K, above: 0, description: Temperature range of a cycle in the base pattern}
  temperature_range: {symbol: ΔT1, unit: delta_K, above: 0, description: Temperature range of a cycle}
  base_cycles_per_day: {symbol: F0, unit: 1/day, above: 0, description: Cycles a day in the base pattern}
  cycles_per_day: {symbol: F1, unit: 1/day, above: 0, description: Cycles a day}
  activation_energy: {symbol: Ea, unit: eV, above: 0, default: 0.8, description: Activation energy of the insulation, cite: savin section 4.2.1}
  weibull_scale: {symbol: α, unit: year, above: 0, aliases: [scale], description: Weibull scale of lifetimes in the base pattern}
  weibull_shape: {symbol: β, above: 0, aliases: [shape], description: Weibull shape of those lifetimes}
  age: {unit: year, min: 0, role: time, description: Age of the winding}
  rewind_cost: {unit: EUR, min: 0, description: Cost of a new winding}
  smallest_cycle: {unit: delta_K, min: 0, default: 5, description: Smallest temperature range that a history counts as a cycle}
constants:
  boltzmann: {symbol: k, value: 8.6e-5, unit: eV/K, description: "Boltzmann's constant, as the paper rounds it", cite: savin equation 3}
  range_exponent: {symbol: p, value: 1.9, description: Exponent of the temperature range, cite: savin section 4.2.1}
  frequency_exponent: {symbol: q, value: -0.33, description: Exponent of the cycling frequency, cite: savin section 4.2.1}
formulas:
  acceleration_factor:
    symbol: AF
    expr: exp(Ea / k * (1 / T0 - 1 / T1)) * (ΔT1 / ΔT0)^p * (F0 / F1)^q
    description: Rate of ageing relative to the base pattern
    cite: savin equation 3
  has_lifetimes:
    expr: given(weibull_scale) or given(weibull_shape)
    description: Whether a lifetime distribution is given
    cite: savin section 4.2
  base_mean_life: {expr: α * gamma(1 + 1 / β), unit: year, description: Mean life in the base pattern, cite: savin equation 1}
  mean_life: {when: has_lifetimes, expr: base_mean_life / AF, unit: year, description: Mean life, cite: savin equation 2}
  reliability:
    when: has_lifetimes and given(age)
    expr: exp(-(age / (α / AF))^β)
    description: Probability that the winding reaches this age
    cite: savin equation 2
  life_lost_per_start:
    when: F1 > F0
    expr: (AF - 1) / (F1 - F0)
    unit: h
    description: Base-pattern life that each added start uses
    cite: savin section 4.3
  cost_per_start:
    when: has_lifetimes and given(rewind_cost) and F1 > F0
    expr: rewind_cost * life_lost_per_start / base_mean_life
    unit: EUR
    description: That life's share of a new winding
    cite: savin section 5
outputs: [acceleration_factor, mean_life, reliability, life_lost_per_start, cost_per_start]
signals:
  stator_temperature:
    unit: degC
    min: -50
    max: 300
    aliases: [temperature, winding temperature, stator temp, temp]
    description: Temperature of the stator winding
counters:
  temperature: {mean: stator_temperature, cite: savin section 4.3}
  thermal_cycles: {cycles: stator_temperature, where: range >= smallest_cycle, description: Rainflow cycles, cite: savin section 4.3}
  summed_range:
    cycles: stator_temperature
    where: range >= smallest_cycle
    weight: range
    unit: delta_K
    description: Their ranges, added up
    cite: savin section 4.3
  temperature_range: {expr: summed_range / thermal_cycles, cite: savin section 4.3}
  cycles_per_day: {expr: thermal_cycles / (period_hours - missing_hours), cite: savin section 4.3}
notes:
  rounded-temperatures:
    about: [acceleration_factor]
    text: >-
      The paper gives its temperatures only roughly. They lead to factors of 1.11 and 3.83, where it reports a life up
      to 20% shorter and a factor of up to 4.
    cite: savin section 4.3.2
  per-start:
    about: [life_lost_per_start]
    text: >-
      The paper proposes a loss and a cost per start without a formula. Here the added ageing is shared equally among the
      starts above the base pattern, and priced as a share of the base mean life, without discounting.
    cite: savin section 5
  counted-cycles:
    about: [counters.thermal_cycles]
    text: >-
      The paper simulates typical cycles. Counting them by rainflow, taking their mean range and ignoring those below
      smallest_cycle are this ruleset's conventions.
    cite: savin section 4.3
examples:
  - name: Equal running and cooling times
    origin: calculated
    cite: savin section 4.3.2
    inputs: {T0: 72, T1: 75, ΔT0: 30, ΔT1: 20, F0: 1, F1: 7}
    expect: {AF: 1.10960871124, mean_life: null}
  - name: Fixed running time, as the paper reports it
    origin: printed
    cite: savin section 4.3.2
    inputs: {T0: 60, T1: 80, ΔT0: 30, ΔT1: 20, F0: 1, F1: 5}
    expect: {AF: 4}
    tolerance: 0.2
  - name: Fixed running time, with lifetimes and a price
    origin: calculated
    inputs: {T0: 60, T1: 80, ΔT0: 30, ΔT1: 20, F0: 1, F1: 5, α: 67, β: 3.2, age: 15, rewind_cost: 2000000}
    expect: {AF: 3.82692183024, mean_life: 15.6806954912, reliability: 0.543471810857, life_lost_per_start: 16.9615309815, cost_per_start: 64.4879641682}
  - name: Two cycles in half a day
    origin: calculated
    inputs: {T0: 60, ΔT0: 30, F0: 1}
    history: |
      time,stator_temperature
      2024-01-01 00:00,50
      2024-01-01 02:00,80
      2024-01-01 04:00,50
      2024-01-01 06:00,70
      2024-01-01 08:00,68
      2024-01-01 10:00,50
    expect: {T1: 61.3333333333, ΔT1: 25, F1: 4, AF: 1.24903532576}
  - name: Cycles of 4.98 and 5.02 K
    origin: calculated
    inputs: {T0: 60, ΔT0: 30, F0: 1}
    history: |
      time,stator_temperature
      2024-01-01 00:00,50
      2024-01-01 01:00,54.98
      2024-01-01 02:00,50
      2024-01-01 03:00,55.02
      2024-01-01 04:00,50
    expect: {ΔT1: 5.02, counters.thermal_cycles: 1}
