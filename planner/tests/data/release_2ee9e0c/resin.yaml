settings: {time_step: 1}
units: [{unit: Fast}, {unit: Slow}]
recipes:
  - {product: Resin, unit: Fast, batch_size: 1, batch_time: 10, batch_time_std: 10}
  - {product: Resin, unit: Slow, batch_size: 1, batch_time: 16}
orders: [{order: A, product: Resin, size: 1}]
