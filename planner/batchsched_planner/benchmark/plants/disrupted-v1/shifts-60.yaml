# From the generator that `learned` is trained on, with a seed of its own. It works two shifts, its
# units fail, and three orders in ten are yet to come.
format: 1
settings:
  time_step: 1
  start: 2027-03-01 06:00
  demand_until: 244
  batch_time_spread: 1
  makespan_weight: 1
  cleaning_weight: 0
units:
  - {unit: U0, time_between_failures: 90.0, repair_time: 10}
  - {unit: U1, time_between_failures: 90.0, repair_time: 10}
  - {unit: U2, time_between_failures: 90.0, repair_time: 10}
  - {unit: U3, time_between_failures: 90.0, repair_time: 10}
  - {unit: U4, time_between_failures: 90.0, repair_time: 10}
  - {unit: U5, time_between_failures: 90.0, repair_time: 10}
recipes:
  - {product: P0, unit: U1, batch_size: 10, batch_time: 4}
  - {product: P0, unit: U0, batch_size: 13, batch_time: 5}
  - {product: P0, unit: U5, batch_size: 9, batch_time: 6}
  - {product: P1, unit: U5, batch_size: 8, batch_time: 3}
  - {product: P1, unit: U0, batch_size: 14, batch_time: 4}
  - {product: P1, unit: U2, batch_size: 8, batch_time: 6}
  - {product: P2, unit: U4, batch_size: 8, batch_time: 5}
  - {product: P2, unit: U0, batch_size: 8, batch_time: 4}
  - {product: P2, unit: U5, batch_size: 14, batch_time: 5}
  - {product: P3, unit: U2, batch_size: 11, batch_time: 5}
  - {product: P3, unit: U1, batch_size: 14, batch_time: 4}
  - {product: P3, unit: U5, batch_size: 11, batch_time: 6}
  - {product: P4, unit: U2, batch_size: 14, batch_time: 6}
  - {product: P4, unit: U5, batch_size: 8, batch_time: 5}
  - {product: P4, unit: U0, batch_size: 9, batch_time: 5}
  - {product: P5, unit: U4, batch_size: 8, batch_time: 3}
  - {product: P5, unit: U3, batch_size: 11, batch_time: 4}
  - {product: P5, unit: U5, batch_size: 14, batch_time: 6}
  - {product: P6, unit: U1, batch_size: 11, batch_time: 3}
  - {product: P6, unit: U0, batch_size: 13, batch_time: 5}
  - {product: P6, unit: U4, batch_size: 9, batch_time: 5}
  - {product: P7, unit: U3, batch_size: 8, batch_time: 3}
  - {product: P7, unit: U0, batch_size: 13, batch_time: 4}
  - {product: P7, unit: U1, batch_size: 12, batch_time: 5}
  - {product: P8, unit: U0, batch_size: 14, batch_time: 4}
  - {product: P8, unit: U1, batch_size: 9, batch_time: 5}
  - {product: P8, unit: U4, batch_size: 11, batch_time: 5}
  - {product: P9, unit: U3, batch_size: 12, batch_time: 3}
  - {product: P9, unit: U2, batch_size: 9, batch_time: 5}
  - {product: P9, unit: U4, batch_size: 12, batch_time: 3}
  - {product: P10, unit: U2, batch_size: 11, batch_time: 4}
  - {product: P10, unit: U1, batch_size: 8, batch_time: 6}
  - {product: P10, unit: U0, batch_size: 10, batch_time: 3}
  - {product: P11, unit: U3, batch_size: 9, batch_time: 4}
  - {product: P11, unit: U4, batch_size: 12, batch_time: 6}
  - {product: P11, unit: U1, batch_size: 14, batch_time: 5}
  - {product: P12, unit: U4, batch_size: 14, batch_time: 4}
  - {product: P12, unit: U5, batch_size: 8, batch_time: 5}
  - {product: P12, unit: U2, batch_size: 9, batch_time: 4}
  - {product: P13, unit: U3, batch_size: 14, batch_time: 6}
  - {product: P13, unit: U1, batch_size: 9, batch_time: 5}
  - {product: P13, unit: U0, batch_size: 8, batch_time: 6}
  - {product: P14, unit: U2, batch_size: 11, batch_time: 6}
  - {product: P14, unit: U5, batch_size: 12, batch_time: 5}
  - {product: P14, unit: U4, batch_size: 13, batch_time: 6}
