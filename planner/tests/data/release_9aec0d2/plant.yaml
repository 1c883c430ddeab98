format: 1
settings:
  time_unit: hours
  time_step: 0.5
  start: 2027-03-25 06:00 Europe/Berlin
  batch_time_spread: 0.5
  cleaning_weight: 0.5
  demand_until: 60
units:
  - {unit: Kettle 1, last_product: Clear, time_between_failures: 40, repair_time: 4}
  - {unit: Kettle 2, time_between_failures: 90, repair_time: 10}
  - {unit: Line, release: 4}
recipes:
  - {product: Clear, unit: Kettle 1, batch_size: 100, batch_time: 3}
  - {product: Clear, unit: Line, rate: 40, setup_time: 1}
  - {product: Amber, unit: Kettle 1, batch_size: 100, batch_time: 4}
  - {product: Amber, unit: Kettle 2, batch_size: 150, batch_time: 5, batch_time_min: 4, batch_time_max: 8}
  - {product: Black, unit: Kettle 2, batch_size: 150, batch_time: 4}
  - {product: Black, unit: Line, rate: 25, setup_time: 1}
orders:
  - {order: A, product: Clear, size: 300, due: 14}
  - {order: B, product: Amber, size: 300, due: 30, weight: 2}
  - {order: C, product: Black, size: 300, due: 34, deadline: 120}
  - {order: D, product: Clear, size: 200, due: 36, release: 10}
  - {order: E, product: Amber, size: 150, due: 100}
  - {order: F, product: Black, size: 200, unit: Line, fixed_start: 2027-03-29 08:00}
  - {order: G, product: Amber, size: 400, due: 110}
cleaning:
  - {from: "*", to: "*", time: 1}
  - {from: Black, to: Clear, time: 4}
  - {from: Black, to: Amber, time: 2.5}
shifts:
  - {days: Mon-Fri, from: "06:00", to: "22:00"}
downtime:
  - {unit: Kettle 1, start: 26, end: 30}
demand:
  - {product: Amber, size: 100, every: 30, lead_time: 24}
