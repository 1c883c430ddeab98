# Stage 6 of the pharmaceutical plant of Kopanos, Mendez and Puigjaner (2010), European Journal of
# Operational Research 207, 644-655. Its batch and cleaning times are their figures, as
# ravecloud/plantschedule quotes them, rounded to 0.1 h. The orders, rush orders and breakdowns are
# ours.
format: 1
settings:
  time_unit: hours
  time_step: 0.1
  demand_until: 30
units:
  - {unit: M15, time_between_failures: 40, repair_time: 3}
  - {unit: M16, time_between_failures: 40, repair_time: 3}
  - {unit: M17, time_between_failures: 40, repair_time: 3}
recipes:
  - {product: P01, unit: M15, batch_size: 1, batch_time: 2.0}
  - {product: P01, unit: M16, batch_size: 1, batch_time: 2.0}
  - {product: P01, unit: M17, batch_size: 1, batch_time: 0.6}
  - {product: P02, unit: M15, batch_size: 1, batch_time: 2.4}
  - {product: P02, unit: M16, batch_size: 1, batch_time: 2.4}
  - {product: P02, unit: M17, batch_size: 1, batch_time: 0.7}
  - {product: P03, unit: M15, batch_size: 1, batch_time: 0.3}
  - {product: P03, unit: M16, batch_size: 1, batch_time: 0.3}
  - {product: P03, unit: M17, batch_size: 1, batch_time: 0.1}
  - {product: P04, unit: M15, batch_size: 1, batch_time: 2.0}
  - {product: P04, unit: M16, batch_size: 1, batch_time: 2.0}
  - {product: P04, unit: M17, batch_size: 1, batch_time: 0.6}
  - {product: P05, unit: M15, batch_size: 1, batch_time: 0.2}
  - {product: P05, unit: M16, batch_size: 1, batch_time: 0.2}
  - {product: P05, unit: M17, batch_size: 1, batch_time: 0.1}
  - {product: P06, unit: M15, batch_size: 1, batch_time: 2.0}
  - {product: P06, unit: M16, batch_size: 1, batch_time: 2.0}
  - {product: P06, unit: M17, batch_size: 1, batch_time: 0.6}
  - {product: P07, unit: M15, batch_size: 1, batch_time: 0.4}
  - {product: P07, unit: M16, batch_size: 1, batch_time: 0.4}
  - {product: P07, unit: M17, batch_size: 1, batch_time: 0.1}
  - {product: P08, unit: M15, batch_size: 1, batch_time: 0.4}
  - {product: P08, unit: M16, batch_size: 1, batch_time: 0.4}
  - {product: P08, unit: M17, batch_size: 1, batch_time: 0.1}
  - {product: P09, unit: M15, batch_size: 1, batch_time: 0.3}
  - {product: P09, unit: M16, batch_size: 1, batch_time: 0.3}
  - {product: P09, unit: M17, batch_size: 1, batch_time: 0.1}
  - {product: P10, unit: M15, batch_size: 1, batch_time: 0.9}
  - {product: P10, unit: M16, batch_size: 1, batch_time: 0.9}
  - {product: P10, unit: M17, batch_size: 1, batch_time: 0.3}
  - {product: P11, unit: M15, batch_size: 1, batch_time: 2.7}
  - {product: P11, unit: M16, batch_size: 1, batch_time: 2.7}
  - {product: P11, unit: M17, batch_size: 1, batch_time: 0.8}
  - {product: P12, unit: M15, batch_size: 1, batch_time: 1.8}
  - {product: P12, unit: M16, batch_size: 1, batch_time: 1.8}
  - {product: P12, unit: M17, batch_size: 1, batch_time: 0.5}
  - {product: P13, unit: M15, batch_size: 1, batch_time: 0.7}
  - {product: P13, unit: M16, batch_size: 1, batch_time: 0.7}
  - {product: P13, unit: M17, batch_size: 1, batch_time: 0.2}
  - {product: P14, unit: M15, batch_size: 1, batch_time: 0.3}
  - {product: P14, unit: M16, batch_size: 1, batch_time: 0.3}
  - {product: P14, unit: M17, batch_size: 1, batch_time: 0.1}
  - {product: P15, unit: M15, batch_size: 1, batch_time: 2.0}
  - {product: P15, unit: M16, batch_size: 1, batch_time: 2.0}
  - {product: P15, unit: M17, batch_size: 1, batch_time: 0.6}
  - {product: P16, unit: M15, batch_size: 1, batch_time: 0.7}
  - {product: P16, unit: M16, batch_size: 1, batch_time: 0.7}
  - {product: P16, unit: M17, batch_size: 1, batch_time: 0.2}
  - {product: P17, unit: M15, batch_size: 1, batch_time: 1.1}
  - {product: P17, unit: M16, batch_size: 1, batch_time: 1.1}
  - {product: P17, unit: M17, batch_size: 1, batch_time: 0.3}
  - {product: P18, unit: M15, batch_size: 1, batch_time: 2.2}
  - {product: P18, unit: M16, batch_size: 1, batch_time: 2.2}
  - {product: P18, unit: M17, batch_size: 1, batch_time: 0.6}
  - {product: P19, unit: M15, batch_size: 1, batch_time: 1.9}
  - {product: P19, unit: M16, batch_size: 1, batch_time: 1.9}
  - {product: P19, unit: M17, batch_size: 1, batch_time: 0.6}
  - {product: P20, unit: M15, batch_size: 1, batch_time: 0.3}
  - {product: P20, unit: M16, batch_size: 1, batch_time: 0.3}
  - {product: P20, unit: M17, batch_size: 1, batch_time: 0.1}
  - {product: P21, unit: M15, batch_size: 1, batch_time: 0.3}
  - {product: P21, unit: M16, batch_size: 1, batch_time: 0.3}
  - {product: P21, unit: M17, batch_size: 1, batch_time: 0.1}
  - {product: P22, unit: M15, batch_size: 1, batch_time: 1.9}
  - {product: P22, unit: M16, batch_size: 1, batch_time: 1.9}
  - {product: P22, unit: M17, batch_size: 1, batch_time: 0.5}
  - {product: P23, unit: M15, batch_size: 1, batch_time: 2.0}
  - {product: P23, unit: M16, batch_size: 1, batch_time: 2.0}
  - {product: P23, unit: M17, batch_size: 1, batch_time: 0.6}
  - {product: P24, unit: M15, batch_size: 1, batch_time: 2.2}
  - {product: P24, unit: M16, batch_size: 1, batch_time: 2.2}
  - {product: P24, unit: M17, batch_size: 1, batch_time: 0.6}
  - {product: P25, unit: M15, batch_size: 1, batch_time: 1.1}
  - {product: P25, unit: M16, batch_size: 1, batch_time: 1.1}
  - {product: P25, unit: M17, batch_size: 1, batch_time: 0.3}
  - {product: P26, unit: M15, batch_size: 1, batch_time: 1.9}
  - {product: P26, unit: M16, batch_size: 1, batch_time: 1.9}
  - {product: P26, unit: M17, batch_size: 1, batch_time: 0.6}
  - {product: P27, unit: M15, batch_size: 1, batch_time: 2.0}
  - {product: P27, unit: M16, batch_size: 1, batch_time: 2.0}
  - {product: P27, unit: M17, batch_size: 1, batch_time: 0.6}
  - {product: P28, unit: M15, batch_size: 1, batch_time: 0.4}
  - {product: P28, unit: M16, batch_size: 1, batch_time: 0.4}
  - {product: P28, unit: M17, batch_size: 1, batch_time: 0.1}
  - {product: P29, unit: M15, batch_size: 1, batch_time: 1.6}
  - {product: P29, unit: M16, batch_size: 1, batch_time: 1.6}
  - {product: P29, unit: M17, batch_size: 1, batch_time: 0.5}
  - {product: P30, unit: M15, batch_size: 1, batch_time: 3.3}
  - {product: P30, unit: M16, batch_size: 1, batch_time: 3.3}
  - {product: P30, unit: M17, batch_size: 1, batch_time: 0.9}