orders:
  - {order: O0, product: P3, size: 31, due: 170, weight: 3}
  - {order: O1, product: P12, size: 29, due: 117, weight: 3}
  - {order: O2, product: P10, size: 31, due: 59, weight: 2}
  - {order: O3, product: P1, size: 32, due: 227, weight: 1}
  - {order: O4, product: P0, size: 29, due: 57, weight: 2}
  - {order: O5, product: P4, size: 17, due: 62, weight: 1}
  - {order: O6, product: P8, size: 28, due: 189, weight: 1}
  - {order: O7, product: P1, size: 10, due: 213, weight: 3, release: 19}
  - {order: O8, product: P3, size: 17, due: 218, weight: 1}
  - {order: O9, product: P0, size: 20, due: 290, weight: 3}
  - {order: O10, product: P6, size: 22, due: 144, weight: 3}
  - {order: O11, product: P1, size: 21, due: 142, weight: 1}
  - {order: O12, product: P1, size: 20, due: 228, weight: 1, release: 98}
  - {order: O13, product: P11, size: 21, due: 152, weight: 2}
  - {order: O14, product: P9, size: 14, due: 212, weight: 3, release: 110}
  - {order: O15, product: P0, size: 22, due: 272, weight: 3}
  - {order: O16, product: P7, size: 23, due: 253, weight: 1, release: 99}
  - {order: O17, product: P4, size: 14, due: 248, weight: 1, release: 87}
  - {order: O18, product: P14, size: 18, due: 132, weight: 3}
  - {order: O19, product: P2, size: 30, due: 135, weight: 3}
  - {order: O20, product: P8, size: 31, due: 161, weight: 3, release: 51}
  - {order: O21, product: P1, size: 15, due: 137, weight: 2, release: 25}
  - {order: O22, product: P8, size: 26, due: 264, weight: 3}
  - {order: O23, product: P1, size: 24, due: 173, weight: 3, release: 36}
  - {order: O24, product: P9, size: 12, due: 62, weight: 1}
  - {order: O25, product: P14, size: 14, due: 177, weight: 1, release: 26}
  - {order: O26, product: P3, size: 26, due: 139, weight: 1}
  - {order: O27, product: P10, size: 33, due: 261, weight: 1, release: 106}
  - {order: O28, product: P10, size: 29, due: 277, weight: 2, release: 81}
  - {order: O29, product: P14, size: 34, due: 156, weight: 3}
  - {order: O30, product: P0, size: 17, due: 278, weight: 1, release: 187}
  - {order: O31, product: P5, size: 14, due: 98, weight: 1}
  - {order: O32, product: P3, size: 15, due: 131, weight: 1, release: 41}
  - {order: O33, product: P4, size: 24, due: 84, weight: 2}
  - {order: O34, product: P0, size: 16, due: 273, weight: 2, release: 112}
  - {order: O35, product: P8, size: 12, due: 240, weight: 2, release: 99}
  - {order: O36, product: P12, size: 15, due: 59, weight: 1}
  - {order: O37, product: P3, size: 30, due: 144, weight: 1}
  - {order: O38, product: P12, size: 19, due: 244, weight: 3, release: 85}
  - {order: O39, product: P6, size: 10, due: 199, weight: 1, release: 81}
  - {order: O40, product: P6, size: 24, due: 207, weight: 1, release: 58}
  - {order: O41, product: P7, size: 13, due: 219, weight: 2, release: 46}
