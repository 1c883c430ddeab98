# An invented paint plant that works two shifts, and Mixer 2 three. Sizes are in litres.
# Replace the rows with your own. planner/docs/files.md describes every column.
format: 1
settings:
  time_unit: hours
  size_unit: l
  time_step: 0.5
  start: 2027-03-01 06:00
  makespan_weight: 1
  batch_time_spread: 1
units:
  - {unit: Mixer 1, last_product: White matt}
  - {unit: Mixer 2, last_product: Ochre}
  - {unit: Mixer 3, last_product: Oxide red, release: 2027-03-01 14:00}
  - {unit: Mixer 4, last_product: Clear varnish}
recipes:
  - {product: White matt, unit: Mixer 1, batch_size: 4000, batch_time: 4}
  - {product: White matt, unit: Mixer 2, batch_size: 2500, batch_time: 3}
  - {product: White gloss, unit: Mixer 1, batch_size: 4000, batch_time: 5}
  - {product: White gloss, unit: Mixer 3, batch_size: 2000, batch_time: 4}
  - {product: White gloss, unit: Mixer 4, batch_size: 1000, batch_time: 3}
  - {product: Ivory, unit: Mixer 1, batch_size: 4000, batch_time: 4}
  - {product: Ivory, unit: Mixer 2, batch_size: 2500, batch_time: 3}
  - {product: Ivory, unit: Mixer 4, batch_size: 1000, batch_time: 2}
  - {product: Ochre, unit: Mixer 2, batch_size: 2500, batch_time: 4}
  - {product: Ochre, unit: Mixer 3, batch_size: 2000, batch_time: 4}
  - {product: Sky blue, unit: Mixer 1, batch_size: 4000, batch_time: 5}
  - {product: Sky blue, unit: Mixer 2, batch_size: 2500, batch_time: 4}
  - {product: Sky blue, unit: Mixer 4, batch_size: 1000, batch_time: 3}
  - {product: Oxide red, unit: Mixer 2, batch_size: 2500, batch_time: 5, batch_time_min: 4.5, batch_time_max: 8}
  - {product: Oxide red, unit: Mixer 3, batch_size: 2000, batch_time: 5, batch_time_min: 4.5, batch_time_max: 8}
  - {product: Anthracite, unit: Mixer 2, batch_size: 2500, batch_time: 5, batch_time_min: 4.5, batch_time_max: 8}
  - {product: Anthracite, unit: Mixer 3, batch_size: 2000, batch_time: 5, batch_time_min: 4.5, batch_time_max: 8}
  - {product: Clear varnish, unit: Mixer 3, batch_size: 2000, batch_time: 4}
  - {product: Clear varnish, unit: Mixer 4, batch_size: 1000, batch_time: 3}
