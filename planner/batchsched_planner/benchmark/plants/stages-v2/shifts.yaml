# From benchmarks/generated_stages.py, with a seed of its own. We then gave it two shifts on
# weekdays, half as long again to each date, and two orders that wait for others.
format: 1
settings:
  time_step: 1
  batch_time_spread: 1
  start: 2027-03-01 06:00
units:
  - {unit: S1U1, crew: Cleaners}
  - {unit: S1U2, crew: Cleaners}
  - {unit: S2U1, crew: Cleaners}
  - {unit: S2U2, crew: Cleaners}
  - {unit: S3U1, crew: Cleaners, wash_every: 16, wash_time: 3}
  - {unit: S3U2, crew: Cleaners, wash_every: 16, wash_time: 3}
crews:
  - {crew: Cleaners, size: 1}
recipes:
  - {product: P0, stage: 1, unit: S1U2, batch_size: 12, batch_time: 2}
  - {product: P0, stage: 1, unit: S1U1, batch_size: 11, batch_time: 4}
  - {product: P0, stage: 3, unit: S3U2, batch_size: 9, batch_time: 4}
  - {product: P0, stage: 3, unit: S3U1, batch_size: 9, batch_time: 5}
  - {product: P1, stage: 1, unit: S1U2, batch_size: 8, batch_time: 3}
  - {product: P1, stage: 1, unit: S1U1, batch_size: 14, batch_time: 5}
  - {product: P1, stage: 2, unit: S2U2, batch_size: 11, batch_time: 3, wait_after: 2}
  - {product: P1, stage: 2, unit: S2U1, batch_size: 8, batch_time: 4, wait_after: 2}
  - {product: P1, stage: 3, unit: S3U2, batch_size: 13, batch_time: 4}
  - {product: P1, stage: 3, unit: S3U1, batch_size: 13, batch_time: 4}
  - {product: P2, stage: 1, unit: S1U1, batch_size: 11, batch_time: 3}
  - {product: P2, stage: 1, unit: S1U2, batch_size: 13, batch_time: 2}
  - {product: P2, stage: 2, unit: S2U2, batch_size: 9, batch_time: 5}
  - {product: P2, stage: 2, unit: S2U1, batch_size: 11, batch_time: 2}
  - {product: P2, stage: 3, unit: S3U1, batch_size: 14, batch_time: 2}
  - {product: P2, stage: 3, unit: S3U2, batch_size: 10, batch_time: 3}
  - {product: P3, stage: 1, unit: S1U2, batch_size: 12, batch_time: 3, wait_after: 3}
  - {product: P3, stage: 1, unit: S1U1, batch_size: 11, batch_time: 3, wait_after: 3}
  - {product: P3, stage: 2, unit: S2U1, batch_size: 13, batch_time: 3, wait_after: 2}
  - {product: P3, stage: 2, unit: S2U2, batch_size: 13, batch_time: 2, wait_after: 2}
  - {product: P3, stage: 3, unit: S3U2, batch_size: 10, batch_time: 3}
  - {product: P3, stage: 3, unit: S3U1, batch_size: 12, batch_time: 2}
orders:
  - {order: O0, product: P0, size: 11, due: 102, weight: 2}
  - {order: O1, product: P2, size: 10, due: 126, release: 40, weight: 3}
  - {order: O2, product: P3, size: 21, due: 60, weight: 3}
  - {order: O3, product: P3, size: 33, due: 111, release: 4, weight: 3}
  - {order: O4, product: P2, size: 25, due: 49, weight: 2}
  - {order: O5, product: P3, size: 24, due: 69, weight: 3}
  - {order: O6, product: P1, size: 27, due: 55, weight: 3}
  - {order: O7, product: P3, size: 11, due: 85, weight: 3}
  - {order: O8, product: P0, size: 14, due: 120, release: 22, weight: 1, after: O2}
  - {order: O9, product: P3, size: 27, due: 63, weight: 1}
  - {order: O10, product: P2, size: 19, due: 78, weight: 2}
  - {order: O11, product: P3, size: 32, due: 85, weight: 2, after: O4}
cleaning:
  - {from: P0, to: P1, time: 3}
  - {from: P0, to: P2, time: 4}
  - {from: P0, to: P3, time: 1}
  - {from: P1, to: P0, time: 5}
  - {from: P1, to: P2, time: 2}
  - {from: P1, to: P3, time: 2}
  - {from: P2, to: P0, time: 3}
  - {from: P2, to: P1, time: 2}
  - {from: P2, to: P3, time: 1}
  - {from: P3, to: P0, time: 3}
  - {from: P3, to: P1, time: 2}
  - {from: P3, to: P2, time: 3}
shifts:
  - {days: Mon-Fri, from: '06:00', to: '22:00'}
