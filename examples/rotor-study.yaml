# yaml-language-server: $schema=../schemas/study.schema.json
format: 1
title: Two rotors with half of their starts fast (Rusin and Tomala's scenario 2)
years: 20
discount_rate: 0.05  # The paper gives none.
modes:
  - name: HP crack
    ruleset: rotor-crack@2022
    inputs: {initial_crack: 5, creep_stress: 55, fast_start_share: 0.5}
    failure_cost: 100
    action_cost: 15
  - name: IP crack
    ruleset: rotor-crack@2022
    inputs: {initial_crack: 5, creep_stress: 60, fast_start_share: 0.5}
    failure_cost: 100
    action_cost: 15
  - name: HP wear
    ruleset: rotor-wear@2022
    inputs: {initial_wear: 0.5, slow_start_stress: 300, fast_start_stress: 400, fast_start_share: 0.5}
    failure_cost: 75
    action_cost: 15
  - name: IP wear
    ruleset: rotor-wear@2022
    inputs: {initial_wear: 0.5, slow_start_stress: 350, fast_start_stress: 450, fast_start_share: 0.5}
    failure_cost: 75
    action_cost: 15
