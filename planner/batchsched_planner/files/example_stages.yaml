# An invented sauce plant that mixes and then fills. Sizes are in kilograms.
# Replace the rows with your own. planner/docs/files.md describes every column.
format: 1
settings:
  time_unit: hours
  size_unit: kg
  time_step: 0.25
  start: 2027-03-01 06:00
units: # one crew does all the cleaning, and each filler is washed at intervals
  - {unit: Kettle 1, last_product: Ketchup, crew: Cleaners}
  - {unit: Kettle 2, last_product: Mustard, crew: Cleaners}
  - {unit: Bottle line, last_product: Ketchup, wash_every: 10, wash_time: 1.5, crew: Cleaners}
  - {unit: Jar line, last_product: Mayonnaise, wash_every: 8, wash_time: 2, crew: Cleaners}
crews:
  - {crew: Cleaners, size: 1}
recipes: # the cooked sauces must cool before they are filled
  - {product: Ketchup, stage: Mix, unit: Kettle 1, batch_size: 3000, batch_time: 2.5, batch_time_std: 0.5, wait_after: 3}
  - {product: Ketchup, stage: Mix, unit: Kettle 2, batch_size: 2000, batch_time: 2, batch_time_std: 0.5, wait_after: 3}
  - {product: Ketchup, stage: Fill, unit: Bottle line, rate: 1500}
  - {product: Barbecue, stage: Mix, unit: Kettle 1, batch_size: 3000, batch_time: 3, batch_time_std: 0.75, wait_after: 3}
  - {product: Barbecue, stage: Fill, unit: Bottle line, rate: 1200}
  - {product: Barbecue, stage: Fill, unit: Jar line, rate: 1000}
  - {product: Mustard, stage: Mix, unit: Kettle 2, batch_size: 2000, batch_time: 2, batch_time_std: 0.25}
  - {product: Mustard, stage: Fill, unit: Bottle line, rate: 1000}
  - {product: Mustard, stage: Fill, unit: Jar line, rate: 1000}
  - {product: Mayonnaise, stage: Mix, unit: Kettle 1, batch_size: 3000, batch_time: 2, batch_time_std: 0.5}
  - {product: Mayonnaise, stage: Mix, unit: Kettle 2, batch_size: 2000, batch_time: 1.5, batch_time_std: 0.5}
  - {product: Mayonnaise, stage: Fill, unit: Jar line, rate: 800}
orders:
  - {order: S1, product: Mayonnaise, size: 4000, due: 2027-03-01 18:00, weight: 2}
  - {order: S2, product: Ketchup, size: 9000, due: 2027-03-02 06:00}
  - {order: S3, product: Mustard, size: 4000, due: 2027-03-02 06:00}
  - {order: S4, product: Barbecue, size: 6000, due: 2027-03-02 12:00, weight: 2}
  - {order: S5, product: Mayonnaise, size: 8000, due: 2027-03-02 18:00}
  - {order: S6, product: Ketchup, size: 12000, due: 2027-03-02 22:00}
  - {order: S7, product: Mustard, size: 6000, due: 2027-03-03 06:00}
  - {order: S8, product: Barbecue, size: 3000, due: 2027-03-03 06:00, after: S4}
cleaning: # from row to column
  Ketchup: {Ketchup: 0, Barbecue: 0.5, Mustard: 1, Mayonnaise: 2}
  Barbecue: {Ketchup: 1, Barbecue: 0, Mustard: 1.5, Mayonnaise: 2}
  Mustard: {Ketchup: 2, Barbecue: 1, Mustard: 0, Mayonnaise: 1}
  Mayonnaise: {Ketchup: 2, Barbecue: 2, Mustard: 2, Mayonnaise: 0}
