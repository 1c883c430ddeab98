# Stage 5 of the pharmaceutical plant of Kopanos, Mendez and Puigjaner (2010), European Journal of
# Operational Research 207, 644-655. Its batch and cleaning times are their figures, as
# ravecloud/plantschedule quotes them, rounded to 0.1 h. The orders, the four deadlines, and the
# skewed times and off-spec batches, which are worst on the fastest unit, are ours.
format: 1
settings:
  time_unit: hours
  time_step: 0.05
units:
  - {unit: M12}
  - {unit: M13}
  - {unit: M14}
recipes:
  - {product: P01, unit: M12, batch_size: 1, batch_time: 0.2, batch_time_std: 0.16, off_spec: 0.15}
  - {product: P01, unit: M13, batch_size: 1, batch_time: 0.4, batch_time_std: 0.1}
  - {product: P01, unit: M14, batch_size: 1, batch_time: 0.4, batch_time_std: 0.1}
  - {product: P02, unit: M12, batch_size: 1, batch_time: 0.2, batch_time_std: 0.16, off_spec: 0.15}
  - {product: P02, unit: M13, batch_size: 1, batch_time: 0.4, batch_time_std: 0.1}
  - {product: P02, unit: M14, batch_size: 1, batch_time: 0.4, batch_time_std: 0.1}
  - {product: P03, unit: M12, batch_size: 1, batch_time: 0.7, batch_time_std: 0.56, off_spec: 0.15}
  - {product: P03, unit: M13, batch_size: 1, batch_time: 1.1, batch_time_std: 0.28}
  - {product: P03, unit: M14, batch_size: 1, batch_time: 1.1, batch_time_std: 0.28}
  - {product: P04, unit: M12, batch_size: 1, batch_time: 0.5, batch_time_std: 0.4, off_spec: 0.15}
  - {product: P04, unit: M13, batch_size: 1, batch_time: 0.8, batch_time_std: 0.2}
  - {product: P04, unit: M14, batch_size: 1, batch_time: 0.8, batch_time_std: 0.2}
  - {product: P05, unit: M12, batch_size: 1, batch_time: 0.2, batch_time_std: 0.16, off_spec: 0.15}
  - {product: P05, unit: M13, batch_size: 1, batch_time: 0.4, batch_time_std: 0.1}
  - {product: P05, unit: M14, batch_size: 1, batch_time: 0.4, batch_time_std: 0.1}
  - {product: P06, unit: M12, batch_size: 1, batch_time: 0.2, batch_time_std: 0.16, off_spec: 0.15}
  - {product: P06, unit: M13, batch_size: 1, batch_time: 0.4, batch_time_std: 0.1}
  - {product: P06, unit: M14, batch_size: 1, batch_time: 0.4, batch_time_std: 0.1}
  - {product: P07, unit: M12, batch_size: 1, batch_time: 0.2, batch_time_std: 0.16, off_spec: 0.15}
  - {product: P07, unit: M13, batch_size: 1, batch_time: 0.4, batch_time_std: 0.1}
  - {product: P07, unit: M14, batch_size: 1, batch_time: 0.4, batch_time_std: 0.1}
  - {product: P08, unit: M12, batch_size: 1, batch_time: 0.7, batch_time_std: 0.56, off_spec: 0.15}
  - {product: P08, unit: M13, batch_size: 1, batch_time: 1.1, batch_time_std: 0.28}
  - {product: P08, unit: M14, batch_size: 1, batch_time: 1.1, batch_time_std: 0.28}
  - {product: P09, unit: M12, batch_size: 1, batch_time: 0.7, batch_time_std: 0.56, off_spec: 0.15}
  - {product: P09, unit: M13, batch_size: 1, batch_time: 1.1, batch_time_std: 0.28}
  - {product: P09, unit: M14, batch_size: 1, batch_time: 1.1, batch_time_std: 0.28}
  - {product: P10, unit: M12, batch_size: 1, batch_time: 0.5, batch_time_std: 0.4, off_spec: 0.15}
  - {product: P10, unit: M13, batch_size: 1, batch_time: 0.8, batch_time_std: 0.2}
  - {product: P10, unit: M14, batch_size: 1, batch_time: 0.8, batch_time_std: 0.2}
  - {product: P11, unit: M12, batch_size: 1, batch_time: 0.5, batch_time_std: 0.4, off_spec: 0.15}
  - {product: P11, unit: M13, batch_size: 1, batch_time: 0.8, batch_time_std: 0.2}
  - {product: P11, unit: M14, batch_size: 1, batch_time: 0.8, batch_time_std: 0.2}
  - {product: P12, unit: M12, batch_size: 1, batch_time: 0.5, batch_time_std: 0.4, off_spec: 0.15}
  - {product: P12, unit: M13, batch_size: 1, batch_time: 0.8, batch_time_std: 0.2}
  - {product: P12, unit: M14, batch_size: 1, batch_time: 0.8, batch_time_std: 0.2}
  - {product: P13, unit: M12, batch_size: 1, batch_time: 0.2, batch_time_std: 0.16, off_spec: 0.15}
  - {product: P13, unit: M13, batch_size: 1, batch_time: 0.4, batch_time_std: 0.1}
  - {product: P13, unit: M14, batch_size: 1, batch_time: 0.4, batch_time_std: 0.1}
  - {product: P14, unit: M12, batch_size: 1, batch_time: 0.5, batch_time_std: 0.4, off_spec: 0.15}
  - {product: P14, unit: M13, batch_size: 1, batch_time: 0.8, batch_time_std: 0.2}
  - {product: P14, unit: M14, batch_size: 1, batch_time: 0.8, batch_time_std: 0.2}
  - {product: P15, unit: M12, batch_size: 1, batch_time: 0.5, batch_time_std: 0.4, off_spec: 0.15}
  - {product: P15, unit: M13, batch_size: 1, batch_time: 0.8, batch_time_std: 0.2}
  - {product: P15, unit: M14, batch_size: 1, batch_time: 0.8, batch_time_std: 0.2}
  - {product: P16, unit: M12, batch_size: 1, batch_time: 0.5, batch_time_std: 0.4, off_spec: 0.15}
  - {product: P16, unit: M13, batch_size: 1, batch_time: 0.8, batch_time_std: 0.2}
  - {product: P16, unit: M14, batch_size: 1, batch_time: 0.8, batch_time_std: 0.2}
  - {product: P17, unit: M12, batch_size: 1, batch_time: 0.5, batch_time_std: 0.4, off_spec: 0.15}
  - {product: P17, unit: M13, batch_size: 1, batch_time: 0.8, batch_time_std: 0.2}
  - {product: P17, unit: M14, batch_size: 1, batch_time: 0.8, batch_time_std: 0.2}
  - {product: P18, unit: M12, batch_size: 1, batch_time: 0.5, batch_time_std: 0.4, off_spec: 0.15}
  - {product: P18, unit: M13, batch_size: 1, batch_time: 0.8, batch_time_std: 0.2}
  - {product: P18, unit: M14, batch_size: 1, batch_time: 0.8, batch_time_std: 0.2}
  - {product: P19, unit: M12, batch_size: 1, batch_time: 0.5, batch_time_std: 0.4, off_spec: 0.15}
  - {product: P19, unit: M13, batch_size: 1, batch_time: 0.8, batch_time_std: 0.2}
  - {product: P19, unit: M14, batch_size: 1, batch_time: 0.8, batch_time_std: 0.2}
  - {product: P20, unit: M12, batch_size: 1, batch_time: 0.7, batch_time_std: 0.56, off_spec: 0.15}
  - {product: P20, unit: M13, batch_size: 1, batch_time: 1.1, batch_time_std: 0.28}
  - {product: P20, unit: M14, batch_size: 1, batch_time: 1.1, batch_time_std: 0.28}
  - {product: P21, unit: M12, batch_size: 1, batch_time: 0.7, batch_time_std: 0.56, off_spec: 0.15}
  - {product: P21, unit: M13, batch_size: 1, batch_time: 1.1, batch_time_std: 0.28}
  - {product: P21, unit: M14, batch_size: 1, batch_time: 1.1, batch_time_std: 0.28}
  - {product: P22, unit: M12, batch_size: 1, batch_time: 0.7, batch_time_std: 0.56, off_spec: 0.15}
  - {product: P22, unit: M13, batch_size: 1, batch_time: 1.1, batch_time_std: 0.28}
  - {product: P22, unit: M14, batch_size: 1, batch_time: 1.1, batch_time_std: 0.28}
  - {product: P23, unit: M12, batch_size: 1, batch_time: 0.7, batch_time_std: 0.56, off_spec: 0.15}
  - {product: P23, unit: M13, batch_size: 1, batch_time: 1.1, batch_time_std: 0.28}
  - {product: P23, unit: M14, batch_size: 1, batch_time: 1.1, batch_time_std: 0.28}
  - {product: P24, unit: M12, batch_size: 1, batch_time: 0.2, batch_time_std: 0.16, off_spec: 0.15}
  - {product: P24, unit: M13, batch_size: 1, batch_time: 0.4, batch_time_std: 0.1}
  - {product: P24, unit: M14, batch_size: 1, batch_time: 0.4, batch_time_std: 0.1}
  - {product: P25, unit: M12, batch_size: 1, batch_time: 0.7, batch_time_std: 0.56, off_spec: 0.15}
  - {product: P25, unit: M13, batch_size: 1, batch_time: 1.1, batch_time_std: 0.28}
  - {product: P25, unit: M14, batch_size: 1, batch_time: 1.1, batch_time_std: 0.28}
  - {product: P26, unit: M12, batch_size: 1, batch_time: 0.5, batch_time_std: 0.4, off_spec: 0.15}
  - {product: P26, unit: M13, batch_size: 1, batch_time: 0.8, batch_time_std: 0.2}
  - {product: P26, unit: M14, batch_size: 1, batch_time: 0.8, batch_time_std: 0.2}
  - {product: P27, unit: M12, batch_size: 1, batch_time: 0.2, batch_time_std: 0.16, off_spec: 0.15}
  - {product: P27, unit: M13, batch_size: 1, batch_time: 0.4, batch_time_std: 0.1}
  - {product: P27, unit: M14, batch_size: 1, batch_time: 0.4, batch_time_std: 0.1}
  - {product: P28, unit: M12, batch_size: 1, batch_time: 0.2, batch_time_std: 0.16, off_spec: 0.15}
  - {product: P28, unit: M13, batch_size: 1, batch_time: 0.4, batch_time_std: 0.1}
  - {product: P28, unit: M14, batch_size: 1, batch_time: 0.4, batch_time_std: 0.1}
  - {product: P29, unit: M12, batch_size: 1, batch_time: 0.2, batch_time_std: 0.16, off_spec: 0.15}
  - {product: P29, unit: M13, batch_size: 1, batch_time: 0.4, batch_time_std: 0.1}
  - {product: P29, unit: M14, batch_size: 1, batch_time: 0.4, batch_time_std: 0.1}
  - {product: P30, unit: M12, batch_size: 1, batch_time: 0.2, batch_time_std: 0.16, off_spec: 0.15}
  - {product: P30, unit: M13, batch_size: 1, batch_time: 0.4, batch_time_std: 0.1}
  - {product: P30, unit: M14, batch_size: 1, batch_time: 0.4, batch_time_std: 0.1}
