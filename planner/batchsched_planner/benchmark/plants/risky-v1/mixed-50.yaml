# From the generator that `learned` is trained on, with a seed of its own. We then added skewed
# times, one unit that fails, one that makes off-spec batches, and four deadlines. A fifth of its
# orders are yet to come.
format: 1
settings:
  time_step: 0.5
  start: 2027-03-01 06:00
  demand_until: 132
  batch_time_spread: 0
  makespan_weight: 1
  cleaning_weight: 0
units:
  - {unit: U0, time_between_failures: 60, repair_time: 6}
  - {unit: U1}
  - {unit: U2}
  - {unit: U3}
  - {unit: U4}
recipes:
  - {product: P0, unit: U4, batch_size: 10, batch_time: 5, batch_time_std: 1.25}
  - {product: P0, unit: U0, batch_size: 11, batch_time: 3, batch_time_std: 0.75}
  - {product: P1, unit: U3, batch_size: 9, batch_time: 3, batch_time_std: 0.75, off_spec: 0.2}
  - {product: P1, unit: U1, batch_size: 11, batch_time: 6, batch_time_std: 4.2}
  - {product: P2, unit: U4, batch_size: 14, batch_time: 6, batch_time_std: 1.5}
  - {product: P2, unit: U3, batch_size: 14, batch_time: 6, batch_time_std: 1.5, off_spec: 0.2}
  - {product: P3, unit: U1, batch_size: 8, batch_time: 6, batch_time_std: 4.2}
  - {product: P3, unit: U3, batch_size: 14, batch_time: 3, batch_time_std: 0.75, off_spec: 0.2}
  - {product: P4, unit: U1, batch_size: 8, batch_time: 6, batch_time_std: 4.2}
  - {product: P4, unit: U4, batch_size: 14, batch_time: 4, batch_time_std: 1.0}
  - {product: P5, unit: U4, batch_size: 12, batch_time: 3, batch_time_std: 0.75}
  - {product: P5, unit: U1, batch_size: 10, batch_time: 3, batch_time_std: 2.1}
  - {product: P6, unit: U0, batch_size: 8, batch_time: 3, batch_time_std: 0.75}
  - {product: P6, unit: U3, batch_size: 10, batch_time: 6, batch_time_std: 1.5, off_spec: 0.2}
  - {product: P7, unit: U0, batch_size: 9, batch_time: 6, batch_time_std: 1.5}
  - {product: P7, unit: U3, batch_size: 13, batch_time: 3, batch_time_std: 0.75, off_spec: 0.2}
  - {product: P8, unit: U2, batch_size: 11, batch_time: 4, batch_time_std: 2.8}
  - {product: P8, unit: U1, batch_size: 9, batch_time: 6, batch_time_std: 4.2}
  - {product: P9, unit: U0, batch_size: 13, batch_time: 4, batch_time_std: 1.0}
  - {product: P9, unit: U2, batch_size: 12, batch_time: 6, batch_time_std: 4.2}
  - {product: P10, unit: U3, batch_size: 12, batch_time: 6, batch_time_std: 1.5, off_spec: 0.2}
  - {product: P10, unit: U1, batch_size: 10, batch_time: 3, batch_time_std: 2.1}
  - {product: P11, unit: U0, batch_size: 9, batch_time: 3, batch_time_std: 0.75}
  - {product: P11, unit: U4, batch_size: 13, batch_time: 6, batch_time_std: 1.5}
