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
  - {product: P0, stage: 1, unit: S1U1, batch_size: 14, batch_time: 5, wait_after: 1}
  - {product: P0, stage: 1, unit: S1U2, batch_size: 9, batch_time: 2, wait_after: 1}
  - {product: P0, stage: 2, unit: S2U2, batch_size: 8, batch_time: 4, wait_after: 3}
  - {product: P0, stage: 2, unit: S2U1, batch_size: 9, batch_time: 5, wait_after: 3}
  - {product: P0, stage: 3, unit: S3U3, batch_size: 11, batch_time: 5}
  - {product: P0, stage: 3, unit: S3U2, batch_size: 10, batch_time: 4}
  - {product: P1, stage: 1, unit: S1U1, batch_size: 10, batch_time: 2, wait_after: 3}
  - {product: P1, stage: 1, unit: S1U2, batch_size: 10, batch_time: 3, wait_after: 3}
  - {product: P1, stage: 3, unit: S3U3, batch_size: 14, batch_time: 5}
  - {product: P1, stage: 3, unit: S3U1, batch_size: 14, batch_time: 4}
  - {product: P2, stage: 1, unit: S1U1, batch_size: 10, batch_time: 4, wait_after: 2}
  - {product: P2, stage: 1, unit: S1U3, batch_size: 10, batch_time: 4, wait_after: 2}
  - {product: P2, stage: 2, unit: S2U2, batch_size: 11, batch_time: 3}
  - {product: P2, stage: 2, unit: S2U1, batch_size: 14, batch_time: 5}
  - {product: P2, stage: 3, unit: S3U2, batch_size: 8, batch_time: 4}
  - {product: P2, stage: 3, unit: S3U3, batch_size: 10, batch_time: 3}
  - {product: P3, stage: 1, unit: S1U2, batch_size: 11, batch_time: 3}
  - {product: P3, stage: 1, unit: S1U1, batch_size: 12, batch_time: 3}
  - {product: P3, stage: 2, unit: S2U1, batch_size: 11, batch_time: 3, wait_after: 6}
  - {product: P3, stage: 2, unit: S2U2, batch_size: 13, batch_time: 2, wait_after: 6}
  - {product: P3, stage: 3, unit: S3U1, batch_size: 12, batch_time: 4}
  - {product: P3, stage: 3, unit: S3U3, batch_size: 12, batch_time: 4}
  - {product: P4, stage: 1, unit: S1U3, batch_size: 13, batch_time: 4, wait_after: 6}
  - {product: P4, stage: 1, unit: S1U1, batch_size: 10, batch_time: 4, wait_after: 6}
  - {product: P4, stage: 2, unit: S2U1, batch_size: 12, batch_time: 4}
  - {product: P4, stage: 2, unit: S2U2, batch_size: 10, batch_time: 2}
  - {product: P4, stage: 3, unit: S3U2, batch_size: 10, batch_time: 2}
  - {product: P4, stage: 3, unit: S3U1, batch_size: 13, batch_time: 4}
orders:
  - {order: O0, product: P4, size: 35, due: 49, weight: 1}
  - {order: O1, product: P1, size: 20, due: 42, weight: 3}
  - {order: O2, product: P0, size: 12, due: 74, weight: 3}
  - {order: O3, product: P0, size: 32, due: 50, weight: 1}
  - {order: O4, product: P0, size: 13, due: 55, release: 7, weight: 3}
  - {order: O5, product: P4, size: 33, due: 75, release: 8, weight: 3}
  - {order: O6, product: P0, size: 15, due: 53, weight: 2}
  - {order: O7, product: P1, size: 31, due: 50, weight: 2}
  - {order: O8, product: P3, size: 17, due: 69, weight: 3}
  - {order: O9, product: P0, size: 25, due: 54, weight: 1}
  - {order: O10, product: P4, size: 12, due: 79, weight: 2}
cleaning:
  - {from: P0, to: P1, time: 2}
  - {from: P0, to: P2, time: 4}
  - {from: P0, to: P3, time: 1}
  - {from: P0, to: P4, time: 1}
  - {from: P1, to: P0, time: 5}
  - {from: P1, to: P2, time: 4}
  - {from: P1, to: P3, time: 3}
  - {from: P1, to: P4, time: 5}
  - {from: P2, to: P0, time: 1}
  - {from: P2, to: P1, time: 5}
  - {from: P2, to: P3, time: 3}
  - {from: P2, to: P4, time: 5}
  - {from: P3, to: P0, time: 4}
  - {from: P3, to: P1, time: 5}
  - {from: P3, to: P2, time: 3}
  - {from: P3, to: P4, time: 2}
  - {from: P4, to: P0, time: 2}
  - {from: P4, to: P1, time: 4}
  - {from: P4, to: P2, time: 3}
  - {from: P4, to: P3, time: 5}