orders:
  - {order: O01, product: P01, size: 6, due: 36, weight: 1}
  - {order: O02, product: P02, size: 5, due: 33, weight: 1}
  - {order: O03, product: P03, size: 3, due: 40, weight: 1}
  - {order: O04, product: P04, size: 5, due: 22, weight: 2}
  - {order: O05, product: P05, size: 5, due: 12, weight: 1}
  - {order: O06, product: P06, size: 3, due: 18, weight: 3}
  - {order: O07, product: P07, size: 6, due: 30, weight: 1}
  - {order: O08, product: P08, size: 6, due: 19, weight: 3}
  - {order: O09, product: P09, size: 5, due: 27, weight: 2}
  - {order: O10, product: P10, size: 3, due: 20, weight: 1}
  - {order: O11, product: P11, size: 6, due: 36, weight: 2}
  - {order: O12, product: P12, size: 4, due: 11, weight: 2}
  - {order: O13, product: P13, size: 5, due: 21, weight: 3}
  - {order: O14, product: P14, size: 6, due: 33, weight: 2}
  - {order: O15, product: P15, size: 3, due: 22, weight: 2}
  - {order: O16, product: P16, size: 6, due: 17, weight: 2}
  - {order: O17, product: P17, size: 4, due: 22, weight: 2}
  - {order: O18, product: P18, size: 6, due: 35, weight: 2}
  - {order: O19, product: P19, size: 4, due: 39, weight: 2}
  - {order: O20, product: P20, size: 6, due: 30, weight: 1}
  - {order: O21, product: P21, size: 2, due: 34, weight: 3}
  - {order: O22, product: P22, size: 6, due: 24, weight: 2}
  - {order: O23, product: P23, size: 3, due: 33, weight: 3}
  - {order: O24, product: P24, size: 5, due: 15, weight: 3}
  - {order: O25, product: P25, size: 3, due: 20, weight: 1}
  - {order: O26, product: P26, size: 4, due: 38, weight: 3}
  - {order: O27, product: P27, size: 5, due: 23, weight: 2}
  - {order: O28, product: P28, size: 2, due: 27, weight: 1}
  - {order: O29, product: P29, size: 6, due: 30, weight: 1}
  - {order: O30, product: P30, size: 6, due: 20, weight: 1}
