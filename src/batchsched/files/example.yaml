# An invented paint plant that works two shifts, and Mixer 2 three. Sizes are in litres.
# Replace the rows with your own. docs/files.md describes every column.
format: 1
settings:
  time_unit: hours
  time_step: 0.5
  start: 2027-03-01 06:00
  makespan_weight: 1
  unlisted_cleaning: # from row to column; from dark to light takes longest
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
