# An invented paint plant that runs around the clock. Sizes are in litres.
# Replace the rows with your own. docs/files.md describes every column.
format: 1
settings:
  time_unit: hours
  time_step: 0.5
  start: 2027-03-01 06:00
  makespan_weight: 1
  unlisted_cleaning: 1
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
  - {order: A101, product: Clear varnish, size: 3000, due: 2027-03-02 14:00}
  - {order: A102, product: Sky blue, size: 4000, due: 2027-03-02 14:00}
  - {order: A103, product: Oxide red, size: 6000, due: 2027-03-02 14:00}
  - {order: A104, product: White gloss, size: 6000, due: 2027-03-02 14:00, weight: 3}
  - {order: A105, product: Ivory, size: 6000, due: 2027-03-02 14:00, weight: 3}
  - {order: A106, product: Ochre, size: 5000, due: 2027-03-02 14:00, weight: 3}
  - {order: A107, product: Sky blue, size: 5000, due: 2027-03-02 14:00}
  - {order: A108, product: White matt, size: 12000, due: 2027-03-03 06:00, weight: 3}
  - {order: A109, product: Ivory, size: 6000, due: 2027-03-03 06:00, weight: 3}
  - {order: A110, product: Anthracite, size: 8000, due: 2027-03-03 06:00}
  - {order: A111, product: White matt, size: 12000, due: 2027-03-03 06:00}
  - {order: A112, product: Sky blue, size: 8000, due: 2027-03-03 06:00}
  - {order: A113, product: White matt, size: 8000, due: 2027-03-03 06:00, weight: 3}
  - {order: A114, product: White gloss, size: 8000, due: 2027-03-03 06:00}
  - {order: A115, product: Clear varnish, size: 3000, due: 2027-03-03 14:00}
  - {order: A116, product: Anthracite, size: 4000, due: 2027-03-03 14:00}
  - {order: A117, product: White matt, size: 8000, due: 2027-03-03 14:00}
  - {order: A118, product: Ochre, size: 8000, due: 2027-03-03 14:00}
  - {order: A119, product: White matt, size: 8000, due: 2027-03-03 14:00}
  - {order: A120, product: Clear varnish, size: 4000, due: 2027-03-03 14:00}
  - {order: A121, product: Oxide red, size: 4000, due: 2027-03-03 14:00, weight: 3}
  - {order: A122, product: White gloss, size: 6000, due: 2027-03-03 14:00}
  - {order: A123, product: Oxide red, size: 6000, due: 2027-03-04 06:00, release: 2027-03-02 10:00}
  - {order: A124, product: Ochre, size: 8000, due: 2027-03-04 06:00}
  - {order: A125, product: Ivory, size: 6000, due: 2027-03-04 14:00, release: 2027-03-02 10:00}
  - {order: A126, product: Anthracite, size: 5000, due: 2027-03-04 14:00, release: 2027-03-02 10:00}
  - {order: A127, product: White gloss, size: 8000, due: 2027-03-05 06:00, release: 2027-03-03 10:00}
  - {order: A128, product: Ivory, size: 6000, due: 2027-03-05 06:00, release: 2027-03-03 10:00, weight: 3}
  - {order: A129, product: Sky blue, size: 6000, due: 2027-03-05 06:00}
  - {order: A130, product: White matt, size: 12000, due: 2027-03-05 14:00}
cleaning: # from dark to light takes longest
  - {from: White gloss, to: Clear varnish, time: 2}
  - {from: Ivory, to: Clear varnish, time: 2}
  - {from: Ochre, to: White matt, time: 3}
  - {from: Ochre, to: White gloss, time: 2}
  - {from: Ochre, to: Ivory, time: 2}
  - {from: Ochre, to: Clear varnish, time: 4}
  - {from: Sky blue, to: White matt, time: 3}
  - {from: Sky blue, to: White gloss, time: 3}
  - {from: Sky blue, to: Ivory, time: 2}
  - {from: Sky blue, to: Ochre, time: 2}
  - {from: Sky blue, to: Clear varnish, time: 4}
  - {from: Oxide red, to: White matt, time: forbidden}
  - {from: Oxide red, to: White gloss, time: forbidden}
  - {from: Oxide red, to: Ivory, time: 3}
  - {from: Oxide red, to: Ochre, time: 2}
  - {from: Oxide red, to: Sky blue, time: 2}
  - {from: Oxide red, to: Clear varnish, time: 4}
  - {from: Anthracite, to: White matt, time: forbidden}
  - {from: Anthracite, to: White gloss, time: forbidden}
  - {from: Anthracite, to: Ivory, time: 3}
  - {from: Anthracite, to: Ochre, time: 3}
  - {from: Anthracite, to: Sky blue, time: 2}
  - {from: Anthracite, to: Oxide red, time: 2}
  - {from: Anthracite, to: Clear varnish, time: forbidden}
  - {from: Clear varnish, to: White gloss, time: 2}
  - {from: Clear varnish, to: Ivory, time: 2}
  - {from: Clear varnish, to: Ochre, time: 2}
  - {from: Clear varnish, to: Sky blue, time: 2}
  - {from: Clear varnish, to: Oxide red, time: 2}
  - {from: Clear varnish, to: Anthracite, time: 2}
  - {from: Sky blue, to: White matt, time: 4.5, unit: Mixer 1}
