"""The largest input that is accepted. planner/docs/files.md lists these."""

FILE_BYTES = 200_000_000  # once unzipped
TABLE_ROWS = 2_000_000
TABLE_COLUMNS = 200
ORDERS = 10_000
UNITS = 200
PRODUCTS = 5_000
BATCHES = 2_000_000  # summed over every unit that could make each order
CLEANING_CELLS = 100_000_000  # products² × units with cleaning rows of their own
HORIZON_STEPS = 2_000_000
TIME_STEPS = 100_000_000  # any one time, such as a distant due date
YEARS_OF_SHIFTS = 1_000  # from the start to the horizon; each week of them is spelt out
YEARS_TO_NOW = 100  # from the start to the time from which the rest is planned
