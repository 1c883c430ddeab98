# From benchmarks/generated_stages.py, with a seed of its own. Rush orders then took the place of
# its last four orders, and every unit got short breakdowns.
format: 1
settings:
  time_step: 1
  batch_time_spread: 1
  demand_until: 60
units:
  - {unit: S1U1, crew: Cleaners, time_between_failures: 120, repair_time: 5}
  - {unit: S1U2, crew: Cleaners, time_between_failures: 120, repair_time: 5}
  - {unit: S2U1, crew: Cleaners, wash_every: 16, wash_time: 3, time_between_failures: 120, repair_time: 5}
  - {unit: S2U2, crew: Cleaners, wash_every: 16, wash_time: 3, time_between_failures: 120, repair_time: 5}
  - {unit: S2U3, crew: Cleaners, wash_every: 16, wash_time: 3, time_between_failures: 120, repair_time: 5}
crews:
  - {crew: Cleaners, size: 1}
recipes:
  - {product: P0, stage: 1, unit: S1U1, batch_size: 12, batch_time: 5}
  - {product: P0, stage: 1, unit: S1U2, batch_size: 14, batch_time: 2}
  - {product: P0, stage: 2, unit: S2U3, batch_size: 8, batch_time: 2}
  - {product: P0, stage: 2, unit: S2U1, batch_size: 14, batch_time: 4}
  - {product: P1, stage: 1, unit: S1U1, batch_size: 13, batch_time: 5}
  - {product: P1, stage: 1, unit: S1U2, batch_size: 9, batch_time: 5}
  - {product: P1, stage: 2, unit: S2U1, batch_size: 13, batch_time: 4}
  - {product: P1, stage: 2, unit: S2U2, batch_size: 14, batch_time: 3}
  - {product: P2, stage: 1, unit: S1U1, batch_size: 12, batch_time: 4}
  - {product: P2, stage: 1, unit: S1U2, batch_size: 14, batch_time: 2}
  - {product: P2, stage: 2, unit: S2U2, batch_size: 14, batch_time: 3}
  - {product: P2, stage: 2, unit: S2U3, batch_size: 8, batch_time: 2}
  - {product: P3, stage: 1, unit: S1U1, batch_size: 9, batch_time: 4, wait_after: 1}
  - {product: P3, stage: 1, unit: S1U2, batch_size: 12, batch_time: 3, wait_after: 1}
  - {product: P3, stage: 2, unit: S2U2, batch_size: 8, batch_time: 4}
  - {product: P3, stage: 2, unit: S2U1, batch_size: 8, batch_time: 2}
  - {product: P4, stage: 1, unit: S1U1, batch_size: 11, batch_time: 3}
  - {product: P4, stage: 1, unit: S1U2, batch_size: 13, batch_time: 2}
  - {product: P4, stage: 2, unit: S2U1, batch_size: 10, batch_time: 2}
  - {product: P4, stage: 2, unit: S2U2, batch_size: 11, batch_time: 3}
orders:
  - {order: O0, product: P3, size: 27, due: 80, weight: 2}
  - {order: O1, product: P1, size: 20, due: 39, weight: 1}
  - {order: O2, product: P1, size: 27, due: 40, weight: 2}
  - {order: O3, product: P1, size: 32, due: 49, weight: 3}
  - {order: O4, product: P1, size: 28, due: 29, weight: 2}
  - {order: O5, product: P0, size: 35, due: 41, weight: 3}
  - {order: O6, product: P4, size: 22, due: 85, weight: 3}
  - {order: O7, product: P2, size: 24, due: 56, weight: 3}
  - {order: O8, product: P4, size: 31, due: 58, weight: 1}
  - {order: O9, product: P0, size: 25, due: 52, weight: 1}
  - {order: O10, product: P0, size: 20, due: 53, weight: 2}
  - {order: O11, product: P2, size: 20, due: 86, release: 30, weight: 2}
cleaning:
  - {from: P0, to: P1, time: 5}
  - {from: P0, to: P2, time: 4}
  - {from: P0, to: P3, time: 4}
  - {from: P0, to: P4, time: 4}
  - {from: P1, to: P0, time: 5}
  - {from: P1, to: P2, time: 2}
  - {from: P1, to: P3, time: 5}
  - {from: P1, to: P4, time: 1}
  - {from: P2, to: P0, time: 4}
  - {from: P2, to: P1, time: 3}
  - {from: P2, to: P3, time: 3}
  - {from: P2, to: P4, time: 3}
  - {from: P3, to: P0, time: 2}
  - {from: P3, to: P1, time: 4}
  - {from: P3, to: P2, time: 3}
  - {from: P3, to: P4, time: 2}
  - {from: P4, to: P0, time: 2}
  - {from: P4, to: P1, time: 2}
  - {from: P4, to: P2, time: 2}
  - {from: P4, to: P3, time: 3}
demand:
  - {product: P0, size: 18, every: 30, lead_time: 30, weight: 3}
  - {product: P1, size: 18, every: 30, lead_time: 30, weight: 3}