cleaning:
  P01: {P01: 0.0, P02: 1.8, P03: 1.3, P04: 1.5, P05: 1.5, P06: 1.8, P07: 1.8, P08: 1.1, P09: 1.0, P10: 1.5, P11: 1.8, P12: 1.0, P13: 1.8, P14: 1.5, P15: 1.2, P16: 1.5, P17: 1.1, P18: 1.5, P19: 1.8, P20: 1.5, P21: 1.3, P22: 1.8, P23: 1.5, P24: 1.5, P25: 1.5, P26: 1.3, P27: 1.8, P28: 1.5, P29: 1.5, P30: 0.7}
  P02: {P01: 1.8, P02: 0.0, P03: 1.5, P04: 1.5, P05: 1.8, P06: 1.8, P07: 1.3, P08: 1.2, P09: 1.8, P10: 1.8, P11: 1.8, P12: 0.8, P13: 1.8, P14: 1.3, P15: 1.8, P16: 1.8, P17: 1.8, P18: 1.8, P19: 1.1, P20: 1.8, P21: 1.5, P22: 1.5, P23: 1.8, P24: 1.3, P25: 1.5, P26: 1.8, P27: 1.0, P28: 1.1, P29: 1.8, P30: 1.5}
  P03: {P01: 1.3, P02: 1.5, P03: 0.0, P04: 0.8, P05: 1.5, P06: 1.5, P07: 1.5, P08: 1.8, P09: 1.3, P10: 1.1, P11: 1.5, P12: 1.3, P13: 1.5, P14: 1.5, P15: 1.8, P16: 1.8, P17: 1.8, P18: 1.8, P19: 1.2, P20: 1.8, P21: 0.6, P22: 1.8, P23: 1.1, P24: 1.5, P25: 1.1, P26: 1.0, P27: 1.5, P28: 1.5, P29: 1.5, P30: 1.3}
  P04: {P01: 1.5, P02: 1.5, P03: 0.8, P04: 0.0, P05: 1.2, P06: 1.0, P07: 1.5, P08: 1.3, P09: 1.8, P10: 1.1, P11: 1.0, P12: 1.8, P13: 1.0, P14: 1.5, P15: 1.5, P16: 1.3, P17: 1.8, P18: 1.0, P19: 1.5, P20: 1.8, P21: 1.1, P22: 1.3, P23: 0.6, P24: 1.5, P25: 0.6, P26: 1.5, P27: 1.5, P28: 1.0, P29: 1.5, P30: 1.5}
  P05: {P01: 1.5, P02: 1.8, P03: 1.5, P04: 1.2, P05: 0.0, P06: 1.1, P07: 1.1, P08: 1.8, P09: 1.5, P10: 1.0, P11: 1.5, P12: 1.8, P13: 1.5, P14: 1.8, P15: 1.0, P16: 1.8, P17: 1.0, P18: 1.2, P19: 1.3, P20: 1.0, P21: 1.5, P22: 1.5, P23: 1.5, P24: 1.5, P25: 1.8, P26: 1.8, P27: 0.8, P28: 1.8, P29: 1.3, P30: 1.2}
  P06: {P01: 1.8, P02: 1.8, P03: 1.5, P04: 1.0, P05: 1.1, P06: 0.0, P07: 1.1, P08: 1.3, P09: 1.5, P10: 1.5, P11: 0.6, P12: 1.8, P13: 0.6, P14: 1.8, P15: 1.8, P16: 0.7, P17: 1.2, P18: 1.0, P19: 1.8, P20: 1.5, P21: 1.5, P22: 1.0, P23: 1.0, P24: 1.5, P25: 1.0, P26: 1.8, P27: 1.1, P28: 1.3, P29: 1.5, P30: 1.8}
  P07: {P01: 1.8, P02: 1.3, P03: 1.5, P04: 1.5, P05: 1.1, P06: 1.1, P07: 0.0, P08: 1.8, P09: 1.5, P10: 1.5, P11: 1.5, P12: 1.8, P13: 1.5, P14: 1.3, P15: 1.5, P16: 1.8, P17: 1.5, P18: 1.1, P19: 1.8, P20: 1.1, P21: 1.5, P22: 1.8, P23: 1.5, P24: 0.5, P25: 1.8, P26: 1.5, P27: 0.6, P28: 1.8, P29: 1.8, P30: 1.8}
  P08: {P01: 1.1, P02: 1.2, P03: 1.8, P04: 1.3, P05: 1.8, P06: 1.3, P07: 1.8, P08: 0.0, P09: 1.5, P10: 1.5, P11: 1.3, P12: 0.8, P13: 1.3, P14: 1.5, P15: 1.5, P16: 1.0, P17: 1.5, P18: 1.3, P19: 1.8, P20: 1.5, P21: 1.8, P22: 1.3, P23: 1.0, P24: 1.5, P25: 1.0, P26: 1.8, P27: 1.5, P28: 0.6, P29: 1.5, P30: 1.5}
  P09: {P01: 1.0, P02: 1.8, P03: 1.3, P04: 1.8, P05: 1.5, P06: 1.5, P07: 1.5, P08: 1.5, P09: 0.0, P10: 1.8, P11: 1.5, P12: 1.3, P13: 1.8, P14: 1.2, P15: 1.8, P16: 1.8, P17: 1.1, P18: 1.5, P19: 1.5, P20: 1.1, P21: 1.0, P22: 1.8, P23: 1.5, P24: 1.8, P25: 1.5, P26: 1.3, P27: 1.5, P28: 1.5, P29: 1.8, P30: 1.3}
  P10: {P01: 1.5, P02: 1.8, P03: 1.1, P04: 1.1, P05: 1.0, P06: 1.5, P07: 1.5, P08: 1.5, P09: 1.8, P10: 0.0, P11: 1.5, P12: 1.5, P13: 1.5, P14: 1.5, P15: 1.0, P16: 1.5, P17: 1.3, P18: 1.8, P19: 1.3, P20: 1.3, P21: 1.5, P22: 1.8, P23: 0.8, P24: 1.1, P25: 1.5, P26: 1.5, P27: 1.5, P28: 1.8, P29: 0.6, P30: 1.5}
  P11: {P01: 1.8, P02: 1.8, P03: 1.5, P04: 1.0, P05: 1.5, P06: 0.6, P07: 1.5, P08: 1.3, P09: 1.5, P10: 1.5, P11: 0.0, P12: 1.8, P13: 0.4, P14: 1.2, P15: 1.8, P16: 1.0, P17: 1.8, P18: 1.3, P19: 1.8, P20: 1.8, P21: 1.5, P22: 1.0, P23: 0.7, P24: 1.5, P25: 1.3, P26: 1.5, P27: 1.5, P28: 1.3, P29: 1.8, P30: 1.8}
  P12: {P01: 1.0, P02: 0.8, P03: 1.3, P04: 1.8, P05: 1.8, P06: 1.8, P07: 1.8, P08: 0.8, P09: 1.3, P10: 1.5, P11: 1.8, P12: 0.0, P13: 1.8, P14: 1.8, P15: 1.5, P16: 1.5, P17: 1.8, P18: 1.8, P19: 1.5, P20: 1.8, P21: 1.3, P22: 1.5, P23: 1.5, P24: 1.5, P25: 1.8, P26: 1.3, P27: 1.5, P28: 1.5, P29: 1.5, P30: 0.6}
  P13: {P01: 1.8, P02: 1.8, P03: 1.5, P04: 1.0, P05: 1.5, P06: 0.6, P07: 1.5, P08: 1.3, P09: 1.8, P10: 1.5, P11: 0.4, P12: 1.8, P13: 0.0, P14: 1.5, P15: 1.8, P16: 1.0, P17: 1.8, P18: 1.3, P19: 1.8, P20: 1.5, P21: 1.5, P22: 1.0, P23: 1.0, P24: 1.5, P25: 1.3, P26: 1.5, P27: 1.5, P28: 1.3, P29: 1.8, P30: 1.8}
  P14: {P01: 1.5, P02: 1.3, P03: 1.5, P04: 1.5, P05: 1.8, P06: 1.8, P07: 1.3, P08: 1.5, P09: 1.2, P10: 1.5, P11: 1.2, P12: 1.8, P13: 1.5, P14: 0.0, P15: 1.8, P16: 1.8, P17: 1.5, P18: 1.8, P19: 1.8, P20: 1.5, P21: 1.8, P22: 1.5, P23: 1.2, P24: 1.3, P25: 1.1, P26: 1.1, P27: 1.3, P28: 1.5, P29: 1.5, P30: 1.8}
  P15: {P01: 1.2, P02: 1.8, P03: 1.8, P04: 1.5, P05: 1.0, P06: 1.8, P07: 1.5, P08: 1.5, P09: 1.8, P10: 1.0, P11: 1.8, P12: 1.5, P13: 1.8, P14: 1.8, P15: 0.0, P16: 1.1, P17: 1.3, P18: 0.8, P19: 1.3, P20: 1.0, P21: 1.8, P22: 1.8, P23: 1.5, P24: 1.1, P25: 1.8, P26: 1.5, P27: 1.8, P28: 1.8, P29: 0.6, P30: 1.2}
  P16: {P01: 1.5, P02: 1.8, P03: 1.8, P04: 1.3, P05: 1.8, P06: 0.7, P07: 1.8, P08: 1.0, P09: 1.8, P10: 1.5, P11: 1.0, P12: 1.5, P13: 1.0, P14: 1.8, P15: 1.1, P16: 0.0, P17: 1.5, P18: 1.0, P19: 1.8, P20: 1.8, P21: 1.8, P22: 1.0, P23: 1.0, P24: 1.5, P25: 1.0, P26: 1.5, P27: 1.8, P28: 1.3, P29: 0.8, P30: 1.5}
  P17: {P01: 1.1, P02: 1.8, P03: 1.8, P04: 1.8, P05: 1.0, P06: 1.2, P07: 1.5, P08: 1.5, P09: 1.1, P10: 1.3, P11: 1.8, P12: 1.8, P13: 1.8, P14: 1.5, P15: 1.3, P16: 1.5, P17: 0.0, P18: 1.5, P19: 1.3, P20: 0.6, P21: 1.8, P22: 1.5, P23: 1.8, P24: 1.8, P25: 1.2, P26: 1.8, P27: 1.5, P28: 1.5, P29: 1.0, P30: 1.8}
  P18: {P01: 1.5, P02: 1.8, P03: 1.8, P04: 1.0, P05: 1.2, P06: 1.0, P07: 1.1, P08: 1.3, P09: 1.5, P10: 1.8, P11: 1.3, P12: 1.8, P13: 1.3, P14: 1.8, P15: 0.8, P16: 1.0, P17: 1.5, P18: 0.0, P19: 1.8, P20: 1.1, P21: 1.8, P22: 1.3, P23: 1.3, P24: 1.5, P25: 1.3, P26: 1.5, P27: 1.5, P28: 1.3, P29: 1.5, P30: 1.5}
  P19: {P01: 1.8, P02: 1.1, P03: 1.2, P04: 1.5, P05: 1.3, P06: 1.8, P07: 1.8, P08: 1.8, P09: 1.5, P10: 1.3, P11: 1.8, P12: 1.5, P13: 1.8, P14: 1.8, P15: 1.3, P16: 1.8, P17: 1.3, P18: 1.8, P19: 0.0, P20: 1.3, P21: 1.1, P22: 1.5, P23: 1.8, P24: 1.8, P25: 1.5, P26: 1.8, P27: 1.8, P28: 1.5, P29: 1.3, P30: 1.5}
  P20: {P01: 1.5, P02: 1.8, P03: 1.8, P04: 1.8, P05: 1.0, P06: 1.5, P07: 1.1, P08: 1.5, P09: 1.1, P10: 1.3, P11: 1.8, P12: 1.8, P13: 1.5, P14: 1.5, P15: 1.0, P16: 1.8, P17: 0.6, P18: 1.1, P19: 1.3, P20: 0.0, P21: 1.8, P22: 1.8, P23: 1.8, P24: 1.5, P25: 1.5, P26: 1.8, P27: 1.5, P28: 1.5, P29: 1.3, P30: 1.8}
  P21: {P01: 1.3, P02: 1.5, P03: 0.6, P04: 1.1, P05: 1.5, P06: 1.5, P07: 1.5, P08: 1.8, P09: 1.0, P10: 1.5, P11: 1.5, P12: 1.3, P13: 1.5, P14: 1.8, P15: 1.8, P16: 1.8, P17: 1.8, P18: 1.8, P19: 1.1, P20: 1.8, P21: 0.0, P22: 1.8, P23: 1.5, P24: 1.5, P25: 1.5, P26: 1.3, P27: 1.5, P28: 1.2, P29: 1.8, P30: 1.3}
  P22: {P01: 1.8, P02: 1.5, P03: 1.8, P04: 1.3, P05: 1.5, P06: 1.0, P07: 1.8, P08: 1.3, P09: 1.8, P10: 1.8, P11: 1.0, P12: 1.5, P13: 1.0, P14: 1.5, P15: 1.8, P16: 1.0, P17: 1.5, P18: 1.3, P19: 1.5, P20: 1.8, P21: 1.8, P22: 0.0, P23: 1.3, P24: 1.8, P25: 1.0, P26: 1.5, P27: 1.5, P28: 1.3, P29: 1.5, P30: 1.1}
  P23: {P01: 1.5, P02: 1.8, P03: 1.1, P04: 0.6, P05: 1.5, P06: 1.0, P07: 1.5, P08: 1.0, P09: 1.5, P10: 0.8, P11: 0.7, P12: 1.5, P13: 1.0, P14: 1.2, P15: 1.5, P16: 1.0, P17: 1.8, P18: 1.3, P19: 1.8, P20: 1.8, P21: 1.5, P22: 1.3, P23: 0.0, P24: 1.1, P25: 1.0, P26: 1.5, P27: 1.5, P28: 1.3, P29: 1.1, P30: 1.5}
  P24: {P01: 1.5, P02: 1.3, P03: 1.5, P04: 1.5, P05: 1.5, P06: 1.5, P07: 0.5, P08: 1.5, P09: 1.8, P10: 1.1, P11: 1.5, P12: 1.5, P13: 1.5, P14: 1.3, P15: 1.1, P16: 1.5, P17: 1.8, P18: 1.5, P19: 1.8, P20: 1.5, P21: 1.5, P22: 1.8, P23: 1.1, P24: 0.0, P25: 1.8, P26: 1.5, P27: 1.0, P28: 1.8, P29: 1.5, P30: 1.5}
  P25: {P01: 1.5, P02: 1.5, P03: 1.1, P04: 0.6, P05: 1.8, P06: 1.0, P07: 1.8, P08: 1.0, P09: 1.5, P10: 1.5, P11: 1.3, P12: 1.8, P13: 1.3, P14: 1.1, P15: 1.8, P16: 1.0, P17: 1.2, P18: 1.3, P19: 1.5, P20: 1.5, P21: 1.5, P22: 1.0, P23: 1.0, P24: 1.8, P25: 0.0, P26: 1.5, P27: 1.8, P28: 0.6, P29: 1.2, P30: 1.8}
  P26: {P01: 1.3, P02: 1.8, P03: 1.0, P04: 1.5, P05: 1.8, P06: 1.8, P07: 1.5, P08: 1.8, P09: 1.3, P10: 1.5, P11: 1.5, P12: 1.3, P13: 1.5, P14: 1.1, P15: 1.5, P16: 1.5, P17: 1.8, P18: 1.5, P19: 1.8, P20: 1.8, P21: 1.3, P22: 1.5, P23: 1.5, P24: 1.5, P25: 1.5, P26: 0.0, P27: 1.8, P28: 1.8, P29: 1.1, P30: 1.3}
  P27: {P01: 1.8, P02: 1.0, P03: 1.5, P04: 1.5, P05: 0.8, P06: 1.1, P07: 0.6, P08: 1.5, P09: 1.5, P10: 1.5, P11: 1.5, P12: 1.5, P13: 1.5, P14: 1.3, P15: 1.8, P16: 1.8, P17: 1.5, P18: 1.5, P19: 1.8, P20: 1.5, P21: 1.5, P22: 1.5, P23: 1.5, P24: 1.0, P25: 1.8, P26: 1.8, P27: 0.0, P28: 1.8, P29: 1.8, P30: 1.5}
  P28: {P01: 1.5, P02: 1.1, P03: 1.5, P04: 1.0, P05: 1.8, P06: 1.3, P07: 1.8, P08: 0.6, P09: 1.5, P10: 1.8, P11: 1.3, P12: 1.5, P13: 1.3, P14: 1.5, P15: 1.8, P16: 1.3, P17: 1.5, P18: 1.3, P19: 1.5, P20: 1.5, P21: 1.2, P22: 1.3, P23: 1.3, P24: 1.8, P25: 0.6, P26: 1.8, P27: 1.8, P28: 0.0, P29: 1.8, P30: 1.8}
  P29: {P01: 1.5, P02: 1.8, P03: 1.5, P04: 1.5, P05: 1.3, P06: 1.5, P07: 1.8, P08: 1.5, P09: 1.8, P10: 0.6, P11: 1.8, P12: 1.5, P13: 1.8, P14: 1.5, P15: 0.6, P16: 0.8, P17: 1.0, P18: 1.5, P19: 1.3, P20: 1.3, P21: 1.8, P22: 1.5, P23: 1.1, P24: 1.5, P25: 1.2, P26: 1.1, P27: 1.8, P28: 1.8, P29: 0.0, P30: 1.5}
  P30: {P01: 0.7, P02: 1.5, P03: 1.3, P04: 1.5, P05: 1.2, P06: 1.8, P07: 1.8, P08: 1.5, P09: 1.3, P10: 1.5, P11: 1.8, P12: 0.6, P13: 1.8, P14: 1.8, P15: 1.2, P16: 1.5, P17: 1.8, P18: 1.5, P19: 1.5, P20: 1.8, P21: 1.3, P22: 1.1, P23: 1.5, P24: 1.5, P25: 1.8, P26: 1.3, P27: 1.5, P28: 1.8, P29: 1.5, P30: 0.0}
demand:
  - {product: P01, size: 3, every: 24, lead_time: 8, weight: 3}
  - {product: P10, size: 3, every: 24, lead_time: 8, weight: 3}
  - {product: P17, size: 3, every: 24, lead_time: 8, weight: 3}
  - {product: P26, size: 3, every: 24, lead_time: 8, weight: 3}
