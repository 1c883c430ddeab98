# From benchmarks/generated_stages.py, with a seed of its own. We then made the first unit of each
# stage unreliable.
format: 1
settings:
  time_step: 1
  batch_time_spread: 1
units:
  - {unit: S1U1, crew: Cleaners, time_between_failures: 70, repair_time: 12}
  - {unit: S1U2, crew: Cleaners}
  - {unit: S1U3, crew: Cleaners}
  - {unit: S2U1, crew: Cleaners, time_between_failures: 70, repair_time: 12}
  - {unit: S2U2, crew: Cleaners}
  - {unit: S3U1, crew: Cleaners, wash_every: 16, wash_time: 3, time_between_failures: 70, repair_time: 12}
  - {unit: S3U2, crew: Cleaners, wash_every: 16, wash_time: 3}
  - {unit: S3U3, crew: Cleaners, wash_every: 16, wash_time: 3}
crews:
  - {crew: Cleaners, size: 2}
recipes:
  - {product: P0, stage: 1, unit: S1U2, batch_size: 8, batch_time: 3, wait_after: 6}
  - {product: P0, stage: 1, unit: S1U3, batch_size: 11, batch_time: 2, wait_after: 6}
  - {product: P0, stage: 2, unit: S2U2, batch_size: 14, batch_time: 2, wait_after: 6}
  - {product: P0, stage: 2, unit: S2U1, batch_size: 8, batch_time: 5, wait_after: 6}
  - {product: P0, stage: 3, unit: S3U1, batch_size: 12, batch_time: 5}
  - {product: P0, stage: 3, unit: S3U2, batch_size: 14, batch_time: 4}
  - {product: P1, stage: 1, unit: S1U3, batch_size: 9, batch_time: 5, wait_after: 5}
  - {product: P1, stage: 1, unit: S1U2, batch_size: 10, batch_time: 3, wait_after: 5}
  - {product: P1, stage: 2, unit: S2U1, batch_size: 10, batch_time: 5, wait_after: 2}
  - {product: P1, stage: 2, unit: S2U2, batch_size: 9, batch_time: 3, wait_after: 2}
  - {product: P1, stage: 3, unit: S3U3, batch_size: 10, batch_time: 2}
  - {product: P1, stage: 3, unit: S3U1, batch_size: 12, batch_time: 3}
  - {product: P2, stage: 1, unit: S1U1, batch_size: 10, batch_time: 3, wait_after: 6}
  - {product: P2, stage: 1, unit: S1U2, batch_size: 9, batch_time: 4, wait_after: 6}
  - {product: P2, stage: 2, unit: S2U2, batch_size: 13, batch_time: 3, wait_after: 2}
  - {product: P2, stage: 2, unit: S2U1, batch_size: 12, batch_time: 2, wait_after: 2}
  - {product: P2, stage: 3, unit: S3U1, batch_size: 10, batch_time: 2}
  - {product: P2, stage: 3, unit: S3U2, batch_size: 13, batch_time: 3}
  - {product: P3, stage: 1, unit: S1U3, batch_size: 12, batch_time: 3, wait_after: 2}
  - {product: P3, stage: 1, unit: S1U1, batch_size: 13, batch_time: 4, wait_after: 2}
  - {product: P3, stage: 2, unit: S2U2, batch_size: 9, batch_time: 5, wait_after: 3}
  - {product: P3, stage: 2, unit: S2U1, batch_size: 12, batch_time: 4, wait_after: 3}
  - {product: P3, stage: 3, unit: S3U2, batch_size: 8, batch_time: 5}
  - {product: P3, stage: 3, unit: S3U3, batch_size: 9, batch_time: 3}
  - {product: P4, stage: 1, unit: S1U2, batch_size: 10, batch_time: 3, wait_after: 4}
  - {product: P4, stage: 1, unit: S1U1, batch_size: 11, batch_time: 5, wait_after: 4}
  - {product: P4, stage: 2, unit: S2U2, batch_size: 10, batch_time: 5, wait_after: 2}
  - {product: P4, stage: 2, unit: S2U1, batch_size: 13, batch_time: 3, wait_after: 2}
  - {product: P4, stage: 3, unit: S3U2, batch_size: 14, batch_time: 4}
  - {product: P4, stage: 3, unit: S3U3, batch_size: 14, batch_time: 2}
orders:
  - {order: O0, product: P1, size: 28, due: 32, weight: 1}
  - {order: O1, product: P1, size: 29, due: 54, release: 2, weight: 3}
  - {order: O2, product: P1, size: 35, due: 63, weight: 2}
  - {order: O3, product: P3, size: 24, due: 50, weight: 3}
  - {order: O4, product: P4, size: 26, due: 59, weight: 1}
  - {order: O5, product: P4, size: 22, due: 56, weight: 1}
  - {order: O6, product: P0, size: 32, due: 56, weight: 3}
  - {order: O7, product: P2, size: 34, due: 78, weight: 3}
  - {order: O8, product: P1, size: 24, due: 30, weight: 1}
  - {order: O9, product: P2, size: 22, due: 62, weight: 3}
  - {order: O10, product: P2, size: 15, due: 87, weight: 2}
  - {order: O11, product: P4, size: 16, due: 89, release: 28, weight: 1}
  - {order: O12, product: P4, size: 30, due: 93, release: 29, weight: 3}
  - {order: O13, product: P2, size: 29, due: 69, weight: 1}
  - {order: O14, product: P1, size: 14, due: 92, release: 35, weight: 2}
cleaning:
  - {from: P0, to: P1, time: 4}
  - {from: P0, to: P2, time: 1}
  - {from: P0, to: P3, time: 1}
  - {from: P0, to: P4, time: 3}
  - {from: P1, to: P0, time: 3}
  - {from: P1, to: P2, time: 2}
  - {from: P1, to: P3, time: 4}
  - {from: P1, to: P4, time: 2}
  - {from: P2, to: P0, time: 5}
  - {from: P2, to: P1, time: 3}
  - {from: P2, to: P3, time: 2}
  - {from: P2, to: P4, time: 4}
  - {from: P3, to: P0, time: 1}
  - {from: P3, to: P1, time: 3}
  - {from: P3, to: P2, time: 5}
  - {from: P3, to: P4, time: 5}
  - {from: P4, to: P0, time: 4}
  - {from: P4, to: P1, time: 4}
  - {from: P4, to: P2, time: 2}
  - {from: P4, to: P3, time: 4}
