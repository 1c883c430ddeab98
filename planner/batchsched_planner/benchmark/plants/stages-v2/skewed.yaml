# From benchmarks/generated_stages.py, with a seed of its own. We then gave it skewed times, which
# are worst on S1U1, and off-spec batches on that unit.
format: 1
settings:
  time_step: 0.5
units:
  - {unit: S1U1, crew: Cleaners}
  - {unit: S1U2, crew: Cleaners}
  - {unit: S2U1, crew: Cleaners, wash_every: 16, wash_time: 3}
  - {unit: S2U2, crew: Cleaners, wash_every: 16, wash_time: 3}
crews:
  - {crew: Cleaners, size: 1}
recipes:
  - {product: P0, stage: 1, unit: S1U2, batch_size: 12, batch_time: 3, batch_time_std: 0.6}
  - {product: P0, stage: 1, unit: S1U1, batch_size: 9, batch_time: 4, batch_time_std: 2.0, off_spec: 0.1}
  - {product: P0, stage: 2, unit: S2U2, batch_size: 8, batch_time: 3, batch_time_std: 0.6}
  - {product: P0, stage: 2, unit: S2U1, batch_size: 9, batch_time: 5, batch_time_std: 1.0}
  - {product: P1, stage: 1, unit: S1U1, batch_size: 9, batch_time: 4, wait_after: 6, batch_time_std: 2.0, off_spec: 0.1}
  - {product: P1, stage: 1, unit: S1U2, batch_size: 12, batch_time: 2, wait_after: 6, batch_time_std: 0.4}
  - {product: P1, stage: 2, unit: S2U1, batch_size: 11, batch_time: 4, batch_time_std: 0.8}
  - {product: P1, stage: 2, unit: S2U2, batch_size: 14, batch_time: 2, batch_time_std: 0.4}
  - {product: P2, stage: 1, unit: S1U1, batch_size: 13, batch_time: 3, wait_after: 6, batch_time_std: 1.5, off_spec: 0.1}
  - {product: P2, stage: 1, unit: S1U2, batch_size: 13, batch_time: 2, wait_after: 6, batch_time_std: 0.4}
  - {product: P2, stage: 2, unit: S2U1, batch_size: 8, batch_time: 3, batch_time_std: 0.6}
  - {product: P2, stage: 2, unit: S2U2, batch_size: 8, batch_time: 2, batch_time_std: 0.4}
  - {product: P3, stage: 1, unit: S1U2, batch_size: 8, batch_time: 4, batch_time_std: 0.8}
  - {product: P3, stage: 1, unit: S1U1, batch_size: 10, batch_time: 4, batch_time_std: 2.0, off_spec: 0.1}
  - {product: P3, stage: 2, unit: S2U2, batch_size: 8, batch_time: 2, batch_time_std: 0.4}
  - {product: P3, stage: 2, unit: S2U1, batch_size: 11, batch_time: 2, batch_time_std: 0.4}
  - {product: P4, stage: 1, unit: S1U1, batch_size: 10, batch_time: 2, batch_time_std: 1.0, off_spec: 0.1}
  - {product: P4, stage: 1, unit: S1U2, batch_size: 10, batch_time: 3, batch_time_std: 0.6}
  - {product: P4, stage: 2, unit: S2U2, batch_size: 13, batch_time: 2, batch_time_std: 0.4}
  - {product: P4, stage: 2, unit: S2U1, batch_size: 13, batch_time: 5, batch_time_std: 1.0}
orders:
  - {order: O0, product: P3, size: 32, due: 63, weight: 1}
  - {order: O1, product: P4, size: 15, due: 28, weight: 2}
  - {order: O2, product: P2, size: 30, due: 40, weight: 3}
  - {order: O3, product: P1, size: 29, due: 31, weight: 1}
  - {order: O4, product: P2, size: 11, due: 53, weight: 3}
  - {order: O5, product: P2, size: 16, due: 25, weight: 2}
  - {order: O6, product: P2, size: 25, due: 32, weight: 1}
  - {order: O7, product: P1, size: 21, due: 40, weight: 3}
  - {order: O8, product: P0, size: 19, due: 23, weight: 1}
  - {order: O9, product: P0, size: 18, due: 47, release: 8, weight: 3}
  - {order: O10, product: P4, size: 33, due: 68, weight: 3}
  - {order: O11, product: P2, size: 25, due: 74, weight: 1}
cleaning:
  - {from: P0, to: P1, time: 2}
  - {from: P0, to: P2, time: 4}
  - {from: P0, to: P3, time: 5}
  - {from: P0, to: P4, time: 5}
  - {from: P1, to: P0, time: 1}
  - {from: P1, to: P2, time: 4}
  - {from: P1, to: P3, time: 1}
  - {from: P1, to: P4, time: 5}
  - {from: P2, to: P0, time: 1}
  - {from: P2, to: P1, time: 2}
  - {from: P2, to: P3, time: 1}
  - {from: P2, to: P4, time: 2}
  - {from: P3, to: P0, time: 5}
  - {from: P3, to: P1, time: 2}
  - {from: P3, to: P2, time: 1}
  - {from: P3, to: P4, time: 4}
  - {from: P4, to: P0, time: 1}
  - {from: P4, to: P1, time: 5}
  - {from: P4, to: P2, time: 4}
  - {from: P4, to: P3, time: 3}
