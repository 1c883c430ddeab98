# From the generator that `learned` is trained on, with a seed of its own. We then made U0 and U1
# fast, with rare and long breakdowns, and the other two slow and reliable.
format: 1
settings:
  time_step: 1
  start: 2027-03-01 06:00
  batch_time_spread: 1
  makespan_weight: 1
  cleaning_weight: 0
units:
  - {unit: U0, time_between_failures: 250, repair_time: 40}
  - {unit: U1, time_between_failures: 250, repair_time: 40}
  - {unit: U2}
  - {unit: U3}
recipes:
  - {product: P0, unit: U0, batch_size: 12, batch_time: 4}
  - {product: P0, unit: U1, batch_size: 12, batch_time: 4}
  - {product: P0, unit: U2, batch_size: 12, batch_time: 6}
  - {product: P0, unit: U3, batch_size: 12, batch_time: 6}
  - {product: P1, unit: U3, batch_size: 10, batch_time: 5}
  - {product: P1, unit: U2, batch_size: 10, batch_time: 5}
  - {product: P1, unit: U0, batch_size: 10, batch_time: 3}
  - {product: P1, unit: U1, batch_size: 10, batch_time: 3}
  - {product: P2, unit: U3, batch_size: 13, batch_time: 6}
  - {product: P2, unit: U1, batch_size: 13, batch_time: 4}
  - {product: P2, unit: U0, batch_size: 13, batch_time: 4}
  - {product: P2, unit: U2, batch_size: 13, batch_time: 6}
  - {product: P3, unit: U1, batch_size: 10, batch_time: 5}
  - {product: P3, unit: U2, batch_size: 10, batch_time: 7}
  - {product: P3, unit: U3, batch_size: 10, batch_time: 7}
  - {product: P3, unit: U0, batch_size: 10, batch_time: 5}
  - {product: P4, unit: U1, batch_size: 9, batch_time: 5}
  - {product: P4, unit: U0, batch_size: 9, batch_time: 5}
  - {product: P4, unit: U2, batch_size: 9, batch_time: 7}
  - {product: P4, unit: U3, batch_size: 9, batch_time: 7}
  - {product: P5, unit: U2, batch_size: 11, batch_time: 4}
  - {product: P5, unit: U3, batch_size: 11, batch_time: 4}
  - {product: P5, unit: U1, batch_size: 11, batch_time: 2}
  - {product: P5, unit: U0, batch_size: 11, batch_time: 2}
  - {product: P6, unit: U1, batch_size: 14, batch_time: 5}
  - {product: P6, unit: U0, batch_size: 14, batch_time: 5}
  - {product: P6, unit: U2, batch_size: 14, batch_time: 7}
  - {product: P6, unit: U3, batch_size: 14, batch_time: 7}
  - {product: P7, unit: U0, batch_size: 9, batch_time: 2}
  - {product: P7, unit: U3, batch_size: 9, batch_time: 4}
  - {product: P7, unit: U2, batch_size: 9, batch_time: 4}
  - {product: P7, unit: U1, batch_size: 9, batch_time: 2}
orders:
  - {order: O0, product: P1, size: 33, due: 77, weight: 1, release: 10}
  - {order: O1, product: P7, size: 34, due: 42, weight: 1}
  - {order: O2, product: P5, size: 21, due: 50, weight: 1}
  - {order: O3, product: P3, size: 35, due: 103, weight: 3}
  - {order: O4, product: P3, size: 26, due: 79, weight: 3, release: 39}
  - {order: O5, product: P1, size: 23, due: 97, weight: 1, release: 44}
  - {order: O6, product: P4, size: 31, due: 63, weight: 1, release: 11}
  - {order: O7, product: P0, size: 33, due: 48, weight: 3}
  - {order: O8, product: P5, size: 17, due: 97, weight: 1, release: 67}
  - {order: O9, product: P1, size: 26, due: 57, weight: 3}
  - {order: O10, product: P7, size: 11, due: 68, weight: 3}
  - {order: O11, product: P3, size: 20, due: 46, weight: 3}
  - {order: O12, product: P3, size: 18, due: 63, weight: 1, release: 12}
  - {order: O13, product: P4, size: 17, due: 80, weight: 1}
  - {order: O14, product: P2, size: 25, due: 30, weight: 1}
  - {order: O15, product: P4, size: 13, due: 59, weight: 3}
  - {order: O16, product: P6, size: 17, due: 42, weight: 2}
  - {order: O17, product: P3, size: 29, due: 100, weight: 1, release: 2}
  - {order: O18, product: P2, size: 15, due: 78, weight: 3}
  - {order: O19, product: P6, size: 25, due: 100, weight: 2, release: 34}
  - {order: O20, product: P0, size: 23, due: 47, weight: 1}
  - {order: O21, product: P0, size: 14, due: 43, weight: 2}
  - {order: O22, product: P6, size: 20, due: 26, weight: 3}
  - {order: O23, product: P0, size: 21, due: 55, weight: 2}
  - {order: O24, product: P4, size: 33, due: 89, weight: 3, release: 47}
  - {order: O25, product: P4, size: 10, due: 57, weight: 1}
  - {order: O26, product: P1, size: 10, due: 90, weight: 1, release: 39}
  - {order: O27, product: P0, size: 21, due: 56, weight: 1, release: 6}
  - {order: O28, product: P6, size: 20, due: 75, weight: 1}
  - {order: O29, product: P3, size: 27, due: 75, weight: 3}
cleaning:
  P0: {P0: 0, P1: 5, P2: 4, P3: 2, P4: 6, P5: 1, P6: 5, P7: 2}
  P1: {P0: 5, P1: 0, P2: 6, P3: 6, P4: 6, P5: 3, P6: 4, P7: 5}
  P2: {P0: 6, P1: 3, P2: 0, P3: 4, P4: 4, P5: 2, P6: 2, P7: 6}
  P3: {P0: 2, P1: 5, P2: 4, P3: 0, P4: 2, P5: 6, P6: 6, P7: 6}
  P4: {P0: 5, P1: 4, P2: 6, P3: 5, P4: 0, P5: 1, P6: 6, P7: 3}
  P5: {P0: 2, P1: 6, P2: 5, P3: 2, P4: 6, P5: 0, P6: 3, P7: 6}
  P6: {P0: 6, P1: 1, P2: 2, P3: 1, P4: 2, P5: 2, P6: 0, P7: 5}
  P7: {P0: 4, P1: 5, P2: 2, P3: 6, P4: 5, P5: 2, P6: 1, P7: 0}
