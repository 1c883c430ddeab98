# Instance 2 of Mowbray, Zhang and del Rio Chanona (arXiv:2203.00636), which is adapted from the
# plant of Cerda, Henning and Grossmann (1997). It is their E4, with no fixed horizon. The
# breakdowns are ours.
format: 1
settings:
  time_unit: days
  time_step: 0.5
  makespan_weight: 1
  unlisted_cleaning: forbidden
  batch_time_spread: 0.5
units:
  - {unit: U1, release: 0, time_between_failures: 20, repair_time: 2}
  - {unit: U2, release: 3, time_between_failures: 20, repair_time: 2}
  - {unit: U3, release: 2, time_between_failures: 20, repair_time: 2}
  - {unit: U4, release: 3, time_between_failures: 20, repair_time: 2}
recipes:
  - {product: T1, unit: U1, batch_size: 100, batch_time: 2}
  - {product: T2, unit: U3, batch_size: 210, batch_time: 1}
  - {product: T3, unit: U1, batch_size: 140, batch_time: 1}
  - {product: T3, unit: U3, batch_size: 170, batch_time: 1}
  - {product: T4, unit: U2, batch_size: 120, batch_time: 1.5}
  - {product: T5, unit: U2, batch_size: 90, batch_time: 1.5}
  - {product: T5, unit: U4, batch_size: 130, batch_time: 1}
  - {product: T6, unit: U1, batch_size: 280, batch_time: 2.5}
  - {product: T6, unit: U2, batch_size: 210, batch_time: 2}
  - {product: T7, unit: U3, batch_size: 390, batch_time: 1}
  - {product: T7, unit: U4, batch_size: 290, batch_time: 1.5}
  - {product: T8, unit: U4, batch_size: 120, batch_time: 2}
  - {product: T9, unit: U1, batch_size: 200, batch_time: 1.5}
  - {product: T10, unit: U1, batch_size: 250, batch_time: 2.5}
  - {product: T10, unit: U2, batch_size: 270, batch_time: 2}
  - {product: T11, unit: U3, batch_size: 190, batch_time: 1.5}
  - {product: T12, unit: U3, batch_size: 140, batch_time: 2}
  - {product: T12, unit: U4, batch_size: 150, batch_time: 1.5}
  - {product: T13, unit: U1, batch_size: 120, batch_time: 3}
  - {product: T13, unit: U3, batch_size: 155, batch_time: 1}
  - {product: T14, unit: U2, batch_size: 115, batch_time: 2.5}
  - {product: T15, unit: U2, batch_size: 130, batch_time: 1}
  - {product: T15, unit: U4, batch_size: 145, batch_time: 2}
orders:
  - {order: T1, product: T1, size: 700, due: 10, release: 0}
  - {order: T2, product: T2, size: 850, due: 22, release: 5}
  - {order: T3, product: T3, size: 900, due: 25, release: 0}
  - {order: T4, product: T4, size: 900, due: 20, release: 6}
  - {order: T5, product: T5, size: 500, due: 28, release: 0}
  - {order: T6, product: T6, size: 1350, due: 30, release: 2}
  - {order: T7, product: T7, size: 950, due: 17, release: 3}
  - {order: T8, product: T8, size: 850, due: 23, release: 0}
  - {order: T9, product: T9, size: 450, due: 30, release: 2}
  - {order: T10, product: T10, size: 650, due: 21, release: 6}
  - {order: T11, product: T11, size: 300, due: 30, release: 0}
  - {order: T12, product: T12, size: 450, due: 28, release: 1.5}
  - {order: T13, product: T13, size: 200, due: 15, release: 0}
  - {order: T14, product: T14, size: 700, due: 29, release: 0}
  - {order: T15, product: T15, size: 300, due: 40, release: 5.5}