cleaning:
  P0: {P0: 0, P1: 4, P2: 3, P3: 6, P4: 5, P5: 5, P6: 1, P7: 3, P8: 4, P9: 5, P10: 4, P11: 4, P12: forbidden, P13: 4, P14: 4}
  P1: {P0: 1, P1: 0, P2: 2, P3: 5, P4: 5, P5: 3, P6: 3, P7: 2, P8: 1, P9: 6, P10: forbidden, P11: 4, P12: 4, P13: 3, P14: 3}
  P2: {P0: 5, P1: 3, P2: 0, P3: 1, P4: 2, P5: 2, P6: 5, P7: 4, P8: 2, P9: 4, P10: 5, P11: 2, P12: 2, P13: 3, P14: 4}
  P3: {P0: 3, P1: 4, P2: 2, P3: 0, P4: 3, P5: 4, P6: 2, P7: 5, P8: 1, P9: 3, P10: 4, P11: 3, P12: 2, P13: 3, P14: 4}
  P4: {P0: 4, P1: 2, P2: 2, P3: 1, P4: 0, P5: 4, P6: 2, P7: forbidden, P8: 6, P9: 5, P10: 4, P11: 4, P12: 5, P13: 4, P14: 4}
  P5: {P0: 5, P1: 3, P2: 1, P3: 6, P4: 2, P5: 0, P6: 5, P7: 1, P8: 3, P9: 6, P10: 6, P11: 4, P12: 2, P13: 6, P14: 1}
  P6: {P0: 5, P1: 2, P2: 2, P3: 1, P4: 6, P5: 2, P6: 0, P7: 3, P8: 4, P9: 2, P10: 2, P11: 3, P12: 1, P13: 4, P14: 4}
  P7: {P0: 4, P1: 4, P2: 5, P3: 6, P4: 1, P5: 6, P6: 4, P7: 0, P8: 3, P9: 3, P10: 2, P11: 5, P12: 2, P13: 5, P14: 1}
  P8: {P0: 5, P1: 6, P2: 6, P3: 2, P4: 4, P5: 4, P6: 4, P7: 6, P8: 0, P9: 1, P10: 1, P11: forbidden, P12: 6, P13: 3, P14: 5}
  P9: {P0: 2, P1: 3, P2: 3, P3: 3, P4: 4, P5: 3, P6: 5, P7: 5, P8: 4, P9: 0, P10: 4, P11: 6, P12: forbidden, P13: forbidden, P14: 2}
  P10: {P0: 2, P1: 4, P2: 6, P3: 6, P4: 5, P5: 2, P6: 6, P7: 1, P8: 2, P9: 2, P10: 0, P11: 6, P12: 3, P13: 2, P14: 3}
  P11: {P0: 5, P1: 4, P2: 1, P3: 6, P4: 5, P5: 4, P6: 2, P7: 2, P8: 2, P9: 4, P10: 2, P11: 0, P12: 1, P13: 3, P14: 4}
  P12: {P0: 4, P1: 1, P2: 1, P3: 1, P4: 1, P5: 5, P6: 4, P7: 6, P8: forbidden, P9: forbidden, P10: 2, P11: 5, P12: 0, P13: 6, P14: 2}
  P13: {P0: forbidden, P1: 1, P2: 3, P3: 1, P4: 4, P5: 4, P6: 5, P7: 2, P8: 3, P9: 1, P10: 5, P11: 6, P12: 6, P13: 0, P14: 4}
  P14: {P0: 1, P1: 3, P2: 3, P3: 4, P4: 2, P5: 4, P6: 2, P7: 3, P8: 1, P9: 2, P10: 4, P11: 5, P12: 4, P13: 2, P14: 0}
shifts:
  - {days: Mon-Fri, from: '06:00', to: '22:00'}
demand:
  - {product: P0, size: 32, weight: 1, lead_time: 90, every: 108.71}
  - {product: P1, size: 17, weight: 1, lead_time: 88, every: 108.71}
  - {product: P2, size: 20, weight: 1, lead_time: 48, every: 108.71}
  - {product: P3, size: 25, weight: 1, lead_time: 64, every: 108.71}
  - {product: P4, size: 11, weight: 2, lead_time: 46, every: 108.71}
  - {product: P5, size: 27, weight: 2, lead_time: 70, every: 108.71}
  - {product: P6, size: 32, weight: 1, lead_time: 76, every: 108.71}
  - {product: P7, size: 32, weight: 2, lead_time: 88, every: 108.71}
