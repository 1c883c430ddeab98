# From the generator that `learned` is trained on, with a seed of its own. Only its batch times
# vary.
format: 1
settings:
  time_step: 1
  start: 2027-03-01 06:00
  batch_time_spread: 2
  makespan_weight: 1
  cleaning_weight: 0
units:
  - {unit: U0}
  - {unit: U1}
  - {unit: U2}
  - {unit: U3}
recipes:
  - {product: P0, unit: U0, batch_size: 13, batch_time: 3}
  - {product: P0, unit: U1, batch_size: 8, batch_time: 3}
  - {product: P1, unit: U1, batch_size: 10, batch_time: 6}
  - {product: P1, unit: U3, batch_size: 13, batch_time: 4}
  - {product: P2, unit: U2, batch_size: 12, batch_time: 4}
  - {product: P2, unit: U1, batch_size: 10, batch_time: 3}
  - {product: P3, unit: U0, batch_size: 14, batch_time: 4}
  - {product: P3, unit: U3, batch_size: 11, batch_time: 6}
  - {product: P4, unit: U2, batch_size: 8, batch_time: 3}
  - {product: P4, unit: U1, batch_size: 10, batch_time: 4}
  - {product: P5, unit: U3, batch_size: 11, batch_time: 4}
  - {product: P5, unit: U1, batch_size: 11, batch_time: 5}
  - {product: P6, unit: U3, batch_size: 14, batch_time: 3}
  - {product: P6, unit: U2, batch_size: 14, batch_time: 3}
  - {product: P7, unit: U1, batch_size: 13, batch_time: 4}
  - {product: P7, unit: U2, batch_size: 13, batch_time: 5}
  - {product: P8, unit: U1, batch_size: 11, batch_time: 6}
  - {product: P8, unit: U3, batch_size: 13, batch_time: 4}
  - {product: P9, unit: U3, batch_size: 12, batch_time: 5}
  - {product: P9, unit: U0, batch_size: 11, batch_time: 4}
  - {product: P10, unit: U0, batch_size: 8, batch_time: 3}
  - {product: P10, unit: U2, batch_size: 13, batch_time: 3}
  - {product: P11, unit: U1, batch_size: 11, batch_time: 6}
  - {product: P11, unit: U3, batch_size: 8, batch_time: 6}
  - {product: P12, unit: U3, batch_size: 12, batch_time: 5}
  - {product: P12, unit: U2, batch_size: 12, batch_time: 5}
orders:
  - {order: O0, product: P3, size: 29, due: 68, weight: 3, release: 17}
  - {order: O1, product: P2, size: 22, due: 122, weight: 3, release: 30}
  - {order: O2, product: P11, size: 21, due: 53, weight: 1, release: 12}
  - {order: O3, product: P4, size: 10, due: 53, weight: 1}
  - {order: O4, product: P6, size: 11, due: 110, weight: 2, release: 45}
  - {order: O5, product: P1, size: 20, due: 39, weight: 2}
  - {order: O6, product: P5, size: 32, due: 73, weight: 1}
  - {order: O7, product: P1, size: 22, due: 121, weight: 3, release: 10}
  - {order: O8, product: P3, size: 20, due: 91, weight: 3}
  - {order: O9, product: P8, size: 26, due: 24, weight: 1}
  - {order: O10, product: P0, size: 12, due: 127, weight: 2, release: 49}
  - {order: O11, product: P2, size: 12, due: 62, weight: 1}
  - {order: O12, product: P6, size: 16, due: 27, weight: 3}
  - {order: O13, product: P11, size: 20, due: 59, weight: 3}
  - {order: O14, product: P9, size: 14, due: 95, weight: 1, release: 50}
  - {order: O15, product: P3, size: 33, due: 29, weight: 2}
  - {order: O16, product: P11, size: 33, due: 74, weight: 2, release: 34}
  - {order: O17, product: P12, size: 12, due: 59, weight: 1}
  - {order: O18, product: P12, size: 26, due: 50, weight: 2}
  - {order: O19, product: P7, size: 20, due: 112, weight: 1, release: 12}
  - {order: O20, product: P2, size: 21, due: 39, weight: 2}
  - {order: O21, product: P1, size: 23, due: 78, weight: 3}
  - {order: O22, product: P3, size: 11, due: 106, weight: 1, release: 17}
  - {order: O23, product: P3, size: 27, due: 102, weight: 1, release: 66}
  - {order: O24, product: P3, size: 31, due: 100, weight: 2, release: 61}
  - {order: O25, product: P7, size: 13, due: 111, weight: 3, release: 21}
  - {order: O26, product: P0, size: 11, due: 114, weight: 3, release: 35}
  - {order: O27, product: P11, size: 23, due: 67, weight: 1}
  - {order: O28, product: P7, size: 15, due: 117, weight: 1, release: 14}
  - {order: O29, product: P11, size: 21, due: 43, weight: 2}
  - {order: O30, product: P6, size: 18, due: 58, weight: 3}
  - {order: O31, product: P12, size: 20, due: 68, weight: 1}
  - {order: O32, product: P7, size: 21, due: 67, weight: 3}
  - {order: O33, product: P4, size: 28, due: 97, weight: 3}
  - {order: O34, product: P6, size: 11, due: 86, weight: 3}
  - {order: O35, product: P9, size: 22, due: 90, weight: 2}
  - {order: O36, product: P9, size: 20, due: 101, weight: 1, release: 54}
  - {order: O37, product: P7, size: 18, due: 50, weight: 2}
  - {order: O38, product: P7, size: 23, due: 100, weight: 2, release: 20}
  - {order: O39, product: P0, size: 27, due: 35, weight: 1}