orders:
  - {order: O0, product: P6, size: 31, due: 82, weight: 2}
  - {order: O1, product: P8, size: 18, due: 131, weight: 2, release: 26}
  - {order: O2, product: P2, size: 22, due: 82, weight: 3}
  - {order: O3, product: P7, size: 30, due: 146, weight: 1, release: 43, deadline: 170}
  - {order: O4, product: P0, size: 18, due: 42, weight: 3}
  - {order: O5, product: P0, size: 12, due: 105, weight: 3, release: 26}
  - {order: O6, product: P11, size: 35, due: 46, weight: 1}
  - {order: O7, product: P6, size: 31, due: 64, weight: 1}
  - {order: O8, product: P2, size: 30, due: 36, weight: 2}
  - {order: O9, product: P8, size: 13, due: 74, weight: 2, release: 15}
  - {order: O10, product: P2, size: 23, due: 35, weight: 1}
  - {order: O11, product: P11, size: 23, due: 73, weight: 1}
  - {order: O12, product: P11, size: 30, due: 117, weight: 1}
  - {order: O13, product: P5, size: 13, due: 53, weight: 1, deadline: 77}
  - {order: O14, product: P1, size: 29, due: 97, weight: 1}
  - {order: O15, product: P0, size: 23, due: 109, weight: 2, release: 23}
  - {order: O16, product: P11, size: 12, due: 135, weight: 2, release: 35}
  - {order: O17, product: P1, size: 13, due: 129, weight: 3, release: 42}
  - {order: O18, product: P4, size: 32, due: 145, weight: 3, release: 25}
  - {order: O19, product: P2, size: 20, due: 68, weight: 2, release: 6}
  - {order: O20, product: P9, size: 29, due: 92, weight: 1, release: 8}
  - {order: O21, product: P2, size: 28, due: 38, weight: 3}
  - {order: O22, product: P4, size: 31, due: 160, weight: 1, release: 36}
  - {order: O23, product: P6, size: 17, due: 142, weight: 1, release: 39, deadline: 166}
  - {order: O24, product: P1, size: 24, due: 99, weight: 1}
  - {order: O25, product: P10, size: 23, due: 68, weight: 3}
  - {order: O26, product: P10, size: 16, due: 114, weight: 3, release: 16}
  - {order: O27, product: P11, size: 10, due: 45, weight: 3}
  - {order: O28, product: P10, size: 11, due: 42, weight: 3}
  - {order: O29, product: P6, size: 16, due: 87, weight: 1}
  - {order: O30, product: P8, size: 31, due: 121, weight: 3, release: 55}
  - {order: O31, product: P8, size: 18, due: 148, weight: 1, release: 93}
  - {order: O32, product: P11, size: 10, due: 52, weight: 2}
  - {order: O33, product: P3, size: 33, due: 114, weight: 2, release: 33, deadline: 138}
  - {order: O34, product: P8, size: 23, due: 106, weight: 3}
  - {order: O35, product: P6, size: 17, due: 107, weight: 2}
  - {order: O36, product: P5, size: 29, due: 118, weight: 1, release: 15}
  - {order: O37, product: P10, size: 24, due: 131, weight: 3, release: 87}
  - {order: O38, product: P5, size: 10, due: 90, weight: 2}
  - {order: O39, product: P10, size: 27, due: 96, weight: 2, release: 29}
cleaning:
  P0: {P0: 0, P1: 1, P2: 1, P3: 2, P4: 3, P5: 4, P6: 2, P7: 6, P8: 3, P9: 2, P10: 5, P11: 5}
  P1: {P0: 4, P1: 0, P2: 3, P3: 6, P4: 1, P5: 2, P6: 6, P7: 6, P8: 3, P9: 1, P10: 1, P11: 3}
  P2: {P0: 6, P1: 4, P2: 0, P3: 5, P4: forbidden, P5: 2, P6: 2, P7: 5, P8: 4, P9: 1, P10: 2, P11: 3}
  P3: {P0: forbidden, P1: 5, P2: 5, P3: 0, P4: 3, P5: 1, P6: 6, P7: 4, P8: 2, P9: 6, P10: 6, P11: 4}
  P4: {P0: 2, P1: 2, P2: 2, P3: 5, P4: 0, P5: 5, P6: 6, P7: 5, P8: 4, P9: 6, P10: 3, P11: 1}
  P5: {P0: 4, P1: 5, P2: 1, P3: 2, P4: 3, P5: 0, P6: 6, P7: 5, P8: 1, P9: 2, P10: 1, P11: forbidden}
  P6: {P0: 6, P1: 3, P2: 3, P3: 3, P4: 2, P5: 2, P6: 0, P7: 4, P8: 5, P9: 1, P10: 4, P11: 6}
  P7: {P0: 4, P1: 6, P2: 6, P3: 3, P4: 6, P5: 4, P6: 2, P7: 0, P8: 4, P9: 1, P10: 1, P11: 3}
  P8: {P0: 5, P1: 4, P2: 6, P3: 3, P4: forbidden, P5: 3, P6: 6, P7: 1, P8: 0, P9: 1, P10: 6, P11: 2}
  P9: {P0: 2, P1: 3, P2: 4, P3: 1, P4: forbidden, P5: forbidden, P6: 4, P7: 5, P8: 5, P9: 0, P10: 6, P11: 3}
  P10: {P0: 1, P1: 4, P2: 3, P3: 3, P4: 1, P5: 5, P6: 2, P7: 5, P8: 6, P9: forbidden, P10: 0, P11: forbidden}
  P11: {P0: 1, P1: 5, P2: 3, P3: 2, P4: 2, P5: 4, P6: 6, P7: 3, P8: 3, P9: 4, P10: 5, P11: 0}
demand:
  - {product: P0, size: 24, weight: 1, lead_time: 25, every: 105.6}
  - {product: P1, size: 17, weight: 2, lead_time: 41, every: 105.6}
  - {product: P2, size: 27, weight: 1, lead_time: 23, every: 105.6}
  - {product: P3, size: 16, weight: 4, lead_time: 42, every: 105.6}
  - {product: P4, size: 34, weight: 4, lead_time: 36, every: 105.6}
  - {product: P5, size: 24, weight: 4, lead_time: 23, every: 105.6}
  - {product: P6, size: 10, weight: 3, lead_time: 39, every: 105.6}
  - {product: P7, size: 35, weight: 1, lead_time: 35, every: 105.6}