orders:
  - {order: O01, product: P01, size: 4, due: 17, weight: 2}
  - {order: O02, product: P02, size: 3, due: 35, weight: 2}
  - {order: O03, product: P03, size: 5, due: 18, weight: 1}
  - {order: O04, product: P04, size: 4, due: 18, weight: 2}
  - {order: O05, product: P05, size: 6, due: 36, weight: 1, deadline: 40}
  - {order: O06, product: P06, size: 3, due: 26, weight: 2}
  - {order: O07, product: P07, size: 6, due: 21, weight: 1}
  - {order: O08, product: P08, size: 4, due: 32, weight: 2}
  - {order: O09, product: P09, size: 3, due: 36, weight: 2}
  - {order: O10, product: P10, size: 3, due: 35, weight: 2}
  - {order: O11, product: P11, size: 3, due: 31, weight: 1}
  - {order: O12, product: P12, size: 4, due: 18, weight: 2}
  - {order: O13, product: P13, size: 2, due: 30, weight: 3, deadline: 34}
  - {order: O14, product: P14, size: 6, due: 28, weight: 1}
  - {order: O15, product: P15, size: 2, due: 20, weight: 3}
  - {order: O16, product: P16, size: 4, due: 30, weight: 3}
  - {order: O17, product: P17, size: 4, due: 15, weight: 1}
  - {order: O18, product: P18, size: 2, due: 23, weight: 1}
  - {order: O19, product: P19, size: 3, due: 35, weight: 3}
  - {order: O20, product: P20, size: 4, due: 23, weight: 1}
  - {order: O21, product: P21, size: 4, due: 25, weight: 3, deadline: 29}
  - {order: O22, product: P22, size: 5, due: 28, weight: 3}
  - {order: O23, product: P23, size: 4, due: 16, weight: 3}
  - {order: O24, product: P24, size: 4, due: 33, weight: 3}
  - {order: O25, product: P25, size: 5, due: 26, weight: 1}
  - {order: O26, product: P26, size: 6, due: 26, weight: 3}
  - {order: O27, product: P27, size: 2, due: 20, weight: 3}
  - {order: O28, product: P28, size: 4, due: 27, weight: 3}
  - {order: O29, product: P29, size: 5, due: 14, weight: 2, deadline: 18}
  - {order: O30, product: P30, size: 6, due: 14, weight: 2}