cleaning:
  P0: {P0: 0, P1: 2, P2: 1, P3: 1, P4: 2, P5: 4, P6: 2, P7: 2, P8: 4, P9: 3, P10: 2, P11: 4, P12: 1}
  P1: {P0: 2, P1: 0, P2: 4, P3: 5, P4: 5, P5: 2, P6: 3, P7: 2, P8: 2, P9: 5, P10: 5, P11: 3, P12: 6}
  P2: {P0: 6, P1: 1, P2: 0, P3: 5, P4: 3, P5: 3, P6: 4, P7: 3, P8: 5, P9: 1, P10: 4, P11: 3, P12: 6}
  P3: {P0: 1, P1: 6, P2: forbidden, P3: 0, P4: 3, P5: 4, P6: 1, P7: 3, P8: 1, P9: 4, P10: 1, P11: 2, P12: 4}
  P4: {P0: 4, P1: 3, P2: 1, P3: 6, P4: 0, P5: 3, P6: 3, P7: 6, P8: 4, P9: 4, P10: 6, P11: 6, P12: 4}
  P5: {P0: 5, P1: 4, P2: 3, P3: 2, P4: 2, P5: 0, P6: 2, P7: 1, P8: 1, P9: 6, P10: 6, P11: 3, P12: 2}
  P6: {P0: 2, P1: 1, P2: 3, P3: 4, P4: 5, P5: 1, P6: 0, P7: 2, P8: 4, P9: 5, P10: 2, P11: 6, P12: 1}
  P7: {P0: 6, P1: 2, P2: 5, P3: 4, P4: 2, P5: 1, P6: 1, P7: 0, P8: 5, P9: 4, P10: 5, P11: 5, P12: 2}
  P8: {P0: 4, P1: 6, P2: 1, P3: 1, P4: 3, P5: 4, P6: 5, P7: 2, P8: 0, P9: 4, P10: forbidden, P11: 2, P12: 3}
  P9: {P0: 5, P1: 6, P2: 5, P3: 1, P4: 4, P5: 1, P6: 3, P7: 3, P8: forbidden, P9: 0, P10: 3, P11: forbidden, P12: 1}
  P10: {P0: 3, P1: 3, P2: 3, P3: 2, P4: 6, P5: 5, P6: 2, P7: 3, P8: 4, P9: 5, P10: 0, P11: forbidden, P12: 5}
  P11: {P0: 5, P1: 1, P2: 5, P3: 5, P4: 3, P5: 1, P6: 1, P7: 2, P8: 1, P9: 2, P10: 1, P11: 0, P12: 2}
  P12: {P0: 4, P1: 6, P2: 1, P3: 2, P4: 1, P5: 6, P6: 1, P7: 6, P8: 5, P9: 6, P10: 2, P11: 3, P12: 0}