orders:
  - {order: A101, product: Clear varnish, size: 3000, due: 2027-03-03 14:00}
  - {order: A102, product: Sky blue, size: 4000, due: 2027-03-03 14:00}
  - {order: A103, product: Oxide red, size: 6000, due: 2027-03-03 14:00}
  - {order: A104, product: White gloss, size: 6000, due: 2027-03-03 14:00, weight: 3}
  - {order: A105, product: Ivory, size: 6000, due: 2027-03-03 14:00, weight: 3}
  - {order: A106, product: Ochre, size: 5000, due: 2027-03-03 14:00, weight: 3}
  - {order: A107, product: Sky blue, size: 5000, due: 2027-03-03 14:00}
  - {order: A108, product: White matt, size: 12000, due: 2027-03-04 14:00, weight: 3}
  - {order: A109, product: Ivory, size: 6000, due: 2027-03-04 14:00, weight: 3}
  - {order: A110, product: Anthracite, size: 8000, due: 2027-03-04 14:00}
  - {order: A111, product: White matt, size: 12000, due: 2027-03-04 14:00, deadline: 2027-03-04 18:00}
  - {order: A112, product: Sky blue, size: 8000, due: 2027-03-04 14:00}
  - {order: A113, product: White matt, size: 8000, due: 2027-03-04 14:00, weight: 3}
  - {order: A114, product: White gloss, size: 8000, due: 2027-03-04 14:00}
  - {order: A115, product: Clear varnish, size: 3000, due: 2027-03-05 14:00}
  - {order: A116, product: Anthracite, size: 4000, due: 2027-03-05 14:00}
  - {order: A117, product: White matt, size: 8000, due: 2027-03-05 14:00}
  - {order: A118, product: Ochre, size: 8000, due: 2027-03-05 14:00}
  - {order: A119, product: White matt, size: 8000, due: 2027-03-05 14:00}
  - {order: A120, product: Clear varnish, size: 4000, due: 2027-03-05 14:00}
  - {order: A121, product: Oxide red, size: 4000, due: 2027-03-05 14:00, weight: 3}
  - {order: A122, product: White gloss, size: 6000, due: 2027-03-05 14:00}
  - {order: A123, product: Oxide red, size: 6000, due: 2027-03-05 22:00, release: 2027-03-02 10:00}
  - {order: A124, product: Ochre, size: 8000, due: 2027-03-05 22:00}
  - {order: A125, product: Ivory, size: 6000, due: 2027-03-08 14:00, release: 2027-03-02 10:00}
  - {order: A126, product: Anthracite, size: 5000, due: 2027-03-08 14:00, release: 2027-03-02 10:00}
  - {order: A127, product: White gloss, size: 8000, due: 2027-03-08 22:00, release: 2027-03-03 10:00}
  - {order: A128, product: Ivory, size: 6000, due: 2027-03-08 22:00, release: 2027-03-03 10:00, weight: 3}
  - {order: A129, product: Sky blue, size: 6000, due: 2027-03-08 22:00}
  - {order: A130, product: White matt, size: 12000, due: 2027-03-09 14:00}
cleaning: # from row to column; from dark to light takes longest
  White matt: {White matt: 0, White gloss: 1, Ivory: 1, Ochre: 1, Sky blue: 1, Oxide red: 1, Anthracite: 1, Clear varnish: 1}
  White gloss: {White matt: 1, White gloss: 0, Ivory: 1, Ochre: 1, Sky blue: 1, Oxide red: 1, Anthracite: 1, Clear varnish: 2}
  Ivory: {White matt: 1, White gloss: 1, Ivory: 0, Ochre: 1, Sky blue: 1, Oxide red: 1, Anthracite: 1, Clear varnish: 2}
  Ochre: {White matt: 3, White gloss: 2, Ivory: 2, Ochre: 0, Sky blue: 1, Oxide red: 1, Anthracite: 1, Clear varnish: 4}
  Sky blue: {White matt: 3, White gloss: 3, Ivory: 2, Ochre: 2, Sky blue: 0, Oxide red: 1, Anthracite: 1, Clear varnish: 4}
  Oxide red: {White matt: forbidden, White gloss: forbidden, Ivory: 3, Ochre: 2, Sky blue: 2, Oxide red: 0, Anthracite: 1, Clear varnish: 4}
  Anthracite: {White matt: forbidden, White gloss: forbidden, Ivory: 3, Ochre: 3, Sky blue: 2, Oxide red: 2, Anthracite: 0, Clear varnish: forbidden}
  Clear varnish: {White matt: 1, White gloss: 2, Ivory: 2, Ochre: 2, Sky blue: 2, Oxide red: 2, Anthracite: 2, Clear varnish: 0}
shifts:
  - {days: Mon-Fri, from: "06:00", to: "22:00"}
  - {days: Mon-Fri, from: "06:00", to: "06:00", unit: Mixer 2}
downtime:
  - {start: 2027-03-03 06:00, end: 2027-03-03 10:00, unit: Mixer 4}
