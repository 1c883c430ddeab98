# Three presses that take the median batch times of a real tablet press. Sizes are in thousands of
# tablets. The batches are by Zagar and Mihelic (2022), doi 10.1038/s41597-022-01203-x, under CC BY
# 4.0, with times derived from the press records in thisisarminahmadi/QualiGenix. We kept the
# products with four batches or more, and left out batches that held a stop of days. All else is
# ours.
format: 1
settings:
  time_unit: hours
  time_step: 0.25
  start: 2027-03-01 06:00
  unlisted_cleaning: 3
  batch_time_spread: 0.5
  pause: anywhere
  demand_until: 250
units:
  - {unit: Press 1, time_between_failures: 300, repair_time: 24}
  - {unit: Press 2, time_between_failures: 300, repair_time: 24}
  - {unit: Press 3, time_between_failures: 300, repair_time: 24}
recipes:
  - {product: C25, unit: Press 1, batch_size: 240, batch_time: 3.25}
  - {product: C25, unit: Press 2, batch_size: 240, batch_time: 3.25}
  - {product: C25, unit: Press 3, batch_size: 240, batch_time: 3.25}
  - {product: C3, unit: Press 1, batch_size: 960, batch_time: 9.0}
  - {product: C3, unit: Press 2, batch_size: 960, batch_time: 9.0}
  - {product: C3, unit: Press 3, batch_size: 960, batch_time: 9.0}
  - {product: C24, unit: Press 1, batch_size: 1100, batch_time: 15.5}
  - {product: C24, unit: Press 2, batch_size: 1100, batch_time: 15.5}
  - {product: C24, unit: Press 3, batch_size: 1100, batch_time: 15.5}
  - {product: C20, unit: Press 1, batch_size: 1100, batch_time: 12.75}
  - {product: C20, unit: Press 2, batch_size: 1100, batch_time: 12.75}
  - {product: C20, unit: Press 3, batch_size: 1100, batch_time: 12.75}
  - {product: C9, unit: Press 1, batch_size: 240, batch_time: 3.25}
  - {product: C9, unit: Press 2, batch_size: 240, batch_time: 3.25}
  - {product: C9, unit: Press 3, batch_size: 240, batch_time: 3.25}
  - {product: C7, unit: Press 1, batch_size: 1200, batch_time: 11.25}
  - {product: C7, unit: Press 2, batch_size: 1200, batch_time: 11.25}
  - {product: C7, unit: Press 3, batch_size: 1200, batch_time: 11.25}
  - {product: C11, unit: Press 1, batch_size: 480, batch_time: 5.75}
  - {product: C11, unit: Press 2, batch_size: 480, batch_time: 5.75}
  - {product: C11, unit: Press 3, batch_size: 480, batch_time: 5.75}
  - {product: C19, unit: Press 1, batch_size: 240, batch_time: 3.0}
  - {product: C19, unit: Press 2, batch_size: 240, batch_time: 3.0}
  - {product: C19, unit: Press 3, batch_size: 240, batch_time: 3.0}
orders:
  - {order: O1, product: C7, size: 1200, due: 73, weight: 1}
  - {order: O2, product: C3, size: 1920, due: 235, weight: 2}
  - {order: O3, product: C19, size: 480, due: 276, weight: 1}
  - {order: O4, product: C19, size: 960, due: 249, weight: 1}
  - {order: O5, product: C24, size: 2200, due: 102, weight: 1}
  - {order: O6, product: C7, size: 2400, due: 129, weight: 3}
  - {order: O7, product: C11, size: 960, due: 85, weight: 2}
  - {order: O8, product: C19, size: 480, due: 137, weight: 1}
  - {order: O9, product: C9, size: 480, due: 210, weight: 2}
  - {order: O10, product: C20, size: 1100, due: 167, weight: 1}
  - {order: O11, product: C9, size: 1200, due: 253, weight: 3}
  - {order: O12, product: C7, size: 2400, due: 236, weight: 2}
  - {order: O13, product: C11, size: 960, due: 115, weight: 3}
  - {order: O14, product: C25, size: 1200, due: 314, weight: 3}
  - {order: O15, product: C25, size: 1200, due: 209, weight: 3}
  - {order: O16, product: C25, size: 480, due: 167, weight: 1}
  - {order: O17, product: C7, size: 1200, due: 304, weight: 2}
  - {order: O18, product: C20, size: 1100, due: 291, weight: 2}
  - {order: O19, product: C19, size: 960, due: 123, weight: 1}
  - {order: O20, product: C3, size: 960, due: 68, weight: 2}
  - {order: O21, product: C11, size: 960, due: 148, weight: 3}
  - {order: O22, product: C9, size: 720, due: 105, weight: 3}
  - {order: O23, product: C24, size: 1100, due: 252, weight: 2}
  - {order: O24, product: C25, size: 960, due: 201, weight: 2}
  - {order: O25, product: C9, size: 480, due: 160, weight: 3}
  - {order: O26, product: C3, size: 960, due: 263, weight: 2}
  - {order: O27, product: C25, size: 480, due: 313, weight: 1}
  - {order: O28, product: C19, size: 480, due: 148, weight: 2}
  - {order: O29, product: C9, size: 1200, due: 155, weight: 1}
  - {order: O30, product: C3, size: 960, due: 149, weight: 3}
shifts:
  - {days: Mon-Fri, from: '06:00', to: '06:00'}
demand:
  - {product: C25, size: 480, every: 125, lead_time: 72, weight: 3}
  - {product: C19, size: 480, every: 125, lead_time: 72, weight: 3}
  - {product: C11, size: 960, every: 125, lead_time: 72, weight: 3}