cleaning:
  - {from: T1, to: T6, time: 0.5}
  - {from: T1, to: T9, time: 1}
  - {from: T1, to: T10, time: 0.5}
  - {from: T1, to: T13, time: 1.5}
  - {from: T2, to: T3, time: 1}
  - {from: T2, to: T11, time: 1}
  - {from: T2, to: T13, time: 1.5}
  - {from: T3, to: T1, time: 1}
  - {from: T3, to: T2, time: 0.5}
  - {from: T3, to: T7, time: 0.5}
  - {from: T3, to: T9, time: 1.5}
  - {from: T3, to: T10, time: 0.5}
  - {from: T3, to: T11, time: 1}
  - {from: T3, to: T12, time: 2}
  - {from: T4, to: T5, time: 0.5}
  - {from: T4, to: T10, time: 0.5}
  - {from: T4, to: T14, time: 2}
  - {from: T4, to: T15, time: 1}
  - {from: T5, to: T4, time: 0.5}
  - {from: T5, to: T6, time: 0.5}
  - {from: T5, to: T7, time: 1}
  - {from: T5, to: T8, time: 0.5}
  - {from: T5, to: T12, time: 0.5}
  - {from: T5, to: T14, time: 0.5}
  - {from: T6, to: T1, time: 1.5}
  - {from: T6, to: T3, time: 0.5}
  - {from: T6, to: T4, time: 0.5}
  - {from: T6, to: T9, time: 1}
  - {from: T6, to: T13, time: 0.5}
  - {from: T6, to: T14, time: 1}
  - {from: T6, to: T15, time: 1.5}
  - {from: T7, to: T2, time: 2}
  - {from: T7, to: T5, time: 1}
  - {from: T7, to: T8, time: 0.5}
  - {from: T7, to: T12, time: 1}
  - {from: T8, to: T7, time: 1.5}
  - {from: T8, to: T11, time: 0.5}
  - {from: T8, to: T12, time: 0.5}
  - {from: T8, to: T15, time: 1.5}
  - {from: T9, to: T1, time: 2}
  - {from: T9, to: T3, time: 1}
  - {from: T9, to: T6, time: 0.5}
  - {from: T9, to: T10, time: 1.5}
  - {from: T9, to: T13, time: 3}
  - {from: T10, to: T1, time: 1}
  - {from: T10, to: T3, time: 0.5}
  - {from: T10, to: T4, time: 0.5}
  - {from: T10, to: T5, time: 1}
  - {from: T10, to: T9, time: 2.5}
  - {from: T10, to: T13, time: 0.5}
  - {from: T10, to: T14, time: 2}
  - {from: T10, to: T15, time: 1}
  - {from: T11, to: T2, time: 1}
  - {from: T11, to: T12, time: 0.5}
  - {from: T11, to: T13, time: 2.5}
  - {from: T12, to: T3, time: 1}
  - {from: T12, to: T5, time: 1.5}
  - {from: T12, to: T7, time: 2}
  - {from: T12, to: T8, time: 1}
  - {from: T12, to: T11, time: 0.5}
  - {from: T12, to: T15, time: 1}
  - {from: T13, to: T1, time: 1.5}
  - {from: T13, to: T2, time: 0.5}
  - {from: T13, to: T3, time: 2}
  - {from: T13, to: T6, time: 2}
  - {from: T13, to: T7, time: 2.5}
  - {from: T13, to: T9, time: 0.5}
  - {from: T13, to: T10, time: 0.5}
  - {from: T13, to: T11, time: 1}
  - {from: T13, to: T12, time: 1.5}
  - {from: T14, to: T4, time: 0.5}
  - {from: T14, to: T5, time: 0.5}
  - {from: T14, to: T6, time: 0.5}
  - {from: T14, to: T10, time: 0.5}
  - {from: T14, to: T15, time: 0.5}
  - {from: T15, to: T4, time: 0.5}
  - {from: T15, to: T6, time: 0.5}
  - {from: T15, to: T7, time: 0.5}
  - {from: T15, to: T8, time: 0.5}
  - {from: T15, to: T10, time: 1.5}
  - {from: T15, to: T12, time: 0.5}
  - {from: T15, to: T14, time: 0.5}