cleaning:
  P01: {P01: 0.9, P02: 0.9, P03: 1.8, P04: 1.8, P05: 1.8, P06: 1.8, P07: 0.9, P08: 1.8, P09: 1.8, P10: 1.8, P11: 1.8, P12: 1.8, P13: 0.9, P14: 0.9, P15: 1.8, P16: 1.8, P17: 0.9, P18: 0.9, P19: 1.8, P20: 0.9, P21: 1.8, P22: 1.8, P23: 1.8, P24: 0.9, P25: 0.9, P26: 1.8, P27: 1.8, P28: 1.8, P29: 0.9, P30: 1.8}
  P02: {P01: 0.9, P02: 0.9, P03: 1.8, P04: 1.8, P05: 1.8, P06: 1.8, P07: 0.9, P08: 1.8, P09: 1.8, P10: 1.8, P11: 1.8, P12: 1.8, P13: 0.9, P14: 0.9, P15: 1.8, P16: 1.8, P17: 0.9, P18: 0.9, P19: 1.8, P20: 0.9, P21: 1.8, P22: 1.8, P23: 1.8, P24: 0.9, P25: 0.9, P26: 1.8, P27: 1.8, P28: 1.8, P29: 0.9, P30: 1.8}
  P03: {P01: 1.8, P02: 1.8, P03: 0.9, P04: 1.8, P05: 0.9, P06: 1.8, P07: 1.8, P08: 1.8, P09: 1.8, P10: 0.9, P11: 0.9, P12: 1.8, P13: 1.8, P14: 1.8, P15: 0.9, P16: 1.8, P17: 1.8, P18: 1.8, P19: 1.8, P20: 1.8, P21: 0.9, P22: 0.9, P23: 1.8, P24: 1.8, P25: 1.8, P26: 1.8, P27: 0.9, P28: 0.9, P29: 1.8, P30: 0.9}
  P04: {P01: 1.8, P02: 1.8, P03: 1.8, P04: 0.9, P05: 1.8, P06: 0.9, P07: 1.8, P08: 0.9, P09: 0.9, P10: 1.8, P11: 1.8, P12: 0.9, P13: 1.8, P14: 1.8, P15: 1.8, P16: 0.9, P17: 1.8, P18: 1.8, P19: 0.9, P20: 1.8, P21: 1.8, P22: 1.8, P23: 0.9, P24: 1.8, P25: 1.8, P26: 0.9, P27: 1.8, P28: 1.8, P29: 1.8, P30: 1.8}
  P05: {P01: 1.8, P02: 1.8, P03: 0.9, P04: 1.8, P05: 0.9, P06: 1.8, P07: 1.8, P08: 1.8, P09: 1.8, P10: 0.9, P11: 0.9, P12: 1.8, P13: 1.8, P14: 1.8, P15: 0.9, P16: 1.8, P17: 1.8, P18: 1.8, P19: 1.8, P20: 1.8, P21: 0.9, P22: 0.9, P23: 1.8, P24: 1.8, P25: 1.8, P26: 1.8, P27: 0.9, P28: 0.9, P29: 1.8, P30: 0.9}
  P06: {P01: 1.8, P02: 1.8, P03: 1.8, P04: 0.9, P05: 1.8, P06: 0.9, P07: 1.8, P08: 0.9, P09: 0.9, P10: 1.8, P11: 1.8, P12: 0.9, P13: 1.8, P14: 1.8, P15: 1.8, P16: 0.9, P17: 1.8, P18: 1.8, P19: 0.9, P20: 1.8, P21: 1.8, P22: 1.8, P23: 0.9, P24: 1.8, P25: 1.8, P26: 0.9, P27: 1.8, P28: 1.8, P29: 1.8, P30: 1.8}
  P07: {P01: 0.9, P02: 0.9, P03: 1.8, P04: 1.8, P05: 1.8, P06: 1.8, P07: 0.9, P08: 1.8, P09: 1.8, P10: 1.8, P11: 1.8, P12: 1.8, P13: 0.9, P14: 0.9, P15: 1.8, P16: 1.8, P17: 0.9, P18: 0.9, P19: 1.8, P20: 0.9, P21: 1.8, P22: 1.8, P23: 1.8, P24: 0.9, P25: 0.9, P26: 1.8, P27: 1.8, P28: 1.8, P29: 0.9, P30: 1.8}
  P08: {P01: 1.8, P02: 1.8, P03: 1.8, P04: 0.9, P05: 1.8, P06: 0.9, P07: 1.8, P08: 0.9, P09: 0.9, P10: 1.8, P11: 1.8, P12: 0.9, P13: 1.8, P14: 1.8, P15: 1.8, P16: 0.9, P17: 1.8, P18: 1.8, P19: 0.9, P20: 1.8, P21: 1.8, P22: 1.8, P23: 0.9, P24: 1.8, P25: 1.8, P26: 0.9, P27: 1.8, P28: 1.8, P29: 1.8, P30: 1.8}
  P09: {P01: 1.8, P02: 1.8, P03: 1.8, P04: 0.9, P05: 1.8, P06: 0.9, P07: 1.8, P08: 0.9, P09: 0.9, P10: 1.8, P11: 1.8, P12: 0.9, P13: 1.8, P14: 1.8, P15: 1.8, P16: 0.9, P17: 1.8, P18: 1.8, P19: 0.9, P20: 1.8, P21: 1.8, P22: 1.8, P23: 0.9, P24: 1.8, P25: 1.8, P26: 0.9, P27: 1.8, P28: 1.8, P29: 1.8, P30: 1.8}
  P10: {P01: 1.8, P02: 1.8, P03: 0.9, P04: 1.8, P05: 0.9, P06: 1.8, P07: 1.8, P08: 1.8, P09: 1.8, P10: 0.9, P11: 0.9, P12: 1.8, P13: 1.8, P14: 1.8, P15: 0.9, P16: 1.8, P17: 1.8, P18: 1.8, P19: 1.8, P20: 1.8, P21: 0.9, P22: 0.9, P23: 1.8, P24: 1.8, P25: 1.8, P26: 1.8, P27: 0.9, P28: 0.9, P29: 1.8, P30: 0.9}
  P11: {P01: 1.8, P02: 1.8, P03: 0.9, P04: 1.8, P05: 0.9, P06: 1.8, P07: 1.8, P08: 1.8, P09: 1.8, P10: 0.9, P11: 0.9, P12: 1.8, P13: 1.8, P14: 1.8, P15: 0.9, P16: 1.8, P17: 1.8, P18: 1.8, P19: 1.8, P20: 1.8, P21: 0.9, P22: 0.9, P23: 1.8, P24: 1.8, P25: 1.8, P26: 1.8, P27: 0.9, P28: 0.9, P29: 1.8, P30: 0.9}
  P12: {P01: 1.8, P02: 1.8, P03: 1.8, P04: 0.9, P05: 1.8, P06: 0.9, P07: 1.8, P08: 0.9, P09: 0.9, P10: 1.8, P11: 1.8, P12: 0.9, P13: 1.8, P14: 1.8, P15: 1.8, P16: 0.9, P17: 1.8, P18: 1.8, P19: 0.9, P20: 1.8, P21: 1.8, P22: 1.8, P23: 0.9, P24: 1.8, P25: 1.8, P26: 0.9, P27: 1.8, P28: 1.8, P29: 1.8, P30: 1.8}
  P13: {P01: 0.9, P02: 0.9, P03: 1.8, P04: 1.8, P05: 1.8, P06: 1.8, P07: 0.9, P08: 1.8, P09: 1.8, P10: 1.8, P11: 1.8, P12: 1.8, P13: 0.9, P14: 0.9, P15: 1.8, P16: 1.8, P17: 0.9, P18: 0.9, P19: 1.8, P20: 0.9, P21: 1.8, P22: 1.8, P23: 1.8, P24: 0.9, P25: 0.9, P26: 1.8, P27: 1.8, P28: 1.8, P29: 0.9, P30: 1.8}
  P14: {P01: 0.9, P02: 0.9, P03: 1.8, P04: 1.8, P05: 1.8, P06: 1.8, P07: 0.9, P08: 1.8, P09: 1.8, P10: 1.8, P11: 1.8, P12: 1.8, P13: 0.9, P14: 0.9, P15: 1.8, P16: 1.8, P17: 0.9, P18: 0.9, P19: 1.8, P20: 0.9, P21: 1.8, P22: 1.8, P23: 1.8, P24: 0.9, P25: 0.9, P26: 1.8, P27: 1.8, P28: 1.8, P29: 0.9, P30: 1.8}
  P15: {P01: 1.8, P02: 1.8, P03: 0.9, P04: 1.8, P05: 0.9, P06: 1.8, P07: 1.8, P08: 1.8, P09: 1.8, P10: 0.9, P11: 0.9, P12: 1.8, P13: 1.8, P14: 1.8, P15: 0.9, P16: 1.8, P17: 1.8, P18: 1.8, P19: 1.8, P20: 1.8, P21: 0.9, P22: 0.9, P23: 1.8, P24: 1.8, P25: 1.8, P26: 1.8, P27: 0.9, P28: 0.9, P29: 1.8, P30: 0.9}
  P16: {P01: 1.8, P02: 1.8, P03: 1.8, P04: 0.9, P05: 1.8, P06: 0.9, P07: 1.8, P08: 0.9, P09: 0.9, P10: 1.8, P11: 1.8, P12: 0.9, P13: 1.8, P14: 1.8, P15: 1.8, P16: 0.9, P17: 1.8, P18: 1.8, P19: 0.9, P20: 1.8, P21: 1.8, P22: 1.8, P23: 0.9, P24: 1.8, P25: 1.8, P26: 0.9, P27: 1.8, P28: 1.8, P29: 1.8, P30: 1.8}
  P17: {P01: 0.9, P02: 0.9, P03: 1.8, P04: 1.8, P05: 1.8, P06: 1.8, P07: 0.9, P08: 1.8, P09: 1.8, P10: 1.8, P11: 1.8, P12: 1.8, P13: 0.9, P14: 0.9, P15: 1.8, P16: 1.8, P17: 0.9, P18: 0.9, P19: 1.8, P20: 0.9, P21: 1.8, P22: 1.8, P23: 1.8, P24: 0.9, P25: 0.9, P26: 1.8, P27: 1.8, P28: 1.8, P29: 0.9, P30: 1.8}
  P18: {P01: 0.9, P02: 0.9, P03: 1.8, P04: 1.8, P05: 1.8, P06: 1.8, P07: 0.9, P08: 1.8, P09: 1.8, P10: 1.8, P11: 1.8, P12: 1.8, P13: 0.9, P14: 0.9, P15: 1.8, P16: 1.8, P17: 0.9, P18: 0.9, P19: 1.8, P20: 0.9, P21: 1.8, P22: 1.8, P23: 1.8, P24: 0.9, P25: 0.9, P26: 1.8, P27: 1.8, P28: 1.8, P29: 0.9, P30: 1.8}
  P19: {P01: 1.8, P02: 1.8, P03: 1.8, P04: 0.9, P05: 1.8, P06: 0.9, P07: 1.8, P08: 0.9, P09: 0.9, P10: 1.8, P11: 1.8, P12: 0.9, P13: 1.8, P14: 1.8, P15: 1.8, P16: 0.9, P17: 1.8, P18: 1.8, P19: 0.9, P20: 1.8, P21: 1.8, P22: 1.8, P23: 0.9, P24: 1.8, P25: 1.8, P26: 0.9, P27: 1.8, P28: 1.8, P29: 1.8, P30: 1.8}
  P20: {P01: 0.9, P02: 0.9, P03: 1.8, P04: 1.8, P05: 1.8, P06: 1.8, P07: 0.9, P08: 1.8, P09: 1.8, P10: 1.8, P11: 1.8, P12: 1.8, P13: 0.9, P14: 0.9, P15: 1.8, P16: 1.8, P17: 0.9, P18: 0.9, P19: 1.8, P20: 0.9, P21: 1.8, P22: 1.8, P23: 1.8, P24: 0.9, P25: 0.9, P26: 1.8, P27: 1.8, P28: 1.8, P29: 0.9, P30: 1.8}
  P21: {P01: 1.8, P02: 1.8, P03: 0.9, P04: 1.8, P05: 0.9, P06: 1.8, P07: 1.8, P08: 1.8, P09: 1.8, P10: 0.9, P11: 0.9, P12: 1.8, P13: 1.8, P14: 1.8, P15: 0.9, P16: 1.8, P17: 1.8, P18: 1.8, P19: 1.8, P20: 1.8, P21: 0.9, P22: 0.9, P23: 1.8, P24: 1.8, P25: 1.8, P26: 1.8, P27: 0.9, P28: 0.9, P29: 1.8, P30: 0.9}
  P22: {P01: 1.8, P02: 1.8, P03: 0.9, P04: 1.8, P05: 0.9, P06: 1.8, P07: 1.8, P08: 1.8, P09: 1.8, P10: 0.9, P11: 0.9, P12: 1.8, P13: 1.8, P14: 1.8, P15: 0.9, P16: 1.8, P17: 1.8, P18: 1.8, P19: 1.8, P20: 1.8, P21: 0.9, P22: 0.9, P23: 1.8, P24: 1.8, P25: 1.8, P26: 1.8, P27: 0.9, P28: 0.9, P29: 1.8, P30: 0.9}
  P23: {P01: 1.8, P02: 1.8, P03: 1.8, P04: 0.9, P05: 1.8, P06: 0.9, P07: 1.8, P08: 0.9, P09: 0.9, P10: 1.8, P11: 1.8, P12: 0.9, P13: 1.8, P14: 1.8, P15: 1.8, P16: 0.9, P17: 1.8, P18: 1.8, P19: 0.9, P20: 1.8, P21: 1.8, P22: 1.8, P23: 0.9, P24: 1.8, P25: 1.8, P26: 0.9, P27: 1.8, P28: 1.8, P29: 1.8, P30: 1.8}
  P24: {P01: 0.9, P02: 0.9, P03: 1.8, P04: 1.8, P05: 1.8, P06: 1.8, P07: 0.9, P08: 1.8, P09: 1.8, P10: 1.8, P11: 1.8, P12: 1.8, P13: 0.9, P14: 0.9, P15: 1.8, P16: 1.8, P17: 0.9, P18: 0.9, P19: 1.8, P20: 0.9, P21: 1.8, P22: 1.8, P23: 1.8, P24: 0.9, P25: 0.9, P26: 1.8, P27: 1.8, P28: 1.8, P29: 0.9, P30: 1.8}
  P25: {P01: 0.9, P02: 0.9, P03: 1.8, P04: 1.8, P05: 1.8, P06: 1.8, P07: 0.9, P08: 1.8, P09: 1.8, P10: 1.8, P11: 1.8, P12: 1.8, P13: 0.9, P14: 0.9, P15: 1.8, P16: 1.8, P17: 0.9, P18: 0.9, P19: 1.8, P20: 0.9, P21: 1.8, P22: 1.8, P23: 1.8, P24: 0.9, P25: 0.9, P26: 1.8, P27: 1.8, P28: 1.8, P29: 0.9, P30: 1.8}
  P26: {P01: 1.8, P02: 1.8, P03: 1.8, P04: 0.9, P05: 1.8, P06: 0.9, P07: 1.8, P08: 0.9, P09: 0.9, P10: 1.8, P11: 1.8, P12: 0.9, P13: 1.8, P14: 1.8, P15: 1.8, P16: 0.9, P17: 1.8, P18: 1.8, P19: 0.9, P20: 1.8, P21: 1.8, P22: 1.8, P23: 0.9, P24: 1.8, P25: 1.8, P26: 0.9, P27: 1.8, P28: 1.8, P29: 1.8, P30: 1.8}
  P27: {P01: 1.8, P02: 1.8, P03: 0.9, P04: 1.8, P05: 0.9, P06: 1.8, P07: 1.8, P08: 1.8, P09: 1.8, P10: 0.9, P11: 0.9, P12: 1.8, P13: 1.8, P14: 1.8, P15: 0.9, P16: 1.8, P17: 1.8, P18: 1.8, P19: 1.8, P20: 1.8, P21: 0.9, P22: 0.9, P23: 1.8, P24: 1.8, P25: 1.8, P26: 1.8, P27: 0.9, P28: 0.9, P29: 1.8, P30: 0.9}
  P28: {P01: 1.8, P02: 1.8, P03: 0.9, P04: 1.8, P05: 0.9, P06: 1.8, P07: 1.8, P08: 1.8, P09: 1.8, P10: 0.9, P11: 0.9, P12: 1.8, P13: 1.8, P14: 1.8, P15: 0.9, P16: 1.8, P17: 1.8, P18: 1.8, P19: 1.8, P20: 1.8, P21: 0.9, P22: 0.9, P23: 1.8, P24: 1.8, P25: 1.8, P26: 1.8, P27: 0.9, P28: 0.9, P29: 1.8, P30: 0.9}
  P29: {P01: 0.9, P02: 0.9, P03: 1.8, P04: 1.8, P05: 1.8, P06: 1.8, P07: 0.9, P08: 1.8, P09: 1.8, P10: 1.8, P11: 1.8, P12: 1.8, P13: 0.9, P14: 0.9, P15: 1.8, P16: 1.8, P17: 0.9, P18: 0.9, P19: 1.8, P20: 0.9, P21: 1.8, P22: 1.8, P23: 1.8, P24: 0.9, P25: 0.9, P26: 1.8, P27: 1.8, P28: 1.8, P29: 0.9, P30: 1.8}
  P30: {P01: 1.8, P02: 1.8, P03: 0.9, P04: 1.8, P05: 0.9, P06: 1.8, P07: 1.8, P08: 1.8, P09: 1.8, P10: 0.9, P11: 0.9, P12: 1.8, P13: 1.8, P14: 1.8, P15: 0.9, P16: 1.8, P17: 1.8, P18: 1.8, P19: 1.8, P20: 1.8, P21: 0.9, P22: 0.9, P23: 1.8, P24: 1.8, P25: 1.8, P26: 1.8, P27: 0.9, P28: 0.9, P29: 1.8, P30: 0.9}
