"""Risk-aware scheduling of orders on parallel batch units."""
from batchsched.api import load_plant
